// Newton's equations for ∇f + DGᵗY + Eᵀλ = 0, G(x) + S = 0, Ex = b and YS = μI, with dY made symmetric (the direction
// of Helmberg, Kojima and Monteiro). With R = G(x) + S:
//   dS = −R − DG dx,   dY = sym(S⁻¹(T + DG dx · Y)) − Y,   T = μI + RY − (the predictor's dS·dY).
import { newtonSystem } from "../program/newton.js";
import type { Point, Program } from "../program/program.js";
import { addTo, dot, norm, scaled } from "../vectors.js";
import type { ConeMatrix } from "../wasm/cone.js";
import type { NewtonStep, NewtonSystem } from "../wasm/newton-system.js";

/** Each round costs two matrix products, and one that has not worked by then will not. */
const MOST_REFINEMENTS = 4;

export interface Linearization extends Point {
  slackFactor: ConeMatrix;
  /** R, or undefined where it is zero. */
  mismatch: ConeMatrix | undefined;
  gradient: Float64Array;
}

export class Direction {
  readonly slack: ConeMatrix;
  readonly multiplier: ConeMatrix;
  step: NewtonStep = { x: new Float64Array(0), equalities: new Float64Array(0) };
  private readonly system: NewtonSystem;
  private readonly inverse: ConeMatrix;
  private readonly target: ConeMatrix;
  private readonly work: ConeMatrix;

  constructor(private readonly program: Program) {
    const { cone } = program;
    this.system = newtonSystem(program);
    this.slack = cone.matrix();
    this.multiplier = cone.matrix();
    this.inverse = cone.matrix();
    this.target = cone.matrix();
    this.work = cone.matrix();
  }

  /** False where the Newton matrix is not finite. */
  factorize(at: Linearization): boolean {
    const { program, system } = this;
    program.cone.invert(at.slackFactor, this.inverse);
    system.matrix.clear();
    program.operator.addProducts(system.matrix, 1, this.inverse, at.multiplier);
    program.addCurvature(system.matrix, at.x, at.multiplier);
    return system.factorize();
  }

  /** Aims at μ = 0. */
  predict(at: Linearization): void {
    this.program.cone.clear(this.target);
    this.solve(at, at.mismatch !== undefined);
  }

  /** Aims at `mu`, allowing for `share` of the predictor's second-order term. */
  correct(at: Linearization, mu: number, share: number): void {
    const { cone } = this.program;
    cone.multiply(-share, this.slack, this.multiplier, 0, this.target);
    cone.addDiagonal(this.target, mu);
    this.solve(at, true);
  }

  /**
   * Corrects the direction until a full step leaves a stationarity residual of at most `goal`, or that stops falling.
   * The residual comes from dY itself, so this also removes the rounding of dY and any shift of the Newton matrix.
   */
  refine(at: Linearization, stationarity: Float64Array, goal: number): void {
    const { program, work, target } = this;
    const { cone, operator } = program;
    const residual = addTo(this.effectOf(this.step, this.multiplier), 1, stationarity);
    for (let round = 0, size = norm(residual); round < MOST_REFINEMENTS && size > goal; round++) {
      const change = this.system.solve(scaled(-1, residual));
      operator.apply(change.x, 0, work);
      cone.multiply(1, work, at.multiplier, 0, target);
      cone.multiply(1, this.inverse, target, 0, work);
      cone.symmetrize(work);
      const effect = this.effectOf(change, work);
      const length = -dot(residual, effect) / dot(effect, effect);
      const smaller = norm(addTo(residual, length, effect));
      if (!(smaller < 0.9 * size)) return;
      size = smaller;
      addTo(this.step.x, length, change.x);
      addTo(this.step.equalities, length, change.equalities);
      cone.combine(1, this.multiplier, length, work, this.multiplier);
      operator.apply(change.x, 0, work);
      cone.combine(1, this.slack, -length, work, this.slack);
    }
  }

  /** What a step adds to the stationarity residual. */
  private effectOf(step: NewtonStep, multiplier: ConeMatrix): Float64Array {
    const { program } = this;
    const effect = program.operator.adjoint(multiplier).subarray(0, program.variables);
    return program.addEqualityAdjoint(step.equalities, program.addQuadraticTimes(step.x, effect));
  }

  private solve(at: Linearization, hasTarget: boolean): void {
    const { program, slack, multiplier, target, inverse } = this;
    const { cone, operator } = program;
    if (at.mismatch !== undefined) cone.multiply(1, at.mismatch, at.multiplier, 1, target);
    const gradient = program.addEqualityAdjoint(at.equalities, at.gradient.slice());
    if (hasTarget) addTo(gradient, 1, operator.adjointOfProduct(inverse, target));
    const mismatch = at.equalities.length > 0 ? scaled(-1, program.equalities.apply(at.x, 1)) : at.equalities;
    this.step = this.system.solve(scaled(-1, gradient), mismatch);
    operator.apply(scaled(-1, this.step.x), 0, slack);
    cone.multiply(-1, slack, at.multiplier, 1, target);
    if (at.mismatch !== undefined) cone.combine(1, slack, -1, at.mismatch, slack);
    cone.multiply(1, inverse, target, 0, multiplier);
    cone.symmetrize(multiplier);
    cone.combine(1, multiplier, -1, at.multiplier, multiplier);
  }
}
