import { finishAsync } from "../driver/finish.js";
import { run } from "../driver/run.js";
import { type ParseOptions, parseSdpa } from "../formats/sdpa/parse.js";
import { requireWritable, writeSolution } from "../formats/sdpa/solution.js";
import type { Options } from "../input/options.js";
import type { Result, ResultMatrix } from "../input/result.js";

export interface Outcome {
  /** In the terms of the file. */
  result: Result<ResultMatrix>;
  write(sink: (chunk: Uint8Array) => void): void;
}

/** Solves a problem that has been read. */
export type Job = (options: Options, willWrite: boolean) => Promise<Outcome>;

export function sdpaJob(bytes: Uint8Array, parseOptions: ParseOptions): Job {
  const problem = parseSdpa(bytes, parseOptions);
  return async (options, willWrite) => {
    if (willWrite) requireWritable(problem);
    const { result } = await finishAsync(run(problem, options, { format: "found" }));
    return { result, write: (sink) => writeSolution(problem, result, sink) };
  };
}
