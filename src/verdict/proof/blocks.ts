// Proves G(x) ≺ 0. Let D be a diagonal of powers of two that brings the diagonal of M = −D G(x) D near 1.
//
// 1. The computed M differs from the true one by a symmetric E with |E| ≤ R entry by entry, so E ⪯ diag(R·1).
// 2. Where Cholesky succeeds on a floating-point A of size m, A + Δ = L Lᵀ with |Δ| ≤ γ |L| |Lᵀ| and
//    γ = (m + 1)u / (1 − (m + 1)u), whatever the order of summation. So ‖Δ‖₂ ≤ γ trace(A) / (1 − γ).
//
// Success on A = M − diag(R·1) − cI therefore proves the claim. c = 2(m + 2)u trace(M) exceeds the bound of 2 and the
// rounding of A's diagonal by at least u, which makes the claim strict and dwarfs any underflow after scaling.
import type { AffineBlock } from "../../form/form.js";
import { powerOfTwo } from "../../form/power-of-two.js";
import { textbookCholeskySucceeds } from "../../wasm/proof.js";
import { ERROR_UNIT, errorOfTerm } from "./rounding.js";

/** Calls `visit` with each entry and the number that multiplies it in −G(x). */
function forEachEntry(block: AffineBlock, x: Float64Array, visit: (entry: number, factor: number) => void): void {
  const { variables, start } = block;
  for (let i = 0, k = 0; i < start.length; i++) {
    const factor = i === 0 ? -1 : -x[variables[i - 1]];
    for (; k < start[i]; k++) visit(k, factor);
  }
}

/** D, or undefined where the diagonal of −G(x) is not positive and finite. */
function diagonalScaling(block: AffineBlock, x: Float64Array): Float64Array | undefined {
  const { size, row, column, value } = block;
  const diagonal = new Float64Array(size);
  forEachEntry(block, x, (k, factor) => {
    if (row[k] === column[k]) diagonal[row[k]] += value[k] * factor;
  });
  if (!diagonal.every((entry) => entry > 0 && entry < Infinity)) return undefined;
  return diagonal.map((entry) => powerOfTwo(-Math.round(Math.log2(entry) / 2)));
}

/** Writes the lower triangle of A. An overflow leaves an entry on which the factorisation fails. */
function writeShifted(block: AffineBlock, x: Float64Array, scaling: Float64Array, matrix: Float64Array): void {
  const { size, row, column, value } = block;
  const rowErrors = new Float64Array(size);
  forEachEntry(block, x, (k, factor) => {
    const i = row[k];
    const j = column[k];
    const term = value[k] * factor;
    matrix[i * size + j] += term;
    const error = errorOfTerm(term, matrix[i * size + j], factor) * scaling[i] * scaling[j];
    rowErrors[i] += error;
    if (i !== j) rowErrors[j] += error;
  });
  let trace = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) matrix[i * size + j] = matrix[i * size + j] * scaling[i] * scaling[j];
    trace += matrix[i * size + i];
  }
  for (let i = 0; i < size; i++) matrix[i * size + i] -= ERROR_UNIT * (rowErrors[i] + (size + 2) * trace);
}

export function isProvedNegativeDefinite(block: AffineBlock, x: Float64Array): boolean {
  const scaling = diagonalScaling(block, x);
  if (!scaling) return false;
  return textbookCholeskySucceeds(block.size, (matrix) => writeShifted(block, x, scaling, matrix));
}
