import type { Parameters, Smooth } from "../descent/minimizer.js";
import type { Point, Program } from "../program/program.js";
import { addTo, dot, largest, product, scaled, sum } from "../vectors.js";
import type { ConeMatrix } from "../wasm/cone.js";
import type { Factor } from "../wasm/factor.js";
import type { NewtonStep } from "../wasm/newton-system.js";
import { searchAffine, searchAlong } from "../wasm/spectral.js";
import { type SpectralFunction, spectralFunction } from "./spectral-function.js";
import type { Penalty } from "./theta.js";

/** How many roundings a value of φ is allowed. */
const ROUNDINGS = 4;
/** Damping follows the mean multiplier, but that underflows when θ1 or θ6 is far inside the feasible set. */
const SMALLEST_MULTIPLIER = 1e-2;

/**
 * Where (A1) fails and the set of solutions is unbounded, φ falls for ever along it. Once x has passed a radius,
 * ½r‖x‖²/radius² is added to φ. It vanishes with r, and the stopping rule is still tested on φ without it. A logarithm
 * pulls x out much harder than a θ that is bounded below, so its radius is the smaller.
 */
const LOGARITHM_RADIUS = 1e4;
const BOUNDED_RADIUS = 1e7;

/** φ(x) = f(x) + w·r·Ψθ(G(x)/r) at one point: (3.3) where w = α(r)/r, and ψ_k of section 5 where w = β. */
export class Subproblem implements Smooth {
  parameters: Parameters = { smoothing: 1, weight: 1 };
  x: Float64Array;
  equalities: Float64Array;
  objective = 0;
  objectiveGradient: Float64Array;
  value = 0;
  gradient: Float64Array;
  noise = 0;
  /** The mean share of the duality gap that one eigenvalue has. It is r for θ4. */
  gapUnit = 0;
  /** Y of (4.3) and (5.15). */
  readonly multiplier: ConeMatrix;
  /** G at the last point that was evaluated. */
  readonly constraint: ConeMatrix;
  private readonly argument: ConeMatrix;
  private readonly work: ConeMatrix;
  private readonly radius: number;
  private isAnchored = false;
  private trial: { direction: Float64Array; length: number; x: Float64Array } | undefined;
  private last: { x: Float64Array; parameters: Parameters; objective: number; value: number } | undefined;

  /** With a `shift`, Ψθ is taken of G(x)/r + shift. */
  constructor(
    readonly program: Program,
    private readonly penalty: Penalty,
    private readonly psi: SpectralFunction = spectralFunction(program.cone, penalty),
    private readonly shift?: ConeMatrix,
  ) {
    const { cone } = program;
    this.x = this.gradient = this.objectiveGradient = new Float64Array(program.variables);
    this.equalities = new Float64Array(program.equalities.count);
    this.multiplier = cone.matrix();
    this.constraint = cone.matrix();
    this.argument = cone.matrix();
    this.work = cone.matrix();
    this.radius = shift !== undefined ? Infinity : penalty.isLogarithmic ? LOGARITHM_RADIUS : BOUNDED_RADIUS;
  }

  /** φ(x), or Infinity outside its domain. Until the next `moveTo`, only the public numbers and Y are still valid. */
  valueAt(x: Float64Array, parameters: Parameters): number {
    const { smoothing, weight } = parameters;
    const objective = this.program.evaluate(x, this.constraint);
    const { cone } = this.program;
    if (this.shift === undefined) cone.scale(1 / smoothing, this.constraint, this.argument);
    else cone.combine(1 / smoothing, this.constraint, 1, this.shift, this.argument);
    const psi = objective === Infinity ? objective : this.psi.value(this.argument);
    const value = objective + weight * smoothing * psi + 0.5 * this.pull(parameters) * dot(x, x);
    this.last = { x, parameters, objective, value };
    return value;
  }

  /** False, with the point unchanged, outside the domain. */
  moveTo(x: Float64Array, parameters: Parameters): boolean {
    const { program, multiplier } = this;
    const { cone } = program;
    if (!this.isAnchored && largest(x) > this.radius) [this.isAnchored, this.last] = [true, undefined];
    if (this.last?.x !== x || this.last.parameters !== parameters) this.valueAt(x, parameters);
    const { objective, value } = this.last as NonNullable<typeof this.last>;
    this.last = undefined;
    if (!Number.isFinite(value)) return false;
    Object.assign(this, { x, parameters, objective, value });
    const { smoothing, weight } = parameters;
    this.gapUnit = (weight * smoothing * this.psi.gradient(multiplier)) / Math.max(1, cone.order);
    cone.scale(weight, multiplier, multiplier);
    this.objectiveGradient = program.linearize(x);
    this.gradient = addTo(this.objectiveGradient.slice(), 1, program.operator.adjoint(multiplier));
    const constraintSize = cone.trace(multiplier) * (1 + cone.largestEntry(this.constraint));
    const objectiveSize = Math.abs(objective) + largest(product(x, this.objectiveGradient));
    this.noise = ROUNDINGS * Number.EPSILON * (objectiveSize + Math.abs(value) + constraintSize);
    return true;
  }

  /** η of (3.6): ∇φ, less what the equalities' multipliers take of it. */
  stationarity(): Float64Array {
    return this.program.addEqualityAdjoint(this.equalities, this.gradient.slice());
  }

  residual(): Float64Array {
    return addTo(this.stationarity(), this.pull(this.parameters), this.x);
  }

  /** x + length·direction: the same array as last time for the same arguments, so that its value is not computed again. */
  along(direction: Float64Array, length: number): Float64Array {
    if (this.trial?.direction !== direction || this.trial.length !== length)
      this.trial = { direction, length, x: sum(this.x, length, direction) };
    return this.trial.x;
  }

  /** A length along `direction` that lowers φ, or 0. The equalities' term is included, as they hold only to rounding. */
  search(direction: Float64Array): number {
    const { program, parameters, x, value, work } = this;
    const { source } = this.penalty;
    const slope = dot(direction, this.residual());
    if (!(slope < 0)) return 0;
    const pull = this.pull(parameters);
    const drift = slope - dot(direction, this.gradient) - pull * dot(direction, x);
    if (!program.isExplicit || typeof source !== "number") {
      const change = (step: number): number =>
        this.valueAt(this.along(direction, step), parameters) - value + step * drift;
      return searchAlong(program.cone, { slope, noise: this.noise }, change);
    }
    const unit = parameters.weight * parameters.smoothing;
    program.operator.apply(scaled(1 / parameters.smoothing, direction), 0, work);
    return searchAffine(program.cone, source, this.argument, work, {
      linear: (dot(direction, this.objectiveGradient) + drift + pull * dot(direction, x)) / unit,
      quadratic: dot(direction, program.addQuadraticTimes(direction, scaled(pull, direction))) / unit,
      slope: slope / unit,
      noise: this.noise / unit,
    });
  }

  addHessian(matrix: Factor, damping: number): void {
    const { program, multiplier } = this;
    const { smoothing, weight } = this.parameters;
    const typical = Math.max(program.cone.trace(multiplier) / Math.max(1, program.cone.order), SMALLEST_MULTIPLIER);
    this.psi.addHessian?.(program.operator, matrix, weight / smoothing, (damping * typical) / weight);
    program.addCurvature(matrix, this.x, multiplier);
    matrix.addIdentity(this.pull(this.parameters));
  }

  /** ∇²φ·h, for the programs that `addCurvatureTimes` serves. */
  hessianTimes(h: Float64Array): Float64Array {
    const { program, work } = this;
    program.operator.apply(scaled(this.parameters.weight / this.parameters.smoothing, h), 0, work);
    this.psi.hessianTimes(work, work);
    return program.addCurvatureTimes(h, this.multiplier, program.operator.adjoint(work).subarray(0, program.variables));
  }

  /** −r·∂∇φ/∂r and −w·∂∇φ/∂w, after `addHessian`. */
  sensitivities(): { smoothing: Float64Array; weight: Float64Array } {
    const { program, work } = this;
    this.psi.hessianTimes(this.argument, work);
    return {
      smoothing: addTo(
        scaled(-this.pull(this.parameters), this.x),
        this.parameters.weight,
        program.operator.adjoint(work),
      ),
      weight: sum(this.objectiveGradient, -1, this.gradient),
    };
  }

  /**
   * The end of a Newton step, with (4.3) linearised along it. That Y is stationary to rounding, where (4.3) itself
   * magnifies the error of x by 1/r. Needs `addHessian` first.
   */
  corrected(step: NewtonStep): Point {
    const { program, work } = this;
    program.operator.apply(step.x, 0, work);
    this.psi.hessianTimes(work, work);
    program.cone.combine(1, this.multiplier, this.parameters.weight / this.parameters.smoothing, work, work);
    return { x: sum(this.x, 1, step.x), equalities: sum(this.equalities, 1, step.equalities), multiplier: work };
  }

  private pull({ smoothing }: Parameters): number {
    return this.isAnchored ? smoothing / this.radius ** 2 : 0;
  }
}
