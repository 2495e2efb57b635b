import "../threads/index.js";
import { type Command, HELP, parseCommand } from "./arguments.js";
import { restoreEngine } from "./engine.js";
import { EXIT, EXIT_OF_STATUS, Failure, reasonOf, toFailure } from "./failure.js";
import { nameOf } from "./input.js";
import { Interruption, readJob } from "./reading.js";
import { progressTable, summary, toJson, unread } from "./report.js";
import { STANDARD_OUTPUT, tell, writeAll } from "./streams.js";
import { prepareTarget } from "./target.js";

/** The package's version, which the build fills in. */
declare const VERSION: string;

function print(text: string): void {
  try {
    writeAll(STANDARD_OUTPUT, Buffer.from(text));
  } catch (error) {
    // A reader that has had enough, such as head, is no failure.
    if ((error as NodeJS.ErrnoException).code === "EPIPE") return;
    throw new Failure(EXIT.unwritable, `cannot write standard output: ${reasonOf(error)}`);
  }
}

interface Ending {
  exitCode: number;
  /** Whether a solve has run all the way to an optimum. */
  hasSolved?: boolean;
}

async function run({ problemPath, solutionPath, options, json, quiet }: Command): Promise<Ending> {
  const started = performance.now();
  const target = solutionPath === undefined ? undefined : prepareTarget(solutionPath, problemPath);
  const warnings: string[] = [];
  const onWarning = (warning: string): void => {
    warnings.push(warning);
    tell(`semidef: warning: ${warning}`);
  };
  const signal = new Interruption();
  const job = await readJob(problemPath, { onWarning }, options.timeLimit ?? Infinity, signal);
  if (typeof job === "string") {
    print(unread(job, warnings, json));
    return { exitCode: EXIT_OF_STATUS[job] };
  }
  const timeLimit = options.timeLimit && Math.max(0, options.timeLimit - (performance.now() - started) / 1000);
  const { result, write } = await job(
    {
      ...options,
      timeLimit,
      signal,
      onProgress: quiet ? undefined : progressTable(tell),
    },
    target !== undefined,
  );
  // The solution comes first, so that whoever reads the result finds the file in place.
  target?.(write);
  print(json ? toJson(result, warnings) : summary(result));
  return { exitCode: EXIT_OF_STATUS[result.status], hasSolved: result.status === "optimal" };
}

function reportFailure({ message, exitCode, line }: Failure, json: boolean): number {
  tell(`semidef: ${message}`);
  if (exitCode === EXIT.usage) tell("Usage: semidef PROBLEM [SOLUTION] [options]; semidef --help lists the options.");
  if (json) print(`${JSON.stringify({ status: "error", message, line })}\n`);
  return exitCode;
}

async function obey(args: string[]): Promise<Ending> {
  let source = "";
  try {
    const command = parseCommand(args);
    if (typeof command === "string") {
      print(command === "help" ? HELP : `${VERSION}\n`);
      return { exitCode: 0 };
    }
    source = nameOf(command.problemPath);
    return await run(command);
  } catch (error) {
    return { exitCode: reportFailure(toFailure(error, source), args.includes("--json")) };
  }
}

export function main(args: string[]): Promise<Ending> {
  return obey(args)
    .catch(() => ({ exitCode: EXIT.unwritable }))
    .finally(restoreEngine);
}
