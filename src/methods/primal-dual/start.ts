// Where the primal-dual method begins: a slack S and a multiplier Y, both positive definite.
import type { Solution } from "../../problem/form.js";
import type { Point, Program } from "../../program/program.js";
import { largest, norm } from "../../vectors.js";
import { residualsOf } from "../../verdict/residuals.js";
import type { ConeMatrix } from "../../wasm/cone.js";
import { pointOf, type State } from "../method.js";

export interface Pair {
  slack: ConeMatrix;
  multiplier: ConeMatrix;
  /** G(x) + S. It holds G(x) when a start is asked for. */
  mismatch: ConeMatrix;
}

/**
 * A start that is too large costs an iteration or two, and one that is too small can cost the solve. Where one side
 * has no interior, the other stays about as large as it began: that helps x to an optimum at infinity, but costs Y digits.
 */
const SMALLEST_SLACK = 3000;
const SMALLEST_MULTIPLIER = 30;
/** A long step along a curved function misleads, so such problems start nearer. */
const SMALLEST_CURVED_START = 3;

/** √μ of a warm start is at least its residuals, and at least this share of the root of its own μ. */
const WARM_MARGIN = 0.5;
/** With a √μ above this, on scaled data, a cold start is the surer one. */
const FARTHEST_WARM = 0.5;

/** Y = ξI, large enough to balance the gradient, and S = ρI − G(x), so that the mismatch is diagonal. */
export function coldStart(program: Program, gradient: Float64Array, blockNorms: Float64Array[], pair: Pair): void {
  const { cone, form } = program;
  const { slack, multiplier, mismatch } = pair;
  const sizes = cone.spectrum();
  const shifts = cone.spectrum();
  const violations = cone.violations(-1, mismatch);
  const [sizeOf, shiftOf] = [cone.values(sizes), cone.values(shifts)];
  const leastSlack = program.isExplicit ? SMALLEST_SLACK : SMALLEST_CURVED_START;
  const leastMultiplier = program.isExplicit ? SMALLEST_MULTIPLIER : SMALLEST_CURVED_START;
  const gradientSize = Math.max(leastMultiplier, largest(gradient));
  const constants = cone.entries(mismatch);
  for (let i = 0; i < cone.diagonal; i++) {
    sizeOf[i] = gradientSize;
    shiftOf[i] = Math.max(leastSlack, Math.sqrt(cone.diagonal)) + 2 * Math.max(0, constants[i]);
  }
  for (let b = 0, index = cone.diagonal; b < cone.sizes.length; index += cone.sizes[b++]) {
    const floor = Math.max(leastMultiplier, Math.sqrt(cone.sizes[b]));
    let [size, shift] = [b < form.blocks.length ? floor : Math.max(floor, gradientSize), Math.max(floor, leastSlack)];
    if (b < form.blocks.length) {
      const { variables } = form.blocks[b];
      const norms = blockNorms[b];
      for (let i = 0; i < variables.length; i++)
        size = Math.max(size, (Math.sqrt(cone.sizes[b]) * (1 + Math.abs(gradient[variables[i]]))) / (1 + norms[i + 1]));
      shift = Math.max(shift, largest(norms));
    }
    sizeOf.fill(size, index, index + cone.sizes[b]);
    shiftOf.fill(Math.max(shift, 2 * violations[b + 1]), index, index + cone.sizes[b]);
  }
  cone.scale(-1, mismatch, slack);
  cone.addDiagonal(slack, 1, shifts);
  cone.clear(mismatch);
  cone.addDiagonal(mismatch, 1, shifts);
  cone.clear(multiplier);
  cone.addDiagonal(multiplier, 1, sizes);
  balanceRows(program, multiplier);
}

/** Raises each row's multiplier to the least-squares fit against the others: a bound may have to hold many blocks. */
function balanceRows({ cone, operator, form }: Program, multiplier: ConeMatrix): void {
  const { count, start, column, value } = form.inequalities;
  if (count === 0 || form.blocks.length < 2) return;
  const adjoint = operator.adjoint(multiplier);
  const multipliers = cone.entries(multiplier);
  for (let i = 0; i < count; i++) {
    let [pull, squares] = [0, 0];
    for (let k = start[i]; k < start[i + 1]; k++) {
      pull -= value[k] * adjoint[column[k]];
      squares += value[k] ** 2;
    }
    if (pull > 0) multipliers[i] += pull / squares;
  }
}

/**
 * The point of the central path that an earlier solution suggests. Y − S is kept, and split anew so that YS = μI,
 * which is θ7 of its eigenvalues. μ follows how far the solution is from solving the present problem.
 * False, with G(x) still in the mismatch, where it is too far to be of use.
 */
export function warmStart(program: Program, gradient: Float64Array, warm: Solution, pair: Pair): boolean {
  const { cone } = program;
  const { slack, multiplier, mismatch } = pair;
  const point = program.writeSolution(warm, multiplier);
  const coneViolation = largest(cone.violations(-1, mismatch));
  const known = {
    objective: 0,
    gradient,
    coneProduct: cone.dot(mismatch, multiplier),
    coneViolation,
    multiplierViolation: 0,
  };
  const { stationarity, infeasibility, complementarity } = residualsOf(program, point, known);
  const distance = Math.max(norm(stationarity) / Math.sqrt(1 + program.variables), infeasibility, 1e-5);
  const root = Math.max(distance, Math.sqrt(Math.max(0, -complementarity) / Math.max(1, cone.order)) * WARM_MARGIN);
  if (!(root < FARTHEST_WARM)) return false;
  const [values, vectors] = [cone.spectrum(), cone.matrix()];
  cone.combine(1, multiplier, 1, mismatch, slack);
  cone.decompose(slack, values, vectors);
  const differences = cone.values(values).slice();
  const positivePart = (z: number): number =>
    z > 0 ? 0.5 * (z + Math.hypot(z, 2 * root)) : (2 * root * root) / (Math.hypot(z, 2 * root) - z);
  cone.values(values).set(differences.map(positivePart));
  cone.compose(vectors, values, multiplier);
  cone.values(values).set(differences.map((z) => positivePart(-z)));
  cone.compose(vectors, values, slack);
  cone.combine(1, mismatch, 1, slack, mismatch);
  return true;
}

/** The pair of a run that was cut short. Undefined, with G(x) still in the mismatch, where it is not inside the cone. */
export function resume(program: Program, state: State | undefined, pair: Pair, work: ConeMatrix): Point | undefined {
  const { cone } = program;
  const point = pointOf(program, state, pair.multiplier);
  if (!state || !point) return undefined;
  cone.scale(-1, pair.mismatch, pair.slack);
  cone.addDiagonal(pair.slack, state.shift);
  if (!cone.cholesky(pair.slack, work) || !cone.cholesky(pair.multiplier, work)) return undefined;
  cone.clear(pair.mismatch);
  cone.addDiagonal(pair.mismatch, state.shift);
  return point;
}
