// The range of a computed multiplier, in whole numbers.

import { tabulate } from "../../vectors.js";

/** A denominator beyond this would fit any vector, at the accuracy of a solve. */
const LARGEST_DENOMINATOR = 2 ** 20;

/** The nonzeros of a vector, its pivot's first. No other vector of its basis has a nonzero at that pivot. */
export type WholeVector = [index: number, entry: bigint][];

/** The denominator of the first convergent of the continued fraction that is within `error` of `value`. */
function denominatorOf(value: number, error: number): number {
  let [before, denominator] = [0, 1];
  for (let rest = value; denominator <= LARGEST_DENOMINATOR; ) {
    if (Math.abs(value * denominator - Math.round(value * denominator)) <= error * denominator) break;
    rest = 1 / (rest - Math.floor(rest));
    [before, denominator] = [denominator, before + Math.floor(rest) * denominator];
  }
  return denominator;
}

/** A multiple of the vector, which is 1 at its pivot, if entry k is within errors[k] of a fraction. */
export function wholeVector(pivot: number, vector: Float64Array, errors: Float64Array): WholeVector | undefined {
  const others = [...vector.keys()].filter((k) => k !== pivot && Math.abs(vector[k]) > errors[k]);
  let common = 1;
  for (const k of others) {
    common *= denominatorOf(common * vector[k], common * errors[k]);
    if (!(common <= LARGEST_DENOMINATOR)) return undefined;
  }
  return [pivot, ...others].map((k) => [k, BigInt(Math.round(common * vector[k]))]);
}

/**
 * A basis of the range of a semidefinite matrix in reduced echelon form, by its pivots: Gauss-Jordan elimination with
 * diagonal pivoting. Entry (i, j) is measured in units[i]·units[j], and a pivot below `cut` counts as zero.
 */
export function echelonBasis(matrix: Float64Array, units: Float64Array, cut: number): Map<number, Float64Array> {
  const size = units.length;
  const rows = Array.from(units, (_, i) => matrix.slice(i * size, (i + 1) * size));
  const basis = new Map<number, Float64Array>();
  for (;;) {
    const pivots = tabulate(size, (i) => (basis.has(i) ? 0 : rows[i][i] / units[i] ** 2 || 0));
    const pivot = pivots.reduce((best, value, i) => (value > pivots[best] ? i : best), 0);
    if (!(pivots[pivot] > cut)) return basis;
    const own = rows[pivot].map((entry) => entry / rows[pivot][pivot]);
    for (const row of rows) {
      const factor = row[pivot];
      if (factor !== 0) for (let j = 0; j < size; j++) row[j] -= factor * own[j];
    }
    rows[pivot] = own;
    basis.set(pivot, own);
  }
}
