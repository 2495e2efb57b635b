// The files that are read as models: CBF and MAT.
import { parseCbf } from "../formats/cbf/parse.js";
import type { ParseOptions } from "../formats/sdpa/parse.js";
import { writeVariables } from "../formats/sdpa/solution.js";
import { parseSedumi, type SedumiModel } from "../formats/sedumi/parse.js";
import type { Result, ResultMatrix } from "../input/result.js";
import { EXIT, Failure } from "./failure.js";
import type { Job } from "./job.js";

type Parts<T> = T[] | { re: T[]; im: T[] };

/** The real parts, and then any imaginary ones. */
const partsOf = <T>(value: Parts<T>): T[][] => (Array.isArray(value) ? [value] : [value.re, value.im]);

function solverOf({ model, scalars, matrices }: Omit<SedumiModel, "equations">): Job["solve"] {
  return async ({ options, start }) => {
    if (start) throw new Failure(EXIT.usage, "--start: only the solution file of an SDPA problem can be a start");
    const solution = await model.solveAsync({ ...options, factored: true });
    const { status, message, objective, dualObjective, value } = solution;
    const hasPoint = status !== "infeasible" && status !== "unbounded" && status !== "infeasible-or-unbounded";
    const x = hasPoint ? partsOf(value(scalars)).flat() : [];
    const undecided = options.signal?.aborted ? "aborted" : "stalled";
    const figures = { message, objective, dualObjective, x: Float64Array.from(x) };
    const result: Result<ResultMatrix> = {
      ...solution.result,
      ...figures,
      status: status === "infeasible-or-unbounded" ? undecided : status,
    };
    const blocks = (): number[][][][] => (hasPoint ? matrices.map((matrix) => partsOf(value(matrix))) : []);
    return { result, write: (sink) => writeVariables(x, blocks(), sink) };
  };
}

export const cbfJob = (bytes: Uint8Array, options: ParseOptions): Job => ({
  format: "CBF",
  solve: solverOf(parseCbf(bytes, options)),
});
export const sedumiJob = (bytes: Uint8Array, options: ParseOptions): Job => ({
  format: "MAT",
  solve: solverOf(parseSedumi(bytes, options)),
});
