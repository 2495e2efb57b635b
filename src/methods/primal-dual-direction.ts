// Newton's equations for ∇f + DGᵗY + Eᵀλ = 0, G(x) + S = 0, Ex = b and YS = μI, with dY made symmetric (the direction
// of Helmberg, Kojima and Monteiro). With R = G(x) + S:
//   dS = −R − DG dx,   dY = sym(S⁻¹(T + DG dx · Y)) − Y,   T = μI + RY − (the predictor's dS·dY).
import type { Program } from "../program/program.js";
import { addTo, norm, scaled } from "../vectors.js";
import type { ConeMatrix } from "../wasm/cone.js";
import type { NewtonStep } from "../wasm/newton-system.js";
import { type Linearization, type Metric, ordinaryMetric, preciseFlops, preciseMetric } from "./primal-dual-metric.js";

/** Each round costs two matrix products, and gains several digits if it works at all. */
const MOST_REFINEMENTS = 6;

/** The precise metric uses no sparsity, so it is kept for problems where an iteration then takes a few milliseconds. */
const AFFORDABLE_FLOPS = 5e7;

export class Direction {
  /** dS, dY, and dx with dλ. */
  readonly slack: ConeMatrix;
  readonly multiplier: ConeMatrix;
  step: NewtonStep = { x: new Float64Array(0), equalities: new Float64Array(0) };
  private isPrecise = false;
  private metric: Metric;
  private readonly work: ConeMatrix;

  constructor(private readonly program: Program) {
    const { cone } = program;
    this.slack = cone.matrix();
    this.multiplier = cone.matrix();
    this.work = cone.matrix();
    this.metric = ordinaryMetric(program);
  }

  /** Whether the last Newton matrix was singular to rounding. */
  get isShifted(): boolean {
    return this.metric.system.matrix.shift > 0;
  }

  /** From the next factorisation on, trades speed for digits. False where that is done, or not to be had. */
  becomePrecise(): boolean {
    if (this.isPrecise || !this.program.isLinear || preciseFlops(this.program) > AFFORDABLE_FLOPS) return false;
    this.metric = preciseMetric(this.program);
    this.isPrecise = true;
    return true;
  }

  /** False where the Newton matrix is not finite. */
  factorize(at: Linearization): boolean {
    return this.metric.factorize(at);
  }

  /** Aims at μ = 0. */
  predict(at: Linearization): void {
    this.solve(at, addTo(this.metric.aim(at, 0), 1, at.gradient));
  }

  /** Aims at `mu`, allowing for the predictor's second-order term, as if the objective had that gradient. */
  correct(at: Linearization, mu: number, gradient: Float64Array): void {
    this.solve(at, addTo(this.metric.aim(at, mu, { x: this.step.x, multiplier: this.multiplier }), 1, gradient));
  }

  /**
   * Corrects the direction until a full step leaves at most `goal` of the stationarity residual, and says whether it
   * got there. The residual comes from dY itself, so this removes the rounding of dY as well as that of the solve.
   */
  refine(at: Linearization, stationarity: Float64Array, goal: number): boolean {
    const { program, work, metric } = this;
    const { cone, operator } = program;
    const residual = addTo(this.effectOf(this.step, this.multiplier), 1, stationarity);
    let size = norm(residual);
    for (let round = 0; round < MOST_REFINEMENTS && size > goal; round++) {
      const change = metric.system.solve(scaled(-1, residual));
      metric.finish(at, change.x, work);
      const smaller = norm(addTo(residual, 1, this.effectOf(change, work)));
      if (!(smaller < 0.9 * size)) break;
      size = smaller;
      addTo(this.step.x, 1, change.x);
      addTo(this.step.equalities, 1, change.equalities);
      cone.combine(1, this.multiplier, 1, work, this.multiplier);
      operator.apply(change.x, 0, work);
      cone.combine(1, this.slack, -1, work, this.slack);
    }
    return size <= goal;
  }

  /** What a step adds to the stationarity residual. */
  private effectOf(step: NewtonStep, multiplier: ConeMatrix): Float64Array {
    const { program } = this;
    const effect = program.operator.adjoint(multiplier).subarray(0, program.variables);
    return program.addEqualityAdjoint(step.equalities, program.addQuadraticTimes(step.x, effect));
  }

  private solve(at: Linearization, gradient: Float64Array): void {
    const { program, slack, multiplier, metric } = this;
    const { cone, operator } = program;
    const mismatch = at.equalities.length > 0 ? scaled(-1, program.equalities.apply(at.x, 1)) : at.equalities;
    this.step = metric.system.solve(scaled(-1, program.addEqualityAdjoint(at.equalities, gradient)), mismatch);
    metric.finish(at, this.step.x, multiplier);
    cone.combine(1, multiplier, -1, at.multiplier, multiplier);
    operator.apply(scaled(-1, this.step.x), 0, slack);
    if (at.mismatch !== undefined) cone.combine(1, slack, -1, at.mismatch, slack);
  }
}
