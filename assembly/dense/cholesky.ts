// Every entry comes from the textbook recurrence, with its sum in some order and its division done as a product with
// the pivot's reciprocal. So the usual backward error bound holds, with one more rounding per entry.
import { at, get, set } from "../memory";
import { along, blockSize, unpack } from "./panel";
import { multiplyLower } from "./product";
import { tile } from "./tile";
import { packLowerRows, substitute, TRIANGLE_SIZE, trianglePanel } from "./triangle";
import { solveRowsPacked } from "./triangular";

/** Up to this size the plain recurrence is faster than packing. */
const LARGEST_DIRECT = 14;

/** A = L Lᵀ in place, on the lower triangle only. Returns −1, or the index of the first pivot that is not positive. */
export function cholesky(size: i32, a: usize, stride: i32): i32 {
  let k = 0;
  while (k >= 0 && k < size) k = choleskyBlock(size, a, stride, k);
  return k < 0 ? -1 - k : -1;
}

/** The part of `cholesky` for the block of columns from k on. Returns the next block's k, or −1 − the failing pivot. */
export function choleskyBlock(size: i32, a: usize, stride: i32, k: i32): i32 {
  const width = min(blockSize(size, TRIANGLE_SIZE), size - k);
  const corner = at(a, k * stride + k);
  const failed = size <= LARGEST_DIRECT ? factorDirect(size, a, stride, 1) : factorPacked(width, corner, stride);
  if (failed >= 0) return -1 - (k + failed);
  const rest = size - k - width;
  if (rest === 0) return size;
  const below = at(corner, width * stride);
  solveRowsPacked(rest, width, below, stride);
  multiplyLower(rest, width, -1, below, stride, 1, below, 1, stride, 1, at(below, width), stride);
  return k + width;
}

function factorDirect(size: i32, a: usize, rowStride: i32, columnStride: i32): i32 {
  for (let j = 0; j < size; j++) {
    const pivotRow = at(a, j * rowStride);
    const column = j * columnStride;
    let pivot = get(pivotRow, column);
    for (let k = 0; k < column; k += columnStride) pivot -= get(pivotRow, k) * get(pivotRow, k);
    if (!(pivot > 0)) return j;
    const root = sqrt(pivot);
    set(pivotRow, column, root);
    for (let i = j + 1; i < size; i++) {
      const row = at(a, i * rowStride);
      let sum = get(row, column);
      for (let k = 0; k < column; k += columnStride) sum -= get(row, k) * get(pivotRow, k);
      set(row, column, sum / root);
    }
  }
  return -1;
}

/** Factors a diagonal block four rows at a time, and leaves it in the packed triangle as well. */
function factorPacked(size: i32, a: usize, stride: i32): i32 {
  for (let row = 0; row < size; row += 4) {
    const lines = min(4, size - row);
    const panel = trianglePanel(row);
    const corner = along(panel, row);
    packLowerRows(lines, row, a, stride);
    substitute(0, row, panel);
    tile(row, -1, panel, panel, 1, corner, 4);
    const failed = factorDirect(lines, corner, 1, 4);
    if (failed >= 0) return row + failed;
    unpack(lines, row, panel, at(a, row * stride), stride);
    for (let i = 0; i < lines; i++) {
      const target = at(a, (row + i) * stride + row);
      for (let j = 0; j <= i; j++) set(target, j, get(corner, 4 * j + i));
      set(corner, 5 * i, 1 / get(corner, 5 * i));
    }
  }
  return -1;
}
