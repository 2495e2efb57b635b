// For θ4, (4.3) reads Y(−G) = rI. Newton's method on that equation, with Y as an unknown of its own and with a slack S
// that need not equal −G(x) at first, is Mehrotra's infeasible predictor-corrector method.

import { Stall } from "../../stall.js";
import { dot, largest, norm, scaled } from "../../vectors.js";
import {
  candidates,
  DIVERGED,
  emptyState,
  type MethodEnding,
  NO_RULE,
  type Setting,
  type Steps,
  systemOf,
} from "../method.js";
import { Direction } from "./direction.js";
import { Embedding } from "./homogeneous.js";
import { stepLengths, within } from "./lengths.js";
import type { Variant } from "./point.js";
import { type Distances, PrimalDualPoint } from "./point.js";

/** The stationarity residual always falls at least twice as fast as μ, so that it is never what holds up the end. */
const MOST_KEPT = 0.5;
/** It is not lowered below this many of its own roundings, as long as its part in the gap is below this share. */
const ROUNDINGS = 30;
const NEGLIGIBLE_SHARE = 0.02;
/**
 * Where refinement fails, a step shorter than this is found again without the predictor's term, which is not refined.
 */
const SHORT = 0.3;
/** From this error on, only a smaller error is progress: μ can go on falling long after rounding stops the rest. */
const END_GAME = 1e-5;
/** Where x has no interior, Y is about μ over the mismatch, which a careful run keeps below this. */
const LARGEST_IDLE_MULTIPLIER = 100;
/** The mismatch is measured anew where its rounding is this share of the gap, and again once μ has fallen by this factor. */
const DRIFT = 0.01;
const REMEASURING = 1e-6;

/**
 * The share of the stationarity residual that a step should leave. Where the multipliers have no interior, x is about
 * μ over that residual, so removing it faster than the gap needs only sends x off and costs digits.
 */
function shareToKeep(point: PrimalDualPoint, { errors }: Setting, centring: number, isCareful: boolean): number {
  const { residuals, x, mu } = point;
  const { objective, dualObjective, stationarity, gradient } = residuals;
  const gap = mu * point.order;
  const relativeGap = Math.min(1, gap / (1 + Math.abs(objective) + Math.abs(dualObjective)));
  const error = Math.max(errors(residuals).stationarity, norm(stationarity) / (1 + largest(gradient)));
  const room = gap / Math.abs(dot(x, stationarity));
  const inStep = centring * (isCareful ? Math.min(1, room) : Math.min(MOST_KEPT, relativeGap / error, room));
  // The residual there is also Y's distance from the boundary, which must stay clear of rounding.
  const clear = Math.min(1, (ROUNDINGS * point.adjointRounding()) / norm(stationarity), NEGLIGIBLE_SHARE * room);
  return Math.max(inStep || 0, clear || 0);
}

/** The stationarity residual that would be an error of that size, or the present one if that is more. */
function mattering({ residuals, x }: PrimalDualPoint, error: number): number {
  const leverage = Math.max(1, norm(x) / (1 + Math.abs(residuals.objective)));
  return Math.max(norm(residuals.stationarity), (error * (1 + largest(residuals.gradient))) / leverage);
}

const refinementGoal = (point: PrimalDualPoint, tolerance: number): number => 0.1 * mattering(point, tolerance);

/** The two objectives differ by xᵀ∇L − Y·G(x), but for what the point's own S has lost to rounding. */
function hasDrifted({
  x,
  residuals: { objective, dualObjective, complementarity, stationarity },
}: PrimalDualPoint): boolean {
  return (
    Math.abs(objective - dualObjective + complementarity - dot(x, stationarity)) > DRIFT * Math.abs(complementarity)
  );
}

/**
 * Mehrotra's σ, from the share of μ that the predictor leaves. A long predictor shows a well-centred point, from which
 * μ can fall faster, so the exponent goes from 1 to 3 with its length.
 */
function centringAfter(
  point: PrimalDualPoint,
  direction: Direction,
  { oracle }: Setting,
): { centring: number; muShare: number } {
  const predicted = within(point.boundary(direction), 1);
  const muShare = point.mu > 0 ? point.muAfter(direction, predicted) / point.mu : 0;
  const byCone = Math.min(1, muShare ** Math.max(1, 3 * Math.min(predicted.primal, predicted.dual) ** 2));
  // A curved constraint needs slack for what its linearisation misses, which is about Newton's decrement.
  const decrement = oracle.form.maps.length > 0 ? Math.abs(dot(direction.step.x, point.residuals.stationarity)) : 0;
  return { centring: Math.max(byCone, Math.min(MOST_KEPT, decrement / (point.mu * point.order) || 0)), muShare };
}

/** One predictor and one corrector on the same factorisation. False where no step could be taken. */
function takeStep(
  point: PrimalDualPoint,
  direction: Direction,
  setting: Setting,
  first: Distances,
  isCareful: boolean,
): boolean {
  const { oracle } = setting;
  const { stationarity } = point.residuals;
  // An active block makes the terms of Newton's equations far larger than the residual that a step may leave.
  if (setting.mostProducts) direction.allow(refinementGoal(point, setting.errors(point.residuals).worst));
  direction.predict(point);
  const { centring, muShare } = centringAfter(point, direction, setting);
  const kept = shareToKeep(point, setting, centring, isCareful);
  const refine = (): boolean =>
    direction.refine(point, scaled(1 - kept, stationarity), refinementGoal(point, setting.aim()));
  direction.correct(point, centring * point.mu, 1, kept);
  // Conjugate gradients leave a residual on purpose.
  const isInexact = oracle.isExplicit && !setting.mostProducts && (!refine() || direction.isShifted);
  if (isInexact && direction.becomePrecise())
    return direction.factorize(point) && takeStep(point, direction, setting, first, isCareful);
  let boundary = point.boundary(direction);
  if (isInexact && Math.min(boundary.primal, boundary.dual) < SHORT) {
    direction.centre(point, Math.max(centring, SHORT) * point.mu, 1, kept);
    refine();
    boundary = point.boundary(direction);
  }
  const lengths = stepLengths(boundary, muShare);
  // Until there is an answer, Y moves only so far that its residual stays below the worst error. x may still close the gap.
  if (direction.error > 0 && oracle.isLinear && setting.aim() === setting.tolerance)
    lengths.dual = Math.min(lengths.dual, mattering(point, setting.errors(point.residuals).worst) / direction.error);
  return point.advance(direction, lengths, first) !== undefined;
}

export function* primalDual(setting: Setting, variant: Variant = {}): Steps<MethodEnding> {
  const { isCareful = false } = variant;
  const { oracle } = setting;
  const point = new PrimalDualPoint(oracle, setting, variant);
  const direction = new Direction(oracle, systemOf(setting), variant);
  const candidate = candidates(oracle);
  if (!point.factorize()) return "no-progress";
  const first = point.distances();
  first.stationarity = Math.max(first.stationarity, 1);
  first.mismatch = Math.max(first.mismatch, 1);
  const stall = new Stall();
  const state = (point.isResumed && setting.resumed) || emptyState();
  const embedding = variant.isEmbedded && point.order > 0 ? new Embedding(point, direction, oracle, state) : undefined;
  if (!embedding) stall.least = [Infinity, first.mu, first.mismatch, first.stationarity];
  let remeasuredAt = Infinity;
  for (let k = 0; !stall.isStalled; k++) {
    // The run that was cut short has shown the point that this one resumes from.
    const isShown = k > 0 || !point.isResumed;
    const now = point.distances();
    const path = { weight: 1, ...NO_RULE, largestEigenvalue: now.mismatch };
    const snapshot = { x: point.x, equalities: point.equalities, multiplier: point.multiplier };
    const { residuals } = embedding ?? point;
    yield {
      ...candidate(snapshot, residuals, () => ({ ...point.state(), ...embedding?.state })),
      growth: embedding && 1 / embedding.tau,
      path: isShown ? { ...path, smoothing: now.mu, gradientNorm: now.stationarity } : undefined,
    };
    if (!(largest(point.x) < DIVERGED && Math.abs(point.residuals.dualObjective) < DIVERGED)) return "diverged";
    const { worst: error, complementarity } = setting.errors(residuals);
    const isEndGame = stall.least[0] < END_GAME * (setting.aim() / setting.tolerance);
    // The errors rise while an embedding moves to another scale, and its own μ falls.
    if (embedding)
      stall.note(error, complementarity > END_GAME * setting.aim() ? now.mu * embedding.tau ** 2 : Infinity);
    else if (isEndGame) stall.note(error);
    else stall.note(error, now.mu, now.mismatch, now.stationarity);
    if (point.mu < REMEASURING * remeasuredAt && (hasDrifted(point) || setting.aim() < setting.tolerance)) {
      remeasuredAt = point.mu;
      point.remeasure();
    }
    if (!direction.factorize(point)) break;
    const hasMoved =
      embedding?.step(first, refinementGoal(point, setting.aim())) ??
      takeStep(point, direction, setting, first, isCareful);
    if (!hasMoved) break;
    if (isCareful) point.relax(point.mu / LARGEST_IDLE_MULTIPLIER);
    yield "step";
  }
  // An earlier solution that is far from this one is a worse start than none.
  if (point.isWarm && stall.least[0] > END_GAME) return yield* primalDual({ ...setting, warm: undefined }, variant);
  return "no-progress";
}
