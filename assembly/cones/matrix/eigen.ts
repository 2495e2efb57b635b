// Eigendecompositions block by block, and the matrices that are built from them.

import { multiplyEntries } from "../../arrays";
import { mirrorLower, multiply, multiplyLower } from "../../dense";
import { copy } from "../../dense/vector";
import { eigenScratch, eigenSymmetric, eigenvalues, eigenvaluesScratch } from "../../eigen";
import { at, get, set } from "../../memory";
import { blockCount, blockSize, diagonalCount } from "./layout";

/** Doubles of scratch for coneEigen, coneCompose and coneWeigh. */
export function coneEigenScratch(cone: usize): i32 {
  let most = 0;
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    most = max(most, m * m + eigenScratch(m));
  }
  return most;
}

export function coneEigenvaluesScratch(cone: usize): i32 {
  let most = 0;
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    most = max(most, m * m + m + eigenvaluesScratch(m));
  }
  return most;
}

/** A = Q diag(spectrum) Qᵀ, with A unchanged. With `vectors` 0, the values alone. Returns the eigensolver's code. */
export function coneEigen(cone: usize, a: usize, spectrum: usize, vectors: usize, scratch: usize): i32 {
  let offset = diagonalCount(cone);
  let index = offset;
  copy(offset, a, spectrum);
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    copy(m * m, at(a, offset), scratch);
    const error = vectors
      ? eigenSymmetric(m, scratch, at(spectrum, index), at(vectors, offset), at(scratch, m * m))
      : eigenvalues(m, scratch, at(spectrum, index), at(scratch, m * m));
    if (error) return error;
    offset += m * m;
    index += m;
  }
  return 0;
}

export function coneEigenvalues(cone: usize, a: usize, spectrum: usize, scratch: usize): i32 {
  return coneEigen(cone, a, spectrum, 0, scratch);
}

/** out = Q diag(spectrum) Qᵀ. */
export function coneCompose(cone: usize, vectors: usize, spectrum: usize, out: usize, scratch: usize): void {
  let offset = diagonalCount(cone);
  let index = offset;
  copy(offset, spectrum, out);
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    const q = at(vectors, offset);
    for (let i = 0; i < m; i++) multiplyEntries(m, at(q, i * m), at(spectrum, index), at(scratch, i * m));
    multiplyLower(m, m, 1, scratch, m, 1, q, 1, m, 0, at(out, offset), m);
    mirrorLower(m, at(out, offset));
    offset += m * m;
    index += m;
  }
}

/** out = QᵀEQ for one block. `out` may be E. */
export function rotate(m: i32, q: usize, e: usize, out: usize, scratch: usize): void {
  multiply(m, m, m, 1, e, m, 1, q, m, 1, 0, scratch, m);
  multiplyLower(m, m, 1, q, 1, m, scratch, m, 1, 0, out, m);
  mirrorLower(m, out);
}

/** A = QAQᵀ for one block. */
export function rotateBack(m: i32, q: usize, a: usize, scratch: usize): void {
  multiply(m, m, m, 1, q, m, 1, a, m, 1, 0, scratch, m);
  multiplyLower(m, m, 1, scratch, m, 1, q, 1, m, 0, a, m);
  mirrorLower(m, a);
}

/** out = Q (D ∘ QᵀEQ) Qᵀ: the derivative along E of a matrix function with divided differences D. `out` may be E. */
export function coneWeigh(cone: usize, vectors: usize, weights: usize, e: usize, out: usize, scratch: usize): void {
  let offset = diagonalCount(cone);
  for (let i = 0; i < offset; i++) set(out, i, get(weights, i) * get(e, i));
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    rotate(m, at(vectors, offset), at(e, offset), at(out, offset), scratch);
    multiplyEntries(m * m, at(out, offset), at(weights, offset), at(out, offset));
    rotateBack(m, at(vectors, offset), at(out, offset), scratch);
    offset += m * m;
  }
}
