// The search for a point of a problem at which some of its blocks hold strictly, as a solve of its own.

import { withoutMultipliers } from "../form/form.js";
import { checkOptions } from "../input/check-options.js";
import type { MatrixFormat } from "../input/multipliers.js";
import type { Options } from "../input/options.js";
import { standardize } from "../input/standardize.js";
import type { Problem } from "../input/types.js";
import { PRIMAL_DUAL } from "../methods/choice.js";
import { Verifier } from "../verdict/verifier.js";
import { decideStrict, type StrictQuestion } from "./certificates/strict.js";
import type { Outcome } from "./outcome.js";
import { toResult } from "./result.js";
import { type Finished, onTeam } from "./run.js";
import { Session, type Stepping } from "./session.js";

/**
 * `problem` has no objective. The status is "optimal" with such a point, and "infeasible" where there is none; `steps` of
 * facial reduction have then shown that.
 */
export function* findStrictPoint(
  problem: Problem,
  given: Options,
  { format, started, ...question }: StrictQuestion & { format: MatrixFormat; started: number },
): Generator<unknown, Finished & { steps: number }, void> {
  const session = new Session(checkOptions(given, problem.variables), started);
  let steps = 0;
  function* search(): Stepping<Finished> {
    const standard = standardize(problem);
    const { form } = standard;
    const decision = yield* decideStrict(form, question, session);
    const x = decision && "inside" in decision ? decision.inside : new Float64Array(form.variables);
    const solution = decision && "proof" in decision ? decision.proof : withoutMultipliers(form, x);
    const answer = { ...new Verifier(form).judge(solution, "errors"), solution, stage: PRIMAL_DUAL };
    let outcome: Outcome = { kind: decision ? "optimal" : (session.interruption() ?? "no-margin"), answer };
    if (decision && "proof" in decision) {
      outcome = { kind: "proved", proof: { kind: "infeasible", solution }, answer };
      steps = decision.steps;
    }
    return { result: toResult(outcome, standard, session, format) };
  }
  return { ...(yield* onTeam(search(), session.options.threads)), steps };
}
