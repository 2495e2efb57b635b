// Rays: directions that are feasible for a recession form, whose constraints have no constants, and that lower its cost.
import { type Note, weighMatrix } from "../../cones/matrix/violation.js";
import { type AffineBlock, type AffineRows, type Form, rowsOf } from "../../form/form.js";
import { leastSquaresSystem } from "../../newton/choice.js";
import { Oracle } from "../../oracle/oracle.js";
import { addTo, dot, largest, scaled, sum } from "../../vectors.js";
import { Workspace } from "../../wasm/workspace.js";
import { NEGLIGIBLE, type Support } from "./conditioning.js";
import type { Evidence } from "./evidence.js";
import type { CertificateKind } from "./polish.js";

/** Keeps the step short along directions that no active constraint sees, and is far below the curvature of the rest. */
const DAMPING = 1e-13;

interface Slacks {
  slack: Float64Array;
  terms: Float64Array;
}

/** Minus the rows along the ray, and the sum of the magnitudes of each one's terms. */
function slacksOf({ count, start, column, value }: AffineRows, ray: Float64Array): Slacks {
  const slack = new Float64Array(count);
  const terms = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      slack[i] -= value[k] * ray[column[k]];
      terms[i] += Math.abs(value[k] * ray[column[k]]);
    }
  }
  return { slack, terms };
}

function weighRows({ slack, terms }: Slacks, isTwoSided: boolean, note: Note): void {
  for (let i = 0; i < slack.length; i++)
    if (terms[i] !== 0) note((isTwoSided ? Math.abs(slack[i]) : Math.max(0, -slack[i])) / terms[i], terms[i]);
}

function weighBlock({ size, variables, start, row, column, value }: AffineBlock, ray: Float64Array, note: Note): void {
  const slack = new Float64Array(size * size);
  const terms = new Float64Array(size * size);
  variables.forEach((j, i) => {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const lower = row[k] * size + column[k];
      const upper = column[k] * size + row[k];
      slack[upper] = slack[lower] -= value[k] * ray[j];
      terms[upper] = terms[lower] += Math.abs(value[k] * ray[j]);
    }
  });
  weighMatrix(slack, terms, note);
}

function weigh(form: Form, ray: Float64Array): Evidence {
  const { linear } = form.objective;
  let backwardError = 0;
  let largestTerms = 0;
  const note: Note = (share, terms) => {
    backwardError = Math.max(backwardError, share);
    largestTerms = Math.max(largestTerms, terms);
  };
  weighRows(slacksOf(form.equalities, ray), true, note);
  weighRows(slacksOf(form.inequalities, ray), false, note);
  for (const batch of form.cones) {
    const { slack, terms } = slacksOf(batch.rows, ray);
    batch.kind.weighRay(batch, slack, terms, note);
  }
  for (const block of form.blocks) weighBlock(block, ray, note);
  const residual = violationOf(form, ray) + (Number.EPSILON / 2) * largestTerms;
  return {
    value: -dot(linear, ray),
    valueTerms: dot(linear.map(Math.abs), ray.map(Math.abs)),
    residual,
    backwardError,
  };
}

function violationOf(form: Form, ray: Float64Array): number {
  return Workspace.borrow((workspace) => {
    const { cone, equalities } = new Oracle(workspace, form);
    const image = cone.element();
    cone.apply(ray, 0, image);
    return Math.max(largest(cone.violations(-1, image)), largest(equalities.apply(ray, 0)));
  });
}

/** Also brings the largest entry to 1. */
function clean(_: Form, guess: Float64Array, threshold: number): Float64Array {
  const size = largest(guess);
  return guess.map((entry) => (Math.abs(entry) < threshold * size ? 0 : entry / size));
}

/** The shortest step that meets the equalities, and makes A(ray) vanish where it is nearly on the boundary. */
function improve(form: Form, ray: Float64Array, threshold: number): Float64Array | undefined {
  return Workspace.borrow((workspace) => {
    const oracle = new Oracle(workspace, form);
    const { cone, equalities } = oracle;
    const image = cone.element();
    cone.apply(ray, 0, image);
    const addActive = cone.keepActive(image, threshold);
    const system = leastSquaresSystem(workspace, form);
    const { matrix } = system;
    addActive(matrix);
    equalities.addProducts(matrix, new Float64Array(equalities.count).fill(1));
    matrix.addIdentity(DAMPING);
    if (!system.factorize()) return undefined;
    const slopes = addTo(cone.adjoint(image), 1, equalities.adjoint(equalities.apply(ray, 0)));
    return sum(ray, 1, system.solve(scaled(-1, slopes)).x);
  });
}

function supportOf(form: Form, ray: Float64Array): Support {
  const rows = rowsOf(form).map((own) => {
    const { slack, terms } = slacksOf(own, ray);
    return own === form.inequalities ? terms.map((size, i) => +(slack[i] < NEGLIGIBLE * size)) : terms;
  });
  // A block that the ray is inside of would hide a dependence in another.
  return { rows, blocks: form.blocks.map((block) => [block]), variables: ray };
}

export const RAY: CertificateKind<Float64Array> = { weigh, supportOf, clean, improve };
