// The command semidef-csdp, which stands in for csdp. Callers take anything on standard error for a crash, so it is not used.
import { nearToleranceOf } from "../../driver/session.js";
import { EXIT, EXIT_OF_STATUS, Failure, toFailure } from "../failure.js";
import { nameOf } from "../input.js";
import { print, printable } from "../streams.js";
import { type Ending, perform } from "../task.js";
import { readParameters } from "./parameters.js";
import { closingLines, progressLine, verdictOf } from "./report.js";

/** The package's version, which the build fills in. */
declare const VERSION: string;

const USAGE = "Usage: semidef-csdp PROBLEM [SOLUTION] [START]";

const say = (line: string): void => print(`${printable(line)}\n`);

async function run([problemPath, solutionPath, startPath, ...others]: string[]): Promise<Ending> {
  if (problemPath === undefined || others.length > 0) throw new Failure(EXIT.usage, USAGE);
  const { options, printLevel, warnings } = readParameters();
  const report = printLevel > 0 ? say : (): void => {};
  const warn = (warning: string): void => report(`Warning: ${warning}`);
  report(`semidef ${VERSION}, standing in for CSDP 6.2.0`);
  for (const warning of warnings) warn(warning);
  options.onProgress = (progress): void => report(progressLine(progress));
  const { result, ...ending } = await perform({ problemPath, solutionPath, startPath, options }, warn);
  if (typeof result === "string") {
    report(verdictOf(result));
    return ending;
  }
  // CSDP reports a partial success wherever it ends near a solution, at its limit too.
  const isNear = result.status === "iteration-limit" && result.errors.worst <= nearToleranceOf(options.tolerance);
  const status = isNear ? "inaccurate" : result.status;
  for (const line of closingLines({ ...result, status })) report(line);
  return { ...ending, exitCode: EXIT_OF_STATUS[status] };
}

export function csdp(args: string[]): Promise<Ending> {
  return run(args).catch((error) => {
    const { message, exitCode } = toFailure(error, nameOf(args[0]));
    say(message);
    return { exitCode };
  });
}
