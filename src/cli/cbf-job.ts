import { parseCbf } from "../formats/cbf/parse.js";
import type { ParseOptions } from "../formats/sdpa/parse.js";
import { writeVariables } from "../formats/sdpa/solution.js";
import type { Result, ResultMatrix } from "../input/result.js";
import type { Job } from "./job.js";

export function cbfJob(bytes: Uint8Array, parseOptions: ParseOptions): Job {
  const { model, scalars, matrices } = parseCbf(bytes, parseOptions);
  return async (options) => {
    const {
      status,
      message,
      objective,
      dualObjective,
      value,
      result: compiled,
    } = await model.solveAsync({ ...options, factored: true });
    const hasPoint = status !== "infeasible" && status !== "unbounded" && status !== "infeasible-or-unbounded";
    const x = hasPoint ? value(scalars) : [];
    const undecided = options.signal?.aborted ? "aborted" : "stalled";
    const figures = { message, objective, dualObjective, x: Float64Array.from(x) };
    const result: Result<ResultMatrix> = {
      ...compiled,
      ...figures,
      status: status === "infeasible-or-unbounded" ? undecided : status,
    };
    return { result, write: (sink) => writeVariables(x, hasPoint ? matrices.map(value) : [], sink) };
  };
}
