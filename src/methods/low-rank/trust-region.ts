// The Riemannian trust-region method of Absil, Baker and Gallivan, with Steihaug and Toint's conjugate gradients.

import { indices } from "../../vectors.js";
import { SparseOperator } from "../../wasm/low-rank.js";
import type { Pointer } from "../../wasm/workspace.js";
import type { Steps } from "../method.js";
import { preconditionerAt } from "./diagonals.js";
import type { FactorMinimizer, Lagrangian, Position } from "./lagrangian.js";

/** A subproblem ends once its gradient is this share of the Lagrangian's `updateNorm`, or has fallen by that factor. */
export const UPDATE_SHARE = 0.15;
const REDUCTION = 0.03;
/** A subproblem that needs more steps than this has too large a penalty. */
const MOST_STEPS = 30;
/** A step's residual may be this share of its gradient. */
const FORCING = 0.2;
/** For one step. The point has moved by then. */
const MOST_PRODUCTS = 500;
/** A step that runs into the kink of a bound is halved, at most so often, rather than found anew in a smaller region. */
const MOST_CUTS = 8;
/** Values that differ by less than this share are equal but for rounding. */
const NOISE = 1e3 * Number.EPSILON;
/**
 * The actual fall over the model's. A step is halved until that is `enough`; the radius shrinks where the whole step's
 * is `poor`, and grows where it is `good`.
 */
const AGREEMENT = { enough: 0.1, poor: 0.25, good: 0.75 };

interface ModelStep {
  /** The fall of the Lagrangian that the model predicts. */
  fall: number;
  /** In the norm of the preconditioner. */
  length: number;
}

/** Writes to `step` a rough minimiser of the quadratic model within the radius. */
function* truncatedStep(
  lagrangian: Lagrangian,
  at: Position,
  radius: number,
  goal: number,
  step: Pointer,
): Steps<ModelStep> {
  const { operators, rank, length } = lagrangian;
  const { workspace, size } = operators;
  const { kernels } = workspace;
  const preconditioner = new SparseOperator(workspace, {
    count: size,
    start: indices(size + 1),
    column: indices(size),
    value: preconditionerAt(lagrangian, at),
  });
  const [residual, image, direction] = [0, 1, 2].map(() => operators.tall(rank));
  kernels.scaleInto(length, -1, at.gradient, residual);
  preconditioner.times(rank, residual, 0, direction);
  // rᵀM⁻¹r for the preconditioner M.
  let residualSquare = kernels.dot(length, residual, direction);
  // The products of the step and the direction in the norm of the preconditioner, and the model's fall.
  let stepSquare = 0;
  let across = 0;
  let directionSquare = residualSquare;
  let fall = 0;
  for (let products = 0; products < MOST_PRODUCTS && residualSquare > 0; products++) {
    lagrangian.hessianTimes(at, direction, image);
    const curvature = kernels.dot(length, direction, image);
    const toEdge = (Math.sqrt(across ** 2 + directionSquare * (radius ** 2 - stepSquare)) - across) / directionSquare;
    const share = curvature > 0 ? Math.min(residualSquare / curvature, toEdge) : toEdge;
    kernels.axpy(length, share, direction, step);
    fall += share * (2 * residualSquare - share * curvature);
    if (share === toEdge) return { fall, length: radius };
    stepSquare += share * (2 * across + share * directionSquare);
    kernels.axpy(length, -share, image, residual);
    if (kernels.dot(length, residual, residual) <= goal ** 2) break;
    preconditioner.times(rank, residual, 0, image);
    const nextSquare = kernels.dot(length, residual, image);
    const ratio = nextSquare / residualSquare;
    kernels.coneCombine(length, 1, image, ratio, direction, direction);
    across = ratio * (across + share * directionSquare);
    directionSquare = nextSquare + ratio ** 2 * directionSquare;
    residualSquare = nextSquare;
    yield "pause";
  }
  return { fall, length: Math.sqrt(stepSquare) };
}

/** The factor's norm in the preconditioner's metric. */
function sizeOf(lagrangian: Lagrangian, at: Position): number {
  const inverses = preconditionerAt(lagrangian, at);
  return Math.sqrt(inverses.reduce((total, inverse, i) => total + lagrangian.rowSquare(at, i) / inverse, 0));
}

export class TrustRegion implements FactorMinimizer {
  /** The radius, as a share of the factor's own norm. */
  restraint = 0.1;

  *minimize(lagrangian: Lagrangian, start: Position, mostProducts: number): Steps<Position> {
    let at = start;
    let trial = lagrangian.position();
    const least = REDUCTION * lagrangian.gradientNorm(at);
    const size = sizeOf(lagrangian, at);
    for (let steps = 0; steps < MOST_STEPS && least > 0; steps++) {
      const residual = Math.max(least / 2, FORCING * lagrangian.gradientNorm(at));
      if (yield* lagrangian.operators.workspace.scopedSteps(this.step(lagrangian, at, size, residual, trial)))
        [at, trial] = [trial, at];
      yield "step";
      if (lagrangian.products >= mostProducts) break;
      if (lagrangian.gradientNorm(at) <= Math.max(least, UPDATE_SHARE * lagrangian.updateNorm(at))) break;
    }
    return at;
  }

  /** Returns whether `trial` is a lower point. */
  private *step(lagrangian: Lagrangian, at: Position, size: number, residual: number, trial: Position): Steps<boolean> {
    const { operators, rank, length } = lagrangian;
    const step = operators.tall(rank);
    const model = yield* truncatedStep(lagrangian, at, this.restraint * size, residual, step);
    const noise = NOISE * (Math.abs(at.value) + size ** 2);
    const agreementAt = (share: number): number => {
      operators.workspace.kernels.coneCombine(length, 1, at.factor, share, step, trial.factor);
      lagrangian.evaluate(trial);
      return (at.value - trial.value + noise) / (share * model.fall + noise);
    };
    const whole = agreementAt(1);
    let share = 1;
    let agreement = whole;
    for (let cuts = 0; cuts < MOST_CUTS && !(agreement > AGREEMENT.enough); cuts++) {
      share /= 2;
      agreement = agreementAt(share);
    }
    const taken = model.length / size;
    if (!(whole > AGREEMENT.poor)) this.restraint = (share < 0.5 ? 0.25 : 0.5) * taken || this.restraint;
    else if (whole > AGREEMENT.good) this.restraint = Math.min(1, Math.max(this.restraint, 2 * taken));
    return agreement > 0;
  }
}
