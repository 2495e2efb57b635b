// How far a matrix is from semidefinite, relative to its own terms.

import { diagonalOfMatrix } from "../../form/factor.js";
import { rootsOf } from "../../form/lines.js";
import { largest } from "../../vectors.js";
import { eigenvalues } from "../../wasm/eigen.js";

/** Called for each condition with its violation, as a share of its terms, and the size of those. */
export type Note = (share: number, terms: number) => void;

/** The least δ ≥ 0 for which matrix + δ·diag(roots)² is positive semidefinite; Infinity where there is none. */
function relativeViolation(matrix: Float64Array, roots: Float64Array): number {
  const size = roots.length;
  const balanced = matrix.map((entry, k) => entry && entry / roots[k % size] / roots[Math.floor(k / size)]);
  if (!balanced.every(Number.isFinite)) return Infinity;
  if (size === 2)
    return Math.max(0, Math.hypot((balanced[0] - balanced[3]) / 2, balanced[1]) - (balanced[0] + balanced[3]) / 2);
  return size === 0 ? 0 : Math.max(0, -eigenvalues(size, balanced)[0]);
}

/** `slack` should be positive semidefinite, and each of its entries is a sum of those `terms`. */
export function weighMatrix(slack: Float64Array, terms: Float64Array, note: Note): void {
  const roots = rootsOf(diagonalOfMatrix(terms));
  const size = roots.length;
  // Beside a diagonal entry that has no terms, an entry must cancel by itself.
  for (let k = 0; k < slack.length; k++) {
    if (terms[k] === 0 || (roots[k % size] > 0 && roots[Math.floor(k / size)] > 0)) continue;
    note(Math.abs(slack[k]) / terms[k], terms[k]);
    slack[k] = 0;
  }
  note(relativeViolation(slack, roots), largest(terms));
}

/** As a share of its own diagonal. */
export const dualViolationOf = (matrix: Float64Array): number =>
  relativeViolation(matrix, rootsOf(diagonalOfMatrix(matrix)));
