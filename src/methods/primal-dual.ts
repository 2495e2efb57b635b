// For θ4, (4.3) reads Y(−G) = rI. Newton's method on that equation, with Y as an unknown of its own and with a slack S
// that need not equal −G(x) at first, is the infeasible predictor-corrector method.
import type { Program } from "../program/program.js";
import { dot, largest, norm, scaled, sum } from "../vectors.js";
import { type Residuals, residualsOf } from "../verdict/residuals.js";
import type { ConeMatrix } from "../wasm/cone.js";
import { candidates, DIVERGED, type Ending, type Setting, type Steps } from "./method.js";
import { Direction } from "./primal-dual-direction.js";
import type { Linearization } from "./primal-dual-metric.js";
import { coldStart, warmStart } from "./primal-dual-start.js";

/** A step goes this share of the way to the boundary: the first where that is near, the second where it is a full step away. */
const WARY_SHARE = 0.9;
const BOLD_SHARE = 0.99;
/** The stationarity residual always falls at least twice as fast as μ, so that it is never what holds up the end. */
const MOST_KEPT = 0.5;
/** A step that fails its test is cut by this factor, at most this many times. */
const BACKTRACK = 0.7;
const MOST_BACKTRACKS = 60;
/** The method ends when this many iterations in a row have lowered neither μ nor a residual by a tenth. */
const PATIENCE = 5;
/** From this error on, only a smaller error is progress: μ alone can go on falling long after rounding has stopped the rest. */
const END_GAME = 1e-5;
/** A nonlinear residual may grow, but only to this many times its first size, scaled as μ is. */
const NEIGHBOURHOOD = 100;

interface Lengths {
  primal: number;
  dual: number;
}

/** What must all go to zero. */
interface Distances {
  mu: number;
  mismatch: number;
  stationarity: number;
}

class PrimalDualPoint implements Linearization {
  x: Float64Array;
  equalities: Float64Array;
  gradient: Float64Array;
  mismatch: ConeMatrix | undefined;
  residuals: Residuals;
  /** The mean eigenvalue of YS. */
  mu = 0;
  readonly slack: ConeMatrix;
  readonly multiplier: ConeMatrix;
  readonly slackFactor: ConeMatrix;
  readonly multiplierFactor: ConeMatrix;
  private objective: number;
  /** The Frobenius norm of R, or its largest entry where it is diagonal: both bound λmax(G(x)). */
  private mismatchSize: number;

  constructor(
    private readonly program: Program,
    { x, warm }: Setting,
  ) {
    const { cone } = program;
    const pair = { slack: cone.matrix(), multiplier: cone.matrix(), mismatch: cone.matrix() };
    ({ slack: this.slack, multiplier: this.multiplier, mismatch: this.mismatch } = pair);
    [this.slackFactor, this.multiplierFactor] = [cone.matrix(), cone.matrix()];
    this.x = x;
    this.equalities = warm?.equalities ?? new Float64Array(program.equalities.count);
    this.objective = program.evaluate(x, pair.mismatch);
    this.gradient = program.linearize(x);
    if (warm) warmStart(program, this.gradient, warm, pair);
    else coldStart(program, this.gradient, pair);
    this.mismatchSize = warm ? Math.sqrt(cone.dot(pair.mismatch, pair.mismatch)) : cone.largestEntry(pair.mismatch);
    this.residuals = this.measure();
  }

  factorize(): boolean {
    const { cone } = this.program;
    return cone.cholesky(this.slack, this.slackFactor) && cone.cholesky(this.multiplier, this.multiplierFactor);
  }

  distances(): Distances {
    return { mu: this.mu, mismatch: this.residuals.infeasibility, stationarity: norm(this.residuals.stationarity) };
  }

  /** The steps that reach the boundary of the cone. A curved f or G ties x to Y, so then the two are equal. */
  boundary(direction: Direction): Lengths {
    const { cone, isLinear } = this.program;
    const primal = cone.stepToBoundary(this.slackFactor, direction.slack);
    const dual = cone.stepToBoundary(this.multiplierFactor, direction.multiplier);
    return isLinear ? { primal, dual } : { primal: Math.min(primal, dual), dual: Math.min(primal, dual) };
  }

  muAfter(direction: Direction, { primal, dual }: Lengths): number {
    const { cone } = this.program;
    const firstOrder =
      primal * cone.dot(direction.slack, this.multiplier) + dual * cone.dot(this.slack, direction.multiplier);
    const change = firstOrder + primal * dual * cone.dot(direction.slack, direction.multiplier);
    return Math.max(0, this.mu + change / Math.max(1, cone.order));
  }

  /** Moves along the direction, less far where the estimated lengths leave the cone. False where no step is possible. */
  advance(direction: Direction, lengths: Lengths, first: Distances): boolean {
    const { cone, isLinear, isExplicit } = this.program;
    const isInside = (a: ConeMatrix, length: number, change: ConeMatrix, factor: ConeMatrix): boolean => {
      cone.combine(1, a, length, change, factor);
      return cone.cholesky(factor, factor);
    };
    let { primal, dual } = lengths;
    for (let cuts = 0; cuts < MOST_BACKTRACKS; cuts++) {
      const isPrimalInside = isInside(this.slack, primal, direction.slack, this.slackFactor);
      const isDualInside = isInside(this.multiplier, dual, direction.multiplier, this.multiplierFactor);
      if (isPrimalInside && isDualInside) {
        if (isExplicit) return this.take(direction, { primal, dual });
        if (this.tryCurved(direction, primal, first)) return true;
      }
      if (!isPrimalInside || !isLinear) primal *= BACKTRACK;
      if (!isDualInside || !isLinear) dual *= BACKTRACK;
    }
    return false;
  }

  private shift(direction: Direction, { primal, dual }: Lengths): void {
    const { cone } = this.program;
    this.x = sum(this.x, primal, direction.step.x);
    this.equalities = sum(this.equalities, dual, direction.step.equalities);
    cone.combine(1, this.slack, primal, direction.slack, this.slack);
    cone.combine(1, this.multiplier, dual, direction.multiplier, this.multiplier);
  }

  /** An affine G scales R by 1 − t exactly. Keeping to that, rather than recomputing it, keeps R diagonal. */
  private take(direction: Direction, lengths: Lengths): true {
    this.shift(direction, lengths);
    if (lengths.primal === 1) this.mismatch = undefined;
    if (this.mismatch !== undefined) this.program.cone.scale(1 - lengths.primal, this.mismatch, this.mismatch);
    this.mismatchSize *= 1 - lengths.primal;
    this.objective = this.program.objective(this.x);
    if (!this.program.isLinear) this.gradient = this.program.linearize(this.x);
    this.residuals = this.measure();
    return true;
  }

  /** Takes the step if it stays in the domain, and each residual either falls or stays in step with μ. */
  private tryCurved(direction: Direction, length: number, first: Distances): boolean {
    const { program, x, equalities } = this;
    const { cone } = program;
    const mismatch = this.mismatch as ConeMatrix;
    const objective = program.evaluate(sum(x, length, direction.step.x), mismatch);
    if (objective === Infinity) return false;
    const before = { ...this.distances(), residuals: this.residuals };
    this.shift(direction, { primal: length, dual: length });
    cone.combine(1, mismatch, 1, this.slack, mismatch);
    this.mismatchSize = Math.sqrt(cone.dot(mismatch, mismatch));
    this.objective = objective;
    this.gradient = program.linearize(this.x);
    this.residuals = this.measure();
    const after = this.distances();
    const room = cone.order > 0 ? (NEIGHBOURHOOD * after.mu) / first.mu : 0;
    const holds = (part: "mismatch" | "stationarity"): boolean =>
      after[part] <= Math.max((1 - 0.1 * length) * before[part], room * first[part], 1e-12 * first[part]);
    // A mismatch is harmless while the slack outweighs it where the multiplier looks.
    const isOutweighed = cone.order > 0 && this.residuals.complementarity <= 0;
    if ((holds("mismatch") || isOutweighed) && holds("stationarity")) return true;
    this.shift(direction, { primal: -length, dual: -length });
    Object.assign(this, { x, equalities, mu: before.mu, residuals: before.residuals });
    return false;
  }

  private measure(): Residuals {
    const { cone } = this.program;
    const product = cone.dot(this.slack, this.multiplier);
    this.mu = product / Math.max(1, cone.order);
    return residualsOf(this.program, this, {
      objective: this.objective,
      gradient: this.gradient,
      coneProduct: (this.mismatch === undefined ? 0 : cone.dot(this.mismatch, this.multiplier)) - product,
      coneViolation: this.mismatchSize,
      multiplierViolation: 0,
    });
  }
}

function within(boundary: Lengths, share: number): Lengths {
  return { primal: Math.min(1, share * boundary.primal), dual: Math.min(1, share * boundary.dual) };
}

/**
 * The share of the stationarity residual that a step should leave. Where the multipliers have no interior, x is about
 * μ over that residual, so removing it faster than the gap needs only sends x off and costs digits.
 */
function shareToKeep({ residuals, x, mu }: PrimalDualPoint, { program, errors }: Setting, centring: number): number {
  const { objective, dualObjective, stationarity, gradient } = residuals;
  const gap = mu * program.cone.order;
  const relativeGap = Math.min(1, gap / (1 + Math.abs(objective) + Math.abs(dualObjective)));
  const error = Math.max(errors(residuals).stationarity, norm(stationarity) / (1 + largest(gradient)));
  return centring * (Math.min(MOST_KEPT, relativeGap / error, gap / Math.abs(dot(x, stationarity))) || 0);
}

/** The stationarity residual that refinement aims at: a tenth of the present one, or too small to matter at the end. */
function refinementGoal({ residuals, x }: PrimalDualPoint, tolerance: number): number {
  const leverage = Math.max(1, norm(x) / (1 + Math.abs(residuals.objective)));
  return 0.1 * Math.max(norm(residuals.stationarity), (tolerance * (1 + largest(residuals.gradient))) / leverage);
}

/** One predictor and one corrector on the same factorisation. False where no step could be taken. */
function iterate(point: PrimalDualPoint, direction: Direction, setting: Setting, first: Distances): boolean {
  const { program, tolerance } = setting;
  const { stationarity } = point.residuals;
  if (!direction.factorize(point)) return false;
  direction.predict(point);
  const predicted = within(point.boundary(direction), 1);
  // A long predictor shows a well-centred point, from which μ can fall faster and the step can go nearer the boundary.
  const gain = point.mu > 0 ? point.muAfter(direction, predicted) / point.mu : 0;
  const centring = Math.min(1, gain ** Math.max(1, 3 * Math.min(predicted.primal, predicted.dual) ** 2));
  const kept = shareToKeep(point, setting, centring);
  direction.correct(point, centring * point.mu, sum(point.gradient, -kept, stationarity));
  const isSharp =
    !program.isExplicit || direction.refine(point, scaled(1 - kept, stationarity), refinementGoal(point, tolerance));
  if ((!isSharp || direction.isShifted) && direction.becomePrecise()) return iterate(point, direction, setting, first);
  const boundary = point.boundary(direction);
  const share = WARY_SHARE + (BOLD_SHARE - WARY_SHARE) * Math.min(1, boundary.primal, boundary.dual);
  return point.advance(direction, within(boundary, share), first);
}

export function* primalDual(setting: Setting): Steps<Ending> {
  const { program } = setting;
  const point = new PrimalDualPoint(program, setting);
  const direction = new Direction(program);
  const candidate = candidates(program);
  if (!point.factorize()) return "no-progress";
  const first = point.distances();
  first.stationarity = Math.max(first.stationarity, 1);
  first.mismatch = Math.max(first.mismatch, 1);
  const least = { ...first, error: Infinity };
  for (let idle = 0; idle < PATIENCE; idle++) {
    const now = point.distances();
    const path = { weight: 1, epsilon: Infinity, gamma: Infinity, largestEigenvalue: now.mismatch };
    const snapshot = { x: point.x, equalities: point.equalities, multiplier: point.multiplier };
    yield {
      ...candidate(snapshot, point.residuals),
      path: { ...path, smoothing: now.mu, gradientNorm: now.stationarity },
    };
    if (!(largest(point.x) < DIVERGED && Math.abs(point.residuals.dualObjective) < DIVERGED)) return "diverged";
    const measures = { ...now, error: setting.errors(point.residuals).worst };
    for (const part of least.error < END_GAME
      ? (["error"] as const)
      : (["error", "mu", "mismatch", "stationarity"] as const))
      if (measures[part] < 0.9 * least[part]) [least[part], idle] = [measures[part], -1];
    if (!iterate(point, direction, setting, first)) break;
    yield "step";
  }
  // An earlier solution that is far from this one is a worse start than none.
  if (setting.warm && least.error > END_GAME) return yield* primalDual({ ...setting, warm: undefined });
  return "no-progress";
}
