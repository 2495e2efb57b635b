// What both commands do: read, solve and write.
import "../threads/index.js";
import type { Options } from "../input/options.js";
import type { Result, ResultMatrix } from "../input/result.js";
import { asFailureOfStart } from "./failure.js";
import { readBytes } from "./input.js";
import type { StartFile } from "./job.js";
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
  /** Whether a solve has run all the way to an optimum. */
  hasSolved?: boolean;
}

async function readStart(path: string): Promise<StartFile> {
  try {
    return { path, bytes: await readBytes(path) };
  } catch (error) {
    throw asFailureOfStart(error, path);
  }
}

/** The solution is in place when this returns, for whoever reads the result. A string is what has ended the reading. */
export async function perform(
  { problemPath, solutionPath, startPath, options }: Task,
  onWarning: (warning: string) => void,
): Promise<Result<ResultMatrix> | Cut> {
  const started = performance.now();
  const target = solutionPath === undefined ? undefined : prepareTarget(solutionPath, problemPath);
  const start = startPath === undefined ? undefined : await readStart(startPath);
  const signal = new Interruption();
  const job = await readJob(problemPath, { onWarning }, options.timeLimit ?? Infinity, signal);
  if (typeof job === "string") return job;
  const timeLimit = options.timeLimit && Math.max(0, options.timeLimit - (performance.now() - started) / 1000);
  const { result, write } = await job({ options: { ...options, timeLimit, signal }, willWrite: !!target, start });
  target?.(write);
  return result;
}
