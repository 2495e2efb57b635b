import { invalid } from "../input/fields.js";
import type { Result, ResultMatrix } from "../input/result.js";
import type { Problem } from "../input/types.js";

/** A ready-made problem: solve `problem`, and pass the result to `read`. */
export interface Formulation<Answer> {
  problem: Problem;
  /** Throws unless the solve ended with an answer. */
  read(result: Result<ResultMatrix>): Answer;
}

/** A formulation whose reader sees only results that fit the problem, and are optimal or have the status `alsoAnswer`. */
export function formulation<Answer>(
  problem: Problem,
  read: (result: Result<ResultMatrix>) => Answer,
  alsoAnswer?: Result["status"],
): Formulation<Answer> {
  return {
    problem,
    read(result): Answer {
      if (result?.x?.length !== problem.variables || result.multipliers?.length !== problem.constraints.length) {
        throw invalid("result", "is not a result of this problem");
      }
      if (result.status === "optimal" || result.status === alsoAnswer) return read(result);
      throw invalid("result", `there is no answer, as the solve ended as "${result.status}". ${result.message}`);
    },
  };
}
