import { QUADRATIC } from "../../cones/theta.js";
import { conjugateGradient, type ImplicitSystem } from "../../descent/conjugate-gradient.js";
import { type Form, squaredNorms } from "../../form/form.js";
import { projection } from "../../newton/choice.js";
import { Stall } from "../../stall.js";
import { addTo, largest, norm, product, scaled, sum } from "../../vectors.js";
import { type Residuals, residualsOf } from "../../verdict/residuals.js";
import type { ConeElement } from "../../wasm/elements.js";
import { candidates, DIVERGED, type Ending, pointOf, type Setting, type State, type Steps } from "../method.js";
import { Subproblem } from "../paper/subproblem.js";

/** r_0, as a share of the ratio of the slack's size to the multiplier's, at which the two weigh the same in G/r + Y. */
const FIRST_SMOOTHING = 0.1;
/** r falls by this factor after a subproblem that took few steps and did not halve the violation. */
const FALL = 0.3;
const EASY_STEPS = 8;
/** A subproblem ends when its gradient is at most this many times the change that it makes to Y, both relative. */
const INNER_SHARE = 5;
const MOST_INNER_STEPS = 20;
/** Conjugate gradients lower the gradient by this factor, in at most this many products. */
const FORCING = 0.1;
const MOST_PRODUCTS = 200;
/** The Hessian is singular where few eigenvalues are active, so this share of the gradient's size is added to it. */
const DAMPING = 1e-2;
const MOST_DAMPING = 1e-3;
/** The eigendecompositions of a line search take as long as this many products. */
const PRODUCTS_PER_SEARCH = 15;
/** The share of its budget that the method may spend before it has to show a digit. */
const GRACE = 0.15;

/** ‖A_j‖² for each j: the Hessian's diagonal where every eigenvalue is active. */
function coefficientSquares({ variables, inequalities, blocks, maps }: Form): Float64Array {
  const squares = new Float64Array(variables);
  for (let k = 0; k < inequalities.start[inequalities.count]; k++)
    squares[inequalities.column[k]] += inequalities.value[k] ** 2;
  for (const block of [...blocks, ...maps.flatMap((map) => (map.kind === "square" ? [map.argument, map.rest] : []))]) {
    const ofBlock = squaredNorms(block);
    for (let i = 0; i < block.variables.length; i++) squares[block.variables[i]] += ofBlock[i + 1];
  }
  return squares.map((square) => square || 1);
}

class ShiftedPath {
  products = 0;
  readonly phi: Subproblem;
  readonly shift: ConeElement;
  /** The Frobenius norm of the constant, and the norm of the cost where each coefficient has norm 1. */
  readonly constantSize: number;
  readonly costSize: number;
  private readonly work: ConeElement;
  private readonly squares: Float64Array;
  private readonly precondition: ReturnType<typeof projection>;

  constructor(private readonly setting: Setting) {
    const { oracle } = setting;
    [this.shift, this.work] = [oracle.cone.element(), oracle.cone.element()];
    this.phi = new Subproblem(oracle, QUADRATIC, this.shift);
    this.squares = coefficientSquares(oracle.form);
    this.precondition = projection(oracle.workspace, oracle.form, this.squares);
    oracle.evaluate(new Float64Array(oracle.variables), this.work);
    this.constantSize = 1 + Math.sqrt(oracle.cone.dot(this.work, this.work));
    this.costSize = this.weightedNorm(oracle.form.objective.linear) || 1;
  }

  weightedNorm(gradient: Float64Array): number {
    return Math.sqrt(gradient.reduce((total, entry, j) => total + (entry * entry) / this.squares[j], 0));
  }

  /** The setting's x on the equalities, with the earlier multiplier as the shift. */
  begin(): boolean {
    const { oracle, x, warm, resumed } = this.setting;
    const earlier = pointOf(oracle, resumed, this.shift) && resumed;
    if (warm && !earlier) oracle.writeSolution(warm, this.shift);
    const move = this.precondition(new Float64Array(x.length), scaled(-1, oracle.equalities.apply(x, 1)));
    return this.phi.moveTo(sum(x, 1, move.x), {
      smoothing: earlier?.smoothing ?? (FIRST_SMOOTHING * this.constantSize) / this.costSize,
      weight: 1,
    });
  }

  state(): State {
    const { x, equalities, parameters, multiplier } = this.phi;
    return {
      ...parameters,
      x,
      equalities,
      multiplier: this.setting.oracle.cone.entries(multiplier).slice(),
      shift: 0,
    };
  }

  /** G(x) ⪯ r(Y⁺ − Y), which bounds the violation without another eigendecomposition. */
  residuals(isExact: boolean): Residuals {
    const { phi, work } = this;
    const { oracle } = this.setting;
    const { cone } = oracle;
    phi.equalities = sum(phi.equalities, 1, this.precondition(scaled(-1, phi.residual())).equalities);
    cone.combine(1, phi.multiplier, -1, this.shift, work);
    return residualsOf(oracle, phi, {
      objective: phi.objective,
      gradient: phi.objectiveGradient,
      coneProduct: cone.dot(phi.constraint, phi.multiplier),
      coneViolation: isExact
        ? Math.max(0, cone.largestEigenvalue(phi.constraint))
        : phi.parameters.smoothing * Math.sqrt(cone.dot(work, work)),
      multiplierViolation: 0,
    });
  }

  /** One Newton step by conjugate gradients. False where it lowers φ no more. */
  step(): boolean {
    const { phi, squares } = this;
    const { oracle } = this.setting;
    const residual = phi.residual();
    const size = norm(residual);
    const damping =
      Math.min(MOST_DAMPING, (DAMPING * this.weightedNorm(residual)) / this.costSize) / phi.parameters.smoothing;
    const system: ImplicitSystem = {
      times: (h) => addTo(phi.hessianTimes(h), damping, product(h, squares)),
      precondition: this.precondition,
      addEqualityAdjoint: (multipliers, out) => oracle.addEqualityAdjoint(multipliers, out),
    };
    const { x: direction, products } = conjugateGradient(system, scaled(-1, residual), FORCING * size, MOST_PRODUCTS);
    this.products += products + PRODUCTS_PER_SEARCH;
    const { x, parameters } = phi;
    const length = phi.search(direction);
    if (length > 0 && phi.moveTo(phi.along(direction, length), parameters)) return true;
    phi.moveTo(x, parameters);
    return false;
  }
}

/** The products that may have been spent on reaching that error, if the rest of the way is to fit in the budget. */
function allowance(budget: number, error: number, tolerance: number): number {
  const done = Math.max(0, Math.log(Math.min(1, error)) / Math.log(Math.min(0.1, tolerance)));
  return budget * (GRACE + (1 - GRACE) * done);
}

/**
 * For a quadratic f, and constraints that are affine or squares. A direct method takes as long as `budget` products of
 * the Hessian with a vector. Where that is finite, this one gives way as soon as it stalls or falls behind.
 */
export function* matrixFree(setting: Setting, budget: number): Steps<Ending> {
  const { oracle, errors } = setting;
  const path = new ShiftedPath(setting);
  const { phi } = path;
  const candidate = candidates(oracle);
  if (!path.begin()) return "no-progress";
  // Its steps are cheap and its convergence linear, so only halving the error counts as progress.
  const stall = new Stall(undefined, 0.5);
  const isAhead = (): boolean => path.products < allowance(budget, stall.least[0] ?? 1, setting.tolerance);
  for (let last = Infinity; isAhead() && !(stall.isStalled && budget < Infinity); ) {
    let [violation, steps] = [Infinity, 0];
    for (; steps <= MOST_INNER_STEPS && isAhead(); steps++) {
      const now = path.residuals(false);
      violation = now.infeasibility / path.constantSize;
      const { stationarity, gap } = errors(now);
      const isSolved =
        path.weightedNorm(now.stationarity) / path.costSize <= INNER_SHARE * violation ||
        Math.max(stationarity, gap) <= 0.3 * setting.aim();
      if ((steps > 0 && isSolved) || !path.step()) break;
      yield "step";
    }
    const residuals = path.residuals(true);
    const { smoothing } = phi.parameters;
    const point = { x: phi.x, equalities: phi.equalities, multiplier: phi.multiplier };
    const gradientNorm = norm(residuals.stationarity);
    const limits = { epsilon: Infinity, gamma: Infinity, largestEigenvalue: residuals.infeasibility };
    yield {
      ...candidate(point, residuals, () => path.state()),
      path: { ...limits, smoothing, weight: 1, gradientNorm },
    };
    if (!(largest(phi.x) < DIVERGED && Math.abs(residuals.dualObjective) < DIVERGED)) return "diverged";
    stall.note(errors(residuals).worst);
    const isSlow = violation > 0.5 * last && steps <= EASY_STEPS;
    last = violation;
    oracle.cone.scale(1, phi.multiplier, path.shift);
    if (!phi.moveTo(phi.x, { smoothing: isSlow ? FALL * smoothing : smoothing, weight: 1 })) break;
  }
  return "no-progress";
}
