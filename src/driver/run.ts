// The one driver: problem → form → presolve and scaling → methods → verdict → result.
import { checkDerivatives } from "../problem/check-derivatives.js";
import { checkOptions } from "../problem/check-options.js";
import { invalid } from "../problem/fields.js";
import { isExplicit } from "../problem/form.js";
import type { Options } from "../problem/options.js";
import type { Iterate, Progress, Result } from "../problem/result.js";
import { type Standardized, standardize } from "../problem/standardize.js";
import type { Problem } from "../problem/types.js";
import type { Report, Start } from "./attempt.js";
import type { Prepared } from "./prepared.js";
import { toResult } from "./result.js";
import { Search } from "./search.js";
import { Session } from "./session.js";

/** `checkOptions` has made x a Float64Array. */
function startOf({ start }: Options, { fromUser }: Standardized): Start | undefined {
  if (!start) return undefined;
  if (!("x" in start)) return { x: start as Float64Array };
  return { x: start.x, warm: { ...fromUser(start.multipliers), x: start.x } };
}

function progressOf({ candidate, estimate }: Report, prepared: Prepared, session: Session): Progress {
  const { objective, dualObjective, errors } = estimate;
  const { iterations: k, newtonSteps, seconds } = session;
  const x = prepared.restoreX(candidate.x).slice();
  return { k, x, objective, dualObjective, ...candidate.path, errors: { ...errors }, newtonSteps, seconds };
}

/**
 * Yields after every step, and each iterate if `yieldsIterates`. Invalid data and a problem that is too large throw at
 * the call; what only running a callback can show throws at a step.
 */
export function run(
  problem: Problem,
  given: Options | undefined,
  yieldsIterates: boolean,
): Generator<Iterate | undefined, Result> {
  const started = performance.now();
  const standard = standardize(problem);
  const options = checkOptions(given, standard.form.variables);
  if (options.strictlyFeasible && !isExplicit(standard.form))
    throw invalid("options.strictlyFeasible", "a proof needs affine constraints and a linear or quadratic objective");
  const session = new Session(options, started);
  const search = new Search(standard, startOf(options, standard), session);
  const { prepared } = search;

  const iterateOf = (report: Report): Iterate | undefined => {
    options.onProgress?.(progressOf(report, prepared, session));
    if (!yieldsIterates) return undefined;
    const multipliers = standard.toUser(prepared.restore(report.candidate.solution()));
    return { ...progressOf(report, prepared, session), multipliers };
  };

  return (function* (): Generator<Iterate | undefined, Result> {
    const events = search.run((x) => options.checkDerivatives && checkDerivatives(problem, x));
    for (;;) {
      const { done, value } = events.next();
      if (done) return toResult(value, standard, session);
      yield value === "step" ? undefined : iterateOf(value);
    }
  })();
}
