import { finishAsync } from "../driver/finish.js";
import { run } from "../driver/run.js";
import type { Format } from "../formats/detect.js";
import { type ParseOptions, parseSdpa } from "../formats/sdpa/parse.js";
import { parseSolution } from "../formats/sdpa/parse-solution.js";
import { printSolution, requireWritable } from "../formats/sdpa/solution.js";
import type { Options } from "../input/options.js";
import type { Result, ResultMatrix } from "../input/result.js";
import type { Problem } from "../input/types.js";
import { asFailureOfStart } from "./failure.js";

export interface Solved {
  /** In the terms of the file. */
  result: Result<ResultMatrix>;
  write(sink: (chunk: Uint8Array) => void): void;
}

/** A solution file to start from. */
export interface StartFile {
  path: string;
  bytes: Uint8Array;
}

/** A problem that has been read. */
export interface Job {
  format: Format;
  solve(request: { options: Options; willWrite: boolean; start?: StartFile }): Promise<Solved>;
}

function startOf({ path, bytes }: StartFile, problem: Problem): Options["start"] {
  try {
    return parseSolution(bytes, problem);
  } catch (error) {
    throw asFailureOfStart(error, path);
  }
}

export function sdpaJob(bytes: Uint8Array, parseOptions: ParseOptions): Job {
  const problem = parseSdpa(bytes, parseOptions);
  const solve: Job["solve"] = async ({ options, willWrite, start }) => {
    if (willWrite) requireWritable(problem);
    const started = { ...options, start: start && startOf(start, problem) };
    const { result } = await finishAsync(run(problem, started, { format: "found" }), started);
    return { result, write: (sink) => printSolution(problem, result, sink) };
  };
  return { format: "SDPA", solve };
}
