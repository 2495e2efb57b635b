// The paper's algorithms: penalty and barrier methods (section 3), and the two-parameter method (section 5).
import { firstOrder } from "../descent/first-order.js";
import type { Parameters } from "../descent/minimizer.js";
import { newton } from "../descent/newton.js";
import type { Options, Schedule } from "../problem/options.js";
import { type Entry, firstPhase } from "./first-phase.js";
import { DIVERGED, type Ending, type Setting, type Steps } from "./method.js";
import { type Outcome, Path, type StoppingRule } from "./path.js";
import { type Penalty, penaltyOf } from "./theta.js";

/** α(r)/r grows as r^−(this) for θ in F2: without bound, as (3.4) asks, yet slowly, as a large weight is stiff. */
const WEIGHT_GROWTH = 0.1;
/** r falls by a factor between these, by more after a subproblem that was easy. */
const BOLDEST_FALL = 0.05;
const MILDEST_FALL = 0.6;
/** L-BFGS keeps more secants than is usual, because the subproblems are ill-conditioned. */
const SECANTS = 40;
/** Rounding may blur a subproblem and yet leave the next one's corrected multiplier better; but not for long. */
const MOST_BLURRED = 3;

/** r_0, unless x needs more. Too large a one costs a step or two; too small a one, a long crawl along the boundary. */
const COLD_SMOOTHING = 10;
const WARM_SMOOTHING = 1e-4;
/** θ in F2 grows only linearly, so a warm start with it counts only this share of its violation. */
const BEARABLE = 0.05;

interface Plan {
  path: Path;
  penalty: Penalty;
  schedule: Schedule;
  rule(k: number, smoothing: number): StoppingRule;
}

/** Section 3: minimise φ_r of (3.3) up to the rule (3.6), for r_k → 0. */
function* oneParameter({ path, penalty, schedule, rule }: Plan): Generator<[Parameters, StoppingRule], never, Outcome> {
  const first = path.parameters;
  for (let k = 0, smoothing = first.smoothing, boost = first.weight, fall = 0.2; ; ) {
    smoothing = schedule.smoothing?.(k) ?? smoothing;
    const alpha = // (3.4)
      penalty.class === "F1"
        ? smoothing
        : (schedule.alpha?.(smoothing) ?? boost * smoothing * (first.smoothing / smoothing) ** WEIGHT_GROWTH);
    const outcome = yield [{ smoothing, weight: alpha / smoothing }, rule(k, smoothing)];
    // Theorem 3.1 (ii): with θ in F2, a subproblem has a minimum only once α(r)/r is large enough.
    if (outcome === "unbounded" || path.largestEigenvalue > smoothing) boost *= 4;
    if (outcome === "unbounded" && !schedule.alpha) continue;
    if (k++ > 0)
      fall = Math.min(
        MILDEST_FALL,
        Math.max(BOLDEST_FALL, fall ** (path.steps <= 3 ? 1.4 : path.steps <= 6 ? 1 : 0.7)),
      );
    smoothing *= fall;
  }
}

/** Section 5: r always halves; β doubles only after an infeasible iterate. */
function* twoParameter(
  { path, schedule, rule }: Plan,
  first: Parameters,
): Generator<[Parameters, StoppingRule], never, Outcome> {
  for (let k = 0, { smoothing, weight } = first; ; k++, smoothing /= 2) {
    smoothing = schedule.smoothing?.(k) ?? smoothing;
    // A linear f breaks (A3), and then (P_k) has no minimum until β is large enough.
    while ((yield [{ smoothing, weight }, rule(k, smoothing)]) === "unbounded") weight *= 2; // (5.2)
    if (path.largestEigenvalue > 0) weight *= 2;
  }
}

/** Parameters for which x is well inside φ's domain, and as near its minimum as can be told. */
function firstParameters({ program, warm }: Setting, penalty: Penalty, entry: Entry): Parameters {
  const { cone } = program;
  const work = cone.matrix();
  let [weight, typical] = [1, 1];
  if (warm) {
    program.writeSolution(warm, work);
    typical = Math.max(1e-6, cone.largestEigenvalue(work));
    if (penalty.class === "F2") weight = 2 ** Math.ceil(Math.log2(Math.max(1, 3 * typical)));
  }
  program.evaluate(entry.x, work);
  if (penalty.domainEnd === 0) {
    const gap = entry.gap || Math.max(1, cone.order);
    if (cone.order === 0 || penalty.name !== "inverse") return { smoothing: gap / Math.max(1, cone.order), weight };
    cone.scale(-1, work, work);
    cone.cholesky(work, work);
    const inverse = cone.matrix();
    cone.invert(work, inverse);
    return { smoothing: Math.sqrt(gap / cone.trace(inverse)), weight };
  }
  const violation = cone.largestEigenvalue(work) * (warm && penalty.class === "F2" ? BEARABLE : 1);
  const floor = warm ? WARM_SMOOTHING * (1 + cone.largestEntry(work)) : COLD_SMOOTHING;
  return { smoothing: Math.max(floor, (2 * violation) / Math.min(1, penalty.domainEnd)), weight };
}

/** Theorem 5.2: the two-parameter iterates become feasible. On curved constraints that is surer than primal-dual steps. */
function* interiorByPenalty(setting: Setting): Steps<Entry | undefined> {
  for (const event of paperMethod({ ...setting, resumed: undefined }, "two-parameter", penaltyOf("squareplus"), {})) {
    if (event === "step") yield event;
    else if (event.path && event.path.largestEigenvalue < 0)
      return { x: event.x, gap: Math.abs(event.residuals.complementarity) };
    else if (event.path && event.path.smoothing < Number.EPSILON) break;
  }
  return undefined;
}

type PathStart = Parameters & { x: Float64Array };

function* freshStart(setting: Setting, penalty: Penalty, isTwoParameter: boolean): Steps<PathStart | undefined> {
  const needsInterior = penalty.domainEnd === 0;
  const isCurved = needsInterior && setting.program.form.maps.length > 0;
  const entry = yield* isCurved ? interiorByPenalty(setting) : firstPhase(setting, needsInterior);
  if (!entry) return undefined;
  const first =
    isTwoParameter && !setting.warm ? { smoothing: 1, weight: 1 } : firstParameters(setting, penalty, entry);
  return { ...first, x: entry.x };
}

/** Where a run that was cut short stood, if that is in φ's domain. */
function resumedStart({ program, resumed }: Setting, penalty: Penalty): PathStart | undefined {
  if (!resumed) return undefined;
  const { x, smoothing, weight } = resumed;
  const work = program.cone.matrix();
  if (program.evaluate(x, work) === Infinity) return undefined;
  return program.cone.largestEigenvalue(work) < penalty.domainEnd * smoothing ? { x, smoothing, weight } : undefined;
}

export function* paperMethod(
  setting: Setting,
  method: "penalty" | "barrier" | "two-parameter",
  penalty: Penalty,
  { minimizer = "newton", schedule = {} }: Pick<Options, "minimizer" | "schedule">,
): Steps<Ending> {
  const { program } = setting;
  const isTwoParameter = method === "two-parameter";
  const start = resumedStart(setting, penalty) ?? (yield* freshStart(setting, penalty, isTwoParameter));
  if (!start) return "no-interior";
  const first = { smoothing: start.smoothing, weight: start.weight };
  const descent = minimizer === "newton" ? newton(program) : firstOrder(program, minimizer === "lbfgs" ? SECANTS : 0);
  const path = new Path(setting, penalty, descent, start);
  if (!path.isReady) return "no-progress";
  // Newton's method ends on its decrement, so its ε_k can stay well above the rounding error of η_k, which grows as 1/r.
  const rule = (k: number, smoothing: number): StoppingRule => {
    const sizes = path.sizes();
    const bound = sizes.gradient * Math.min(1, smoothing) ** (minimizer === "newton" ? 0.5 : 1);
    return { epsilon: schedule.epsilon?.(k) ?? bound, gamma: schedule.gamma?.(k) ?? 2 * bound * sizes.x };
  };
  const plan = { path, penalty, schedule, rule };
  const algorithm = isTwoParameter ? twoParameter(plan, first) : oneParameter(plan);
  let [parameters, stop] = algorithm.next().value;
  // A resumed run has shown the iterate of those parameters, or is on its way to it.
  if (setting.resumed) [parameters, stop] = algorithm.next("minimized").value;
  for (let blurred = 0; parameters.weight < DIVERGED; ) {
    const outcome = yield* path.minimize(parameters, stop);
    if (outcome === "diverged") break;
    if (outcome === "failed" || (outcome === "blurred" && ++blurred > MOST_BLURRED)) return "no-progress";
    [parameters, stop] = algorithm.next(outcome).value;
  }
  return "diverged";
}
