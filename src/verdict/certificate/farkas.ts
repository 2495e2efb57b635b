// Farkas certificates: multipliers Y ⪰ 0 and λ for which h(x) = Y·G(x) + λᵀ(Ex − b) is a positive constant. Where G is
// not affine, h is convex, and it is enough that h is positive and stationary at one x. The forms have no objective.
import type { Form, Solution } from "../../problem/form.js";
import { type Point, Program } from "../../program/program.js";
import { dot, largest, product, scaled, sum } from "../../vectors.js";
import type { ConeMatrix } from "../../wasm/cone.js";
import { DenseFactor } from "../../wasm/factor.js";
import { Workspace } from "../../wasm/workspace.js";
import { adjointLines, rootsOf } from "../terms.js";
import { type Evidence, NO_EVIDENCE, relativeViolation } from "./evidence.js";
import type { Claim } from "./polish.js";

/** A slope of h counts as none where h's curvature lets it fall by only the square of this share of its value… */
const CURVED_SLOPE = 1e-7;
/** …and it is below this share of that value in any case, since curvature may be very local. */
const LARGEST_SLOPE = 1e-6;

function diagonalOf(matrix: Float64Array): Float64Array {
  const size = Math.round(Math.sqrt(matrix.length));
  return new Float64Array(size).map((_, i) => matrix[i * (size + 1)]);
}

/** Σ |M_ik| √(Y_ii Y_kk) over the nonlinear blocks of M. */
function mapTerms({ cone, form }: Program, matrix: ConeMatrix, roots: Float64Array[]): number {
  return roots.reduce((total, root, m) => {
    const entries = cone.readBlock(matrix, form.blocks.length + m);
    const size = root.length;
    return entries.reduce((s, entry, k) => s + Math.abs(entry) * root[k % size] * root[Math.floor(k / size)], total);
  }, 0);
}

/** The magnitudes that each slope of h is a sum of, followed by those of its value. `constraint` holds G(x). */
function termsOf(program: Program, solution: Solution, constraint: ConeMatrix): Float64Array {
  const { form, variables } = program;
  const { terms } = adjointLines(form, solution);
  if (form.maps.length === 0) return terms;
  const roots = solution.maps.map(rootsOf);
  const partial = program.cone.matrix();
  terms[variables] += mapTerms(program, constraint, roots);
  for (let j = 0; j < variables; j++) {
    program.operator.apply(new Float64Array(variables).fill(1, j, j + 1), 0, partial);
    terms[j] += mapTerms(program, partial, roots);
    terms[variables] += terms[j] * Math.abs(solution.x[j]);
  }
  return terms;
}

interface Combination {
  program: Program;
  point: Point;
  constraint: ConeMatrix;
  /** ∇h(x). */
  slopes: Float64Array;
  value: number;
}

/** Undefined where x is outside the domain. */
function combine(workspace: Workspace, form: Form, solution: Solution): Combination | undefined {
  const program = new Program(workspace, form);
  const { cone, variables } = program;
  const point = program.writeSolution(solution, cone.matrix());
  const constraint = cone.matrix();
  const x = form.maps.length > 0 ? point.x : new Float64Array(variables);
  if (program.evaluate(x, constraint) === Infinity) return undefined;
  program.linearize(x);
  const adjoint = program.addEqualityAdjoint(point.equalities, program.operator.adjoint(point.multiplier));
  const value = cone.dot(constraint, point.multiplier) + dot(point.equalities, program.equalities.apply(x, 1));
  return { program, point, constraint, slopes: adjoint.subarray(0, variables), value };
}

/** How much of each slope the curvature of h accounts for. Throws `NotConvex` where that is negative. */
function allowances({ program, point, value }: Combination): Float64Array {
  if (program.form.maps.length === 0) return new Float64Array(program.variables);
  const hessian = new DenseFactor(program.workspace, program.variables);
  program.addCurvature(hessian, point.x, point.multiplier);
  const allowance = (curvature: number): number =>
    Math.min(CURVED_SLOPE * Math.sqrt(Math.max(0, curvature) * value), LARGEST_SLOPE * value);
  return hessian.diagonal().map(allowance);
}

function coneFlaw({ inequalities, blocks, maps }: Solution): number {
  if (!inequalities.every((multiplier) => multiplier >= 0)) return Infinity;
  return [...blocks, ...maps].reduce((most, matrix) => Math.max(most, relativeViolation(matrix, rootsOf(matrix))), 0);
}

function weigh(form: Form, solution: Solution): Evidence {
  return Workspace.borrow((workspace) => {
    const combination = combine(workspace, form, solution);
    if (!combination || !(combination.value > 0 && combination.value < Infinity)) return NO_EVIDENCE;
    const { program, constraint, slopes, value } = combination;
    const terms = termsOf(program, solution, constraint);
    const allowed = allowances(combination);
    const violation = coneFlaw(solution);
    let [flaw, residual] = [violation, 0];
    slopes.forEach((slope, j) => {
      const excess = Math.max(0, Math.abs(slope) - allowed[j]);
      if (excess !== 0) flaw = Math.max(flaw, excess / terms[j]);
      residual = Math.max(residual, excess + (violation + Number.EPSILON / 2) * terms[j]);
    });
    return { value, valueTerms: terms[form.variables], residual, flaw };
  });
}

/** The same x, with `change` applied to each vector of multipliers and `changeMatrix` to each matrix. */
function mapMultipliers(
  solution: Solution,
  change: (values: Float64Array) => Float64Array,
  changeMatrix = change,
): Solution {
  const [equalities, inequalities] = [solution.equalities, solution.inequalities].map((values) => change(values));
  const [blocks, maps] = [solution.blocks, solution.maps].map((list) => list.map((matrix) => changeMatrix(matrix)));
  return { x: solution.x, equalities, inequalities, blocks, maps };
}

export function scaleMultipliers(factor: number, solution: Solution): Solution {
  return mapMultipliers(solution, (values) => scaled(factor, values));
}

/** Also brings the largest multiplier to 1. */
function clean(guess: Solution, threshold: number): Solution {
  const parts = [guess.equalities, guess.inequalities, ...guess.blocks, ...guess.maps];
  const size = parts.reduce((most, part) => Math.max(most, largest(part)), 0);
  return mapMultipliers(
    scaleMultipliers(1 / size, guess),
    (values) => values.map((value) => (Math.abs(value) < threshold ? 0 : value)),
    (matrix) => {
      const isKept = diagonalOf(matrix).map((entry) => (entry < threshold ? 0 : 1));
      return matrix.map((entry, k) => (isKept[k % isKept.length] && isKept[Math.floor(k / isKept.length)] ? entry : 0));
    },
  );
}

/**
 * Y becomes (I + WD) Y (I + DW), with W the diagonal of Y and D = DG(x)d, which keeps it semidefinite and keeps its
 * zero rows. Where G is curved, x moves by d as well. To first order, d removes the slopes.
 */
function improve(form: Form, guess: Solution): Solution | undefined {
  return Workspace.borrow((workspace) => {
    const combination = combine(workspace, form, guess);
    if (!combination) return undefined;
    const { program, point, slopes } = combination;
    const { cone, operator, equalities } = program;
    const [weights, change, left, right] = [cone.matrix(), cone.matrix(), cone.matrix(), cone.matrix()];
    const diagonalPart = (matrix: Float64Array): Float64Array => {
      const stride = Math.round(Math.sqrt(matrix.length)) + 1;
      return matrix.map((entry, k) => (k % stride === 0 ? entry : 0));
    };
    cone.write(weights, guess.inequalities, [...guess.blocks, ...guess.maps].map(diagonalPart));
    const equalityWeights = product(guess.equalities, guess.equalities);
    const matrix = new DenseFactor(workspace, form.variables);
    operator.addProducts(matrix, 2, weights, point.multiplier);
    equalities.addProducts(matrix, equalityWeights);
    program.addCurvature(matrix, point.x, point.multiplier);
    if (!matrix.factorize()) return undefined;
    const step = matrix.solve(scaled(-1, slopes));
    operator.apply(step, 0, change);
    cone.multiply(1, weights, change, 0, left);
    cone.multiply(1, change, weights, 0, right);
    for (const side of [left, right]) cone.addDiagonal(side, 1);
    cone.multiply(1, left, point.multiplier, 0, change);
    cone.multiply(1, change, right, 0, point.multiplier);
    cone.symmetrize(point.multiplier);
    return program.readSolution({
      x: form.maps.length > 0 ? sum(point.x, 1, step) : point.x,
      equalities: sum(point.equalities, 1, product(equalityWeights, equalities.apply(step, 0))),
      multiplier: point.multiplier,
    });
  });
}

export const FARKAS: Claim<Solution> = { weigh, clean, improve };
