// U ↦ U₊, the gradient of the quadratic penalty, and its derivative. Both use only the eigenvectors on one side of zero.
import { multiplyEntries } from "../../arrays";
import { mirrorLower, multiply, multiplyLower } from "../../dense";
import { copy } from "../../dense/vector";
import { at, get, set } from "../../memory";
import { multiplyColumns } from "./arithmetic";
import { blockCount, blockSize, diagonalCount } from "./layout";

/** How many of a block's ascending eigenvalues are not positive. */
function inactiveCount(m: i32, values: usize): i32 {
  let count = 0;
  while (count < m && get(values, count) <= 0) count++;
  return count;
}

/** out = U₊, from U's eigendecomposition. Scratch: the largest block. */
export function conePositivePart(cone: usize, vectors: usize, spectrum: usize, out: usize, scratch: usize): void {
  let offset = diagonalCount(cone);
  let values = at(spectrum, offset);
  for (let i = 0; i < offset; i++) set(out, i, max(0, get(spectrum, i)));
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    const first = inactiveCount(m, values);
    const rank = m - first;
    const active = at(vectors, offset + first);
    for (let i = 0; i < m; i++) multiplyEntries(rank, at(active, i * m), at(values, first), at(scratch, i * rank));
    multiplyLower(m, rank, 1, scratch, rank, 1, active, 1, m, 0, at(out, offset), m);
    mirrorLower(m, at(out, offset));
    offset += m * m;
    values = at(values, m);
  }
}

/** Multiplies row i of V by the divided differences between eigenvalue i and those of the side, doubled. */
function weighRow(count: i32, side: usize, other: f64, row: usize): void {
  for (let c = 0; c < count; c++) set(row, c, (get(row, c) * 2 * get(side, c)) / (get(side, c) - other));
}

/** With k eigenvectors on the smaller side this takes 6m²k flops, or 8m²k for a dense E. U₊ = U + (−U)₊ swaps sides. */
function differentiateBlock(m: i32, q: usize, values: usize, e: usize, scratch: usize): void {
  const inactive = inactiveCount(m, values);
  const isActiveSide = 2 * inactive >= m;
  const first = isActiveSide ? inactive : 0;
  const count = isActiveSide ? m - inactive : inactive;
  const rotated = at(scratch, m * count);
  multiplyColumns(m, count, 1, e, at(q, first), 0, scratch, count);
  multiply(m, count, m, 1, q, 1, m, scratch, count, 1, 0, rotated, count);
  for (let i = 0; i < m; i++)
    if (i < first || i >= first + count) weighRow(count, at(values, first), get(values, i), at(rotated, i * count));
  multiply(m, count, m, 1, q, m, 1, rotated, count, 1, 0, scratch, count);
  multiply(m, m, count, isActiveSide ? 1 : -1, scratch, count, 1, at(q, first), 1, m, isActiveSide ? 0 : 1, e, m);
}

/** Writes a matrix whose symmetric part is the derivative of U₊ along E. `out` may be E. Scratch: the largest block. */
export function conePositivePartDerivative(
  cone: usize,
  vectors: usize,
  spectrum: usize,
  e: usize,
  out: usize,
  scratch: usize,
): void {
  let offset = diagonalCount(cone);
  let values = at(spectrum, offset);
  for (let i = 0; i < offset; i++) set(out, i, get(spectrum, i) > 0 ? get(e, i) : 0);
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    if (e !== out) copy(m * m, at(e, offset), at(out, offset));
    differentiateBlock(m, at(vectors, offset), values, at(out, offset), scratch);
    offset += m * m;
    values = at(values, m);
  }
}
