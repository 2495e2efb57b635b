// The balanced realisation of a stable linear system, in which its matrix inequalities are well scaled.

import { invalid } from "../input/fields.js";
import { eigenSymmetric } from "../linalg/index.js";
import { mapSpectrum } from "../model/linear/spectral.js";
import {
  congruence,
  invert,
  largestEntry,
  mix,
  multiply,
  type Rows,
  scale,
  tabulate,
  toRows,
  transpose,
} from "./dense.js";

export interface Realization {
  a: Rows;
  b: Rows;
  c: Rows;
}

/** The sign iteration needs about 2 log₂(1/ζ) steps for a damping ratio ζ; more than this means poles on the axis. */
const MOST_STEPS = 80;
/** The iteration converges quadratically, so one step from this distance reaches rounding level. */
const NEARLY_CONVERGED = 1e-8;
/**
 * A state whose Hankel singular value is this small beside the largest is dropped, which changes the norm by at most
 * twice that value. Their squares are what is computed, so smaller ones are rounding noise.
 */
const NEGLIGIBLE_STATE = 2e-8;

/** Both Gramians, by Newton's iteration for the sign of A, which tends to −I exactly where A is stable. */
function gramians({ a, b, c }: Realization): { reach: Rows; observe: Rows } {
  let [sign, reach, observe] = [a, multiply(b, transpose(b)), multiply(transpose(c), c)];
  const identity = tabulate(a.length, a.length, (i, j) => Number(i === j));
  for (let step = 0; step < MOST_STEPS; step++) {
    const isLast = largestEntry(mix(1, sign, 1, identity)) < NEARLY_CONVERGED;
    const { inverse, logDeterminant } = invert(sign);
    const magnitude = Math.exp(logDeterminant / a.length);
    const average = (own: Rows, inverted: Rows): Rows => mix(0.5 / magnitude, own, 0.5 * magnitude, inverted);
    sign = average(sign, inverse);
    reach = average(reach, congruence(inverse, reach));
    observe = average(observe, congruence(transpose(inverse), observe));
    if (isLast) return { reach: scale(reach, 0.5), observe: scale(observe, 0.5) };
  }
  throw invalid("A", "is not stable: it has an eigenvalue whose real part is not negative");
}

/** Rescales the states so that the two Gramians have the same diagonal, which keeps their eigenvalues accurate. */
function equilibrate(system: Realization): Realization {
  const { reach, observe } = gramians(system);
  const factors = reach.map((row, i) => (row[i] > 0 && observe[i][i] > 0 ? (row[i] / observe[i][i]) ** 0.25 : 1));
  const diagonal = (power: number): Rows =>
    tabulate(reach.length, reach.length, (i, j) => (i === j ? factors[i] ** power : 0));
  return transform(system, diagonal(-1), diagonal(1));
}

function transform({ a, b, c }: Realization, left: Rows, right: Rows): Realization {
  return { a: multiply(multiply(left, a), right), b: multiply(left, b), c: multiply(c, right) };
}

/** With the largest Hankel singular value, which the H∞ norm is at least. Undefined where no input reaches an output. */
export function balance(given: Realization): (Realization & { hankelNorm: number }) | undefined {
  const system = equilibrate(given);
  const { reach, observe } = gramians(system);
  const root = toRows(mapSpectrum(eigenSymmetric(reach), (value) => Math.sqrt(Math.max(value, 0))));
  const { values, vectors } = eigenSymmetric(congruence(root, observe));
  const hankel = Array.from(values, (value) => Math.sqrt(Math.max(value, 0)));
  const hankelNorm = hankel[hankel.length - 1];
  if (hankelNorm === 0) return undefined;
  const first = hankel.findIndex((value) => value > NEGLIGIBLE_STATE * hankelNorm);
  const directions = multiply(root, toRows(vectors));
  const weighted = (power: number): Rows =>
    tabulate(root.length, hankel.length - first, (i, k) => directions[i][first + k] * hankel[first + k] ** power);
  return { ...transform(system, multiply(transpose(weighted(-1.5)), observe), weighted(-0.5)), hankelNorm };
}

/**
 * Turns the states to the right singular vectors of A. Balancing mixes fast and slow states whose Hankel singular values
 * are close, and the slow ones are then lost in cancellation.
 */
export function separateSpeeds(system: Realization): Realization {
  const turn = toRows(eigenSymmetric(multiply(transpose(system.a), system.a)).vectors);
  return transform(system, transpose(turn), turn);
}
