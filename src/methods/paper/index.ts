// Runs one of the paper's algorithms: finds a start, and minimises each subproblem that the algorithm asks for.

import { type Penalty, penaltyOf } from "../../cones/theta.js";
import { firstOrder } from "../../descent/first-order.js";
import type { Minimizer } from "../../descent/minimizer.js";
import { newton } from "../../descent/newton.js";
import type { Options } from "../../input/options.js";
import { Stall } from "../../stall.js";
import { DIVERGED, type MethodEnding, type Setting, type Steps, systemOf } from "../method.js";
import { corrected } from "./correction.js";
import { type EntryPoint, firstPhase } from "./first-phase.js";
import { oneParameter } from "./one-parameter.js";
import { Path } from "./path.js";
import { Sequences } from "./sequences.js";
import type { PathStart } from "./start.js";
import { firstParameters, resumedStart } from "./start.js";
import { twoParameter } from "./two-parameter.js";

/** L-BFGS keeps more secants than is usual, because the subproblems are ill-conditioned. */
const SECANTS = 40;

/** Theorem 5.2: the two-parameter iterates become feasible. On curved constraints that is surer than primal-dual steps. */
function* interiorByPenalty(setting: Setting): Steps<EntryPoint | undefined> {
  for (const event of paperMethod({ ...setting, resumed: undefined }, "two-parameter", penaltyOf("squareplus"), {})) {
    if (typeof event === "string") yield event;
    else if (event.path && event.path.largestEigenvalue < 0)
      return { x: event.x, gap: Math.abs(event.residuals.complementarity) };
    else if (event.path && event.path.smoothing < Number.EPSILON) break;
  }
  return undefined;
}

function* freshStart(given: Setting, penalty: Penalty, isTwoParameter: boolean): Steps<PathStart | undefined> {
  const { setting, error } = yield* corrected(given);
  const needsInterior = penalty.domainEnd === 0;
  const isCurved = needsInterior && setting.oracle.form.maps.length > 0;
  const entry = yield* isCurved ? interiorByPenalty(setting) : firstPhase(setting, needsInterior);
  if (!entry) return undefined;
  const first =
    isTwoParameter && !setting.warm ? { smoothing: 1, weight: 1 } : firstParameters(setting, penalty, entry, error);
  // The two-parameter method starts with β·r ≤ 1, for (5.3).
  return { ...first, smoothing: Math.min(first.smoothing, isTwoParameter ? 1 / first.weight : Infinity), x: entry.x };
}

export function minimizerOf(setting: Setting, { minimizer }: Pick<Options, "minimizer">): Minimizer {
  const { oracle } = setting;
  if (minimizer === "lbfgs" || minimizer === "gradient") return firstOrder(oracle, minimizer === "lbfgs" ? SECANTS : 0);
  return newton(oracle, systemOf(setting));
}

export function* paperMethod(
  setting: Setting,
  method: "penalty" | "barrier" | "two-parameter",
  penalty: Penalty,
  { minimizer = "newton", schedule = {} }: Pick<Options, "minimizer" | "schedule">,
): Steps<MethodEnding> {
  const isTwoParameter = method === "two-parameter";
  const start = resumedStart(setting, penalty) ?? (yield* freshStart(setting, penalty, isTwoParameter));
  if (!start) return "no-interior";
  const first = { smoothing: start.smoothing, weight: start.weight };
  const descent = minimizerOf(setting, { minimizer });
  const path = new Path(setting, penalty, descent);
  if (!path.begin(start)) return "no-progress";
  const sequences = new Sequences(path, schedule, !descent.isFirstOrder);
  const algorithm = isTwoParameter ? twoParameter(path, sequences, first) : oneParameter(path, sequences, penalty);
  let [parameters, stop] = algorithm.next().value;
  // A resumed run has shown the iterate of those parameters, or is on its way to it.
  if (setting.resumed) [parameters, stop] = algorithm.next("minimized").value;
  // Rounding may keep a subproblem from its rule and yet leave a good corrected multiplier, so the path goes on while
  // those improve.
  const stall = new Stall();
  while (parameters.weight < DIVERGED) {
    const outcome = yield* path.minimize(parameters, stop);
    if (outcome === "diverged") break;
    if (
      outcome === "failed" ||
      (outcome === "blurred" && !stall.note(path.error)) ||
      parameters.smoothing < Number.EPSILON ** 2
    )
      return "no-progress";
    [parameters, stop] = algorithm.next(outcome).value;
  }
  return "diverged";
}
