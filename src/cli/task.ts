// What both commands do: read, solve and write.
import "../threads/index.js";
import { stageOf } from "../driver/trace.js";
import type { Options } from "../input/options.js";
import type { Result, ResultMatrix } from "../input/result.js";
import { asFailureOfStart, EXIT_OF_STATUS } from "./failure.js";
import { readBytes } from "./input.js";
import type { Job, StartFile } from "./job.js";
import { type Cut, Interruption, readJob } from "./reading.js";
import { prepareTarget } from "./target.js";

export interface Task {
  problemPath: string;
  solutionPath: string | undefined;
  startPath: string | undefined;
  options: Options;
}

export interface Ending {
  exitCode: number;
  /** Names for the parts of the program that have run to their end, which the launcher's cache is to hold. */
  features?: string[];
}

export interface Performed extends Ending {
  /** A string is what has ended the reading. */
  result: Result<ResultMatrix> | Cut;
}

function featuresOf(result: Result<ResultMatrix>, { format }: Job): string[] {
  return result.status === "optimal"
    ? [format, stageOf(result), (result.threads ?? 1) > 1 ? "threads" : "one thread"]
    : [];
}

async function readStart(path: string): Promise<StartFile> {
  try {
    return { path, bytes: await readBytes(path) };
  } catch (error) {
    throw asFailureOfStart(error, path);
  }
}

/** The solution is in place when this returns, for whoever reads the result. */
export async function perform(
  { problemPath, solutionPath, startPath, options }: Task,
  onWarning: (warning: string) => void,
): Promise<Performed> {
  const started = performance.now();
  const target = solutionPath === undefined ? undefined : prepareTarget(solutionPath, problemPath);
  const start = startPath === undefined ? undefined : await readStart(startPath);
  const signal = new Interruption();
  const job = await readJob(problemPath, { onWarning }, options.timeLimit ?? Infinity, signal);
  if (typeof job === "string") return { result: job, exitCode: EXIT_OF_STATUS[job] };
  const timeLimit = options.timeLimit && Math.max(0, options.timeLimit - (performance.now() - started) / 1000);
  const { result, write } = await job.solve({ options: { ...options, timeLimit, signal }, willWrite: !!target, start });
  target?.(write);
  return { result, exitCode: EXIT_OF_STATUS[result.status], features: featuresOf(result, job) };
}
