// Whether constant data are positive semidefinite, one connected part at a time.
import { type Part, partsOf } from "../form/components.js";
import { EntryList } from "../form/entries.js";
import type { Triangle } from "../form/form.js";
import { largest, tabulate } from "../vectors.js";
import { isDefinite, isSparse } from "./definite.js";
import { eigenDecomposition } from "./eigen.js";

/** A Gram matrix of low rank has eigenvalues this far below zero, relative to its diagonal, from rounding alone. */
const LOCAL_NOISE = 1e-9;
/** The same relative to the largest entry, for a diagonal entry that cancelled. */
const GLOBAL_NOISE = 1e-13;
/** Entries of six digits or of single precision move the eigenvalues by up to this share of the diagonal, times √size. */
const SHORT_ROUNDING = 1e-6;
/** An eigenvalue for a message is bisected to this ratio. */
const ACCURACY = 1.0001;

export function diagonalOf({ row, column, value }: Triangle, size: number): Float64Array {
  const diagonal = new Float64Array(size);
  for (let k = 0; k < value.length; k++) if (row[k] === column[k]) diagonal[row[k]] = value[k];
  return diagonal;
}

/** Of each row, the sum of the magnitudes off the diagonal. */
export function radiiOf({ row, column, value }: Triangle, size: number): Float64Array {
  const radii = new Float64Array(size);
  for (let k = 0; k < value.length; k++) {
    if (row[k] === column[k]) continue;
    radii[row[k]] += Math.abs(value[k]);
    radii[column[k]] += Math.abs(value[k]);
  }
  return radii;
}

/** What is added to the diagonal, for noise of that share of it. */
const shiftsOf = (diagonal: Float64Array, share: number, floor: number): Float64Array =>
  diagonal.map((entry) => share * Math.max(0, entry) + floor);

/** Only a part that is not diagonally dominant needs a factorisation. */
function indefiniteParts(matrix: Triangle, size: number): Part[] {
  const floor = GLOBAL_NOISE * largest(matrix.value);
  const diagonal = diagonalOf(matrix, size);
  const radii = radiiOf(matrix, size);
  return partsOf(matrix, size, (i) => (1 + LOCAL_NOISE) * diagonal[i] + floor < radii[i]).filter(
    (part) => !isDefinite(part, shiftsOf(diagonalOf(part, part.size), LOCAL_NOISE, floor)),
  );
}

/** Whether the matrix is positive semidefinite up to the rounding of double precision. */
export const isSemidefinite = (matrix: Triangle, size: number): boolean => indefiniteParts(matrix, size).length === 0;

/** Of an indefinite part, by bisection on the shift that makes it definite. Gershgorin's theorem bounds that. */
function leastEigenvalue(part: Part): number {
  let high = 2 * (largest(radiiOf(part, part.size)) + largest(part.value));
  for (let low = Number.EPSILON * high; high > ACCURACY * low; ) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (isDefinite(part, new Float64Array(part.size).fill(middle))) high = middle;
    else low = middle;
  }
  return -high;
}

/** Appends the part with its negative eigenvalues set to zero, after the congruence that divides by `roots`. */
function appendClipped({ size, members, row, column, value }: Part, roots: Float64Array, out: EntryList): void {
  const full = new Float64Array(size * size);
  for (let k = 0; k < value.length; k++)
    full[column[k] * size + row[k]] = full[row[k] * size + column[k]] = value[k] / roots[row[k]] / roots[column[k]];
  const { values, vectors } = eigenDecomposition(size, full.slice());
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let entry = full[i * size + j];
      for (let k = 0; values[k] < 0; k++) entry -= values[k] * vectors[i * size + k] * vectors[j * size + k];
      if (entry !== 0) out.push(members[i], members[j], entry * roots[i] * roots[j]);
    }
  }
}

/**
 * The matrix itself where it is semidefinite, or the nearest that is where rounding its entries explains the difference.
 * That would fill a sparse part, which is therefore refused. `refuse` gets a negative eigenvalue.
 */
export function asSemidefinite(matrix: Triangle, size: number, refuse: (eigenvalue: number) => never): Triangle {
  const parts = indefiniteParts(matrix, size);
  if (parts.length === 0) return matrix;
  const floor = GLOBAL_NOISE * largest(matrix.value);
  const mended = new EntryList();
  const isMended = new Uint8Array(size);
  for (const part of parts) {
    const share = SHORT_ROUNDING * Math.sqrt(part.size);
    const shifts = shiftsOf(diagonalOf(part, part.size), share, floor);
    if (isSparse(part) || !isDefinite(part, shifts)) refuse(leastEigenvalue(part));
    appendClipped(
      part,
      tabulate(part.size, (i) => Math.sqrt(shifts[i])),
      mended,
    );
    for (const i of part.members) isMended[i] = 1;
  }
  const { row, column, value } = matrix;
  for (let k = 0; k < value.length; k++) if (!isMended[row[k]]) mended.push(row[k], column[k], value[k]);
  mended.sort(0, size);
  return mended.copy();
}
