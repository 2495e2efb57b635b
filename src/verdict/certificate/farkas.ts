// Farkas certificates: multipliers Y ⪰ 0 and λ for which h(x) = Y·G(x) + λᵀ(Ex − b) is a positive constant. Where G is
// not affine, h is convex, and it is enough that h is positive and stationary at one x. The forms have no objective.
import { dualViolationOf } from "../../cones/matrix/violation.js";
import { diagonalOfMatrix } from "../../form/factor.js";
import type { Form, Solution } from "../../form/form.js";
import { adjointLines, rootsOf } from "../../form/lines.js";
import { leastSquaresSystem } from "../../newton/choice.js";
import { Oracle, type Point } from "../../oracle/oracle.js";
import { dot, largest, product, scaled, sum } from "../../vectors.js";
import type { ConeElement } from "../../wasm/elements.js";
import { DenseFactor } from "../../wasm/factor.js";
import { denseOf } from "../../wasm/factored.js";
import { Workspace } from "../../wasm/workspace.js";
import { isNearExactCertificate as isNearExact } from "../strict/exposure.js";
import { NEGLIGIBLE, type Support } from "./conditioning.js";
import { type Evidence, NO_EVIDENCE } from "./evidence.js";
import type { CertificateKind } from "./polish.js";

/** A slope s under a curvature H lets h fall by s²/2H. It counts as zero where |s| ≤ CURVED_SLOPE · √(H·h)… */
const CURVED_SLOPE = 1e-7;
/** …and |s| ≤ LARGEST_SLOPE · h, since the curvature may be very local. */
const LARGEST_SLOPE = 1e-6;

/** Σ |M_ik| √(Y_ii Y_kk) over the nonlinear blocks of M. */
function mapTerms(oracle: Oracle, matrix: ConeElement, roots: Float64Array[]): number {
  return roots.reduce((total, root, m) => {
    const entries = oracle.readMap(matrix, m);
    const size = root.length;
    return entries.reduce(
      (own, entry, k) => own + Math.abs(entry) * root[k % size] * root[Math.floor(k / size)],
      total,
    );
  }, 0);
}

/** The magnitudes that each slope of h is a sum of, followed by those of its value. `constraint` holds G(x). */
function termsOf(oracle: Oracle, solution: Solution, constraint: ConeElement): Float64Array {
  const { form, variables } = oracle;
  const { terms } = adjointLines(form, solution);
  if (form.maps.length === 0) return terms;
  const roots = solution.maps.map(diagonalOfMatrix).map(rootsOf);
  const partial = oracle.cone.element();
  terms[variables] += mapTerms(oracle, constraint, roots);
  for (let j = 0; j < variables; j++) {
    oracle.cone.apply(new Float64Array(variables).fill(1, j, j + 1), 0, partial);
    terms[j] += mapTerms(oracle, partial, roots);
    terms[variables] += terms[j] * Math.abs(solution.x[j]);
  }
  return terms;
}

interface Combination {
  oracle: Oracle;
  point: Point;
  constraint: ConeElement;
  /** ∇h(x). */
  slopes: Float64Array;
  value: number;
}

/** Undefined where x is outside the domain. */
function combine(workspace: Workspace, form: Form, solution: Solution): Combination | undefined {
  const oracle = new Oracle(workspace, form);
  const { cone, variables } = oracle;
  const point = oracle.writeSolution(solution, cone.element());
  const constraint = cone.element();
  const x = form.maps.length > 0 ? point.x : new Float64Array(variables);
  if (oracle.evaluate(x, constraint) === Infinity) return undefined;
  oracle.linearize(x);
  const adjoint = oracle.addEqualityAdjoint(point.equalities, oracle.cone.adjoint(point.multiplier));
  const value = cone.dot(constraint, point.multiplier) + dot(point.equalities, oracle.equalities.apply(x, 1));
  return { oracle, point, constraint, slopes: adjoint.subarray(0, variables), value };
}

/** How much of each slope the curvature of h accounts for. Throws `NotConvex` where that is negative. */
function allowances({ oracle, point, value }: Combination): Float64Array {
  if (oracle.form.maps.length === 0) return new Float64Array(oracle.variables);
  const hessian = new DenseFactor(oracle.workspace, oracle.variables);
  oracle.addCurvature(hessian, point.x, point.multiplier);
  const allowance = (curvature: number): number =>
    Math.min(CURVED_SLOPE * Math.sqrt(Math.max(0, curvature) * value), LARGEST_SLOPE * value);
  return hessian.diagonal().map(allowance);
}

/** How far the multipliers are outside their cones, as a share of their own sizes. */
function coneViolation(form: Form, { inequalities, cones, blocks, maps }: Solution): number {
  if (!inequalities.every((multiplier) => multiplier >= 0)) return Infinity;
  const ofCones = form.cones.map((batch, k) => batch.kind.dualViolation(batch, cones[k]));
  return [...blocks.map(denseOf), ...maps]
    .map(dualViolationOf)
    .reduce((a, b) => Math.max(a, b), Math.max(0, ...ofCones));
}

function weigh(form: Form, solution: Solution): Evidence {
  return Workspace.borrow((workspace) => {
    const combination = combine(workspace, form, solution);
    if (!combination || !(combination.value > 0 && combination.value < Infinity)) return NO_EVIDENCE;
    const { oracle, constraint, slopes, value } = combination;
    const terms = termsOf(oracle, solution, constraint);
    const allowed = allowances(combination);
    const violation = coneViolation(form, solution);
    let backwardError = violation;
    let residual = 0;
    slopes.forEach((slope, j) => {
      const excess = Math.max(0, Math.abs(slope) - allowed[j]);
      if (excess !== 0) backwardError = Math.max(backwardError, excess / terms[j]);
      residual = Math.max(residual, excess + (violation + Number.EPSILON / 2) * terms[j]);
    });
    return { value, valueTerms: terms[form.variables], residual, backwardError };
  });
}

export function scaleMultipliers(factor: number, solution: Solution): Solution {
  const scale = (values: Float64Array): Float64Array => scaled(factor, values);
  return {
    x: solution.x,
    equalities: scale(solution.equalities),
    inequalities: scale(solution.inequalities),
    cones: solution.cones.map(scale),
    blocks: solution.blocks.map(denseOf).map(scale),
    maps: solution.maps.map(scale),
  };
}

/** Also brings the largest multiplier to 1. */
function clean(form: Form, guess: Solution, threshold: number): Solution {
  const { equalities, inequalities, cones, blocks, maps } = guess;
  const parts = [equalities, inequalities, ...cones, ...blocks.map(denseOf), ...maps];
  const unit = scaleMultipliers(1 / parts.reduce((most, part) => Math.max(most, largest(part)), 0), guess);
  const marks = (diagonal: Float64Array): Float64Array => diagonal.map((entry) => (entry < threshold ? 0 : 1));
  const cleanList = (values: Float64Array): Float64Array =>
    values.map((value) => (Math.abs(value) < threshold ? 0 : value));
  const cleanMatrix = (matrix: Float64Array): Float64Array => {
    const isKept = marks(diagonalOfMatrix(matrix));
    return matrix.map((entry, k) => (isKept[k % isKept.length] && isKept[Math.floor(k / isKept.length)] ? entry : 0));
  };
  return {
    x: guess.x,
    equalities: cleanList(unit.equalities),
    inequalities: cleanList(unit.inequalities),
    cones: form.cones.map((batch, k) => batch.kind.clean(batch, unit.cones[k], threshold)),
    blocks: unit.blocks.map(denseOf).map(cleanMatrix),
    maps: unit.maps.map(cleanMatrix),
  };
}

/** Stretches Y by DG(x)d, and where G is curved, moves x by d as well. To first order, d removes the slopes. */
function improve(form: Form, guess: Solution): Solution | undefined {
  return Workspace.borrow((workspace) => {
    const combination = combine(workspace, form, guess);
    if (!combination) return undefined;
    const { oracle, point, slopes } = combination;
    const { cone, equalities } = oracle;
    const stretch = cone.stretch(point.multiplier);
    const change = cone.element();
    const equalityWeights = product(guess.equalities, guess.equalities);
    const system = leastSquaresSystem(workspace, form);
    const { matrix } = system;
    stretch.addTo(matrix);
    equalities.addProducts(matrix, equalityWeights);
    oracle.addCurvature(matrix, point.x, point.multiplier);
    if (!system.factorize()) return undefined;
    const step = system.solve(scaled(-1, slopes)).x;
    cone.apply(step, 0, change);
    stretch.apply(change);
    return oracle.readSolution({
      x: form.maps.length > 0 ? sum(point.x, 1, step) : point.x,
      equalities: sum(point.equalities, 1, product(equalityWeights, equalities.apply(step, 0))),
      multiplier: point.multiplier,
    });
  });
}

/** The largest multiplier is 1. */
function supportOf(form: Form, { equalities, inequalities, cones, blocks }: Solution): Support {
  const rows = [equalities, inequalities.map((own) => +(own > NEGLIGIBLE)), ...cones];
  return { rows, blocks: [form.blocks.filter((_, b) => largest(diagonalOfMatrix(blocks[b])) > 0)] };
}

export const FARKAS: CertificateKind<Solution> = { weigh, supportOf, isNearExact, clean, improve };
