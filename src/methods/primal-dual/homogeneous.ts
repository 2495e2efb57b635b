// The homogeneous self-dual embedding (Xu, Hung and Ye; for a quadratic objective, Andersen and Ye), with every iterate
// divided by τ. That is an ordinary point z and one more number κ, and a direction d becomes δ = d − dτ·z:
//
//   δ lowers each residual by the share η + dτ, and aims at YδS + SδY = σμI − (1 + 2dτ)YS.
//
// The residuals fall in step with μ. So x and Y stay bounded where a side has no interior, and where there is no optimum
// they grow along a certificate. Where a side shows an interior, an ordinary step makes it feasible, and not only nearly so.

import { type Form, isExplicit } from "../../form/form.js";
import type { Oracle } from "../../oracle/oracle.js";
import { dot, scaled } from "../../vectors.js";
import type { Residuals } from "../../verdict/residuals.js";
import type { State } from "../method.js";
import type { Copy, Direction } from "./direction.js";
import { stepLengths } from "./lengths.js";
import type { Distances, PrimalDualPoint } from "./point.js";

/** A corrector that reaches under half as far as the predictor is found again with at least this σ, and no second-order term. */
const CAUTIOUS = 0.3;
/** The residuals fall as μ does, so an equality counts as met only at about its rounding. */
const MET = 1e-13;

/** On semidefinite blocks one length for both sides takes more steps, and loses digits where the optimum is not attained. */
export const suitsEmbedding = (form: Form): boolean => isExplicit(form) && form.blocks.length === 0;

/** dτ and δκ. */
interface Change {
  tau: number;
  kappa: number;
}

export class Embedding {
  tau: number;
  private kappa = 0;
  /** κ/μ, which an ordinary step leaves as it is. */
  private weight: number;
  /** Once both sides have shown an interior, there is an optimum, and every step is an ordinary one. */
  private hasEnded = false;
  /** Half of what δ gains for each unit of dτ, and what that does to the gap equation. */
  private readonly response: Copy;
  private slope = 0;

  constructor(
    private readonly point: PrimalDualPoint,
    private readonly direction: Direction,
    private readonly oracle: Oracle,
    { smoothing: tau, weight }: State,
  ) {
    this.tau = tau;
    this.weight = weight;
    this.response = direction.copy();
  }

  /** τ, and κ/μ. */
  get state(): Pick<State, "smoothing" | "weight"> {
    return { smoothing: this.tau, weight: this.weight };
  }

  /** The gap equation makes Y·R cancel Y·S in Y·G(x), though each is an error in both objectives. So this counts Y·S in full. */
  get residuals(): Residuals {
    const { residuals, mu, order } = this.point;
    return { ...residuals, complementarity: -Math.max(Math.abs(residuals.complementarity), mu * order) };
  }

  /** On a factored `direction`. `goal` is for the refinement. False where no step could be taken, and undefined where an ordinary one is due. */
  step(first: Distances, goal: number): boolean | undefined {
    const { point, direction } = this;
    const { cone } = this.oracle;
    if (this.hasEnded) return undefined;
    this.kappa = this.weight * point.mu;
    const mu = this.products / (point.order + 1);
    direction.predict(point, 0.5);
    direction.copy(this.response);
    this.slope = this.products - 2 * this.kappa + 2 * this.effect();
    direction.predict(point, 1);
    const inside = this.interiorSides();
    this.hasEnded = inside.primal && inside.dual;
    if (this.hasEnded || (inside.primal && point.mismatch !== undefined)) return undefined;

    const affine = this.complete(1, 0);
    const predicted = Math.min(1, this.reachOf(affine));
    const centring = (1 - predicted) ** 3;
    // The second-order term is that of d.
    cone.combine(1, direction.slack, affine.tau, point.slack, direction.slack);
    cone.combine(1, direction.multiplier, affine.tau, point.multiplier, direction.multiplier);
    direction.correct(point, centring * mu, 1 - centring);
    let change = this.complete(1 - centring, centring * mu - affine.tau * (affine.kappa + affine.tau * this.kappa));
    const refine = (): boolean =>
      direction.refine(point, scaled(direction.share, point.residuals.stationarity), goal, MET);
    if (!refine() && direction.becomePrecise()) return direction.factorize(point) && this.step(first, goal);
    let reach = this.reachOf(change);
    if (reach < predicted / 2) {
      const own = Math.max(centring, CAUTIOUS);
      direction.centre(point, own * mu, 1 - own);
      change = this.complete(1 - own, own * mu);
      refine();
      reach = this.reachOf(change);
    }

    const length = stepLengths({ primal: reach, dual: reach }, 1 - predicted).primal;
    const along = length / (1 + length * change.tau);
    const taken = point.advance(direction, { primal: along, dual: along }, first)?.primal;
    if (taken === undefined) return false;
    this.weight = (this.kappa + taken * change.kappa) / point.mu;
    this.tau /= 1 - taken * change.tau;
    return true;
  }

  private get products(): number {
    return this.point.mu * this.point.order + this.kappa;
  }

  /** Whether removing the residuals at a constant YS stays inside. The predictor less the response goes half of that way. */
  private interiorSides(): Record<"primal" | "dual", boolean> {
    const { point, direction, response } = this;
    direction.include(point, -1, response);
    const { primal, dual } = point.boundary(direction);
    direction.include(point, 1, response);
    return { primal: primal > 2, dual: dual > 2 };
  }

  /**
   * The gap equation is κ + Y·S + xᵀr − Y·R − λᵀe = 0, for the residuals r, R and e. This is its change along the direction,
   * but for that of κ and of the residuals. Unlike the change of the objectives, it has no large terms to cancel.
   */
  private effect(): number {
    const { point, direction } = this;
    const { cone, equalities } = this.oracle;
    return (
      cone.dot(point.multiplier, direction.slack) +
      cone.dot(point.slack, direction.multiplier) +
      dot(direction.step.x, point.residuals.stationarity) -
      (point.mismatch === undefined ? 0 : cone.dot(direction.multiplier, point.mismatch)) -
      dot(direction.step.equalities, equalities.apply(point.x, 1))
    );
  }

  /** Adds the part of dτ to a direction that removes the share η of the residuals, where τκ aims at `target`. */
  private complete(share: number, target: number): Change {
    const tau = -(target - this.kappa + this.effect() + share * this.products) / this.slope;
    this.direction.include(this.point, 2 * tau, this.response);
    return { tau, kappa: target - (1 + 2 * tau) * this.kappa };
  }

  /** The step along d that reaches the boundary. One of α along d is one of α/(1 + α·dτ) along δ. */
  private reachOf({ tau, kappa }: Change): number {
    const { primal, dual } = this.point.boundary(this.direction);
    return 1 / Math.max(0, Math.max(1 / primal, 1 / dual, -kappa / this.kappa) - tau);
  }
}
