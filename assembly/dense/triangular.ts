// Solves with a lower triangular L, whose upper triangle is never read.
import { at, bytes, firstLanes, get, multiplyAdd, multiplySubtract, secondLanes, set } from "../memory";
import { argument, isWorthSharing, pieceOf, setArguments, share } from "../share";
import { along, blockSize, pack, roundUpToTile, singlePanel, unpack } from "./panel";
import { multiply } from "./product";
import { packTriangle, substitute, TRIANGLE_SIZE, trianglePanel, useTriangle } from "./triangle";
import { clear } from "./vector";

/** Up to this many entries in X, solving row by row is faster than packing. */
const MOST_DIRECT_ENTRIES = 16;

/** The sums of the lanes of `a` and of `b`. */
function sumEach(a: v128, b: v128): v128 {
  return f64x2.add(firstLanes(a, b), secondLanes(a, b));
}

/** y −= A x for four rows of A and an even `length`. */
export function subtractFourDots(length: i32, a: usize, stride: i32, x: usize, y: usize): void {
  const next = bytes(stride);
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (const end = at(x, length); x < end; x += 16, a += 16) {
    const pair = v128.load(x);
    sum0 = multiplyAdd(v128.load(a), pair, sum0);
    sum1 = multiplyAdd(v128.load(a + next), pair, sum1);
    sum2 = multiplyAdd(v128.load(a + 2 * next), pair, sum2);
    sum3 = multiplyAdd(v128.load(a + 3 * next), pair, sum3);
  }
  v128.store(y, f64x2.sub(v128.load(y), sumEach(sum0, sum1)));
  v128.store(y, f64x2.sub(v128.load(y, 16), sumEach(sum2, sum3)), 16);
}

/** y −= Aᵀ x for four rows of A and an even `length`. */
export function subtractFourRows(length: i32, a: usize, stride: i32, x: usize, y: usize): void {
  const next = bytes(stride);
  const x0 = v128.load64_splat(x);
  const x1 = v128.load64_splat(x, 8);
  const x2 = v128.load64_splat(x, 16);
  const x3 = v128.load64_splat(x, 24);
  for (const end = at(y, length); y < end; y += 16, a += 16) {
    let pair = multiplySubtract(v128.load(a), x0, v128.load(y));
    pair = multiplySubtract(v128.load(a + next), x1, pair);
    pair = multiplySubtract(v128.load(a + 2 * next), x2, pair);
    v128.store(y, multiplySubtract(v128.load(a + 3 * next), x3, pair));
  }
}

/** x = L⁻¹ x. */
export function solveLower(size: i32, l: usize, stride: i32, x: usize): void {
  for (let i = 0, first = 0; i < size; i++) {
    const row = at(l, i * stride);
    if ((i & 3) === 0 && i > 0) {
      first = i + 4 <= size ? i : 0;
      if (first > 0) subtractFourDots(i, row, stride, x, at(x, i));
    }
    let sum = get(x, i);
    for (let j = first; j < i; j++) sum -= get(row, j) * get(x, j);
    set(x, i, sum * (1 / get(row, i)));
  }
}

/** x = L⁻ᵀ x. */
export function solveLowerTransposed(size: i32, l: usize, stride: i32, x: usize): void {
  for (let i = size - 1; i >= 0; i--) {
    const row = at(l, i * stride);
    const first = (i | 3) < size ? i & ~3 : 0;
    const value = get(x, i) * (1 / get(row, i));
    set(x, i, value);
    for (let j = first; j < i; j++) set(x, j, get(x, j) - value * get(row, j));
    if (first === i && i > 0) subtractFourRows(i, row, stride, at(x, i), x);
  }
}

/** X = X L⁻ᵀ for the packed triangle. */
export function solveRowsPacked(count: i32, size: i32, x: usize, stride: i32): void {
  if (isWorthSharing(<f64>count * size * size)) {
    const piece = pieceOf(count, 4);
    setArguments(0, count, size, x, stride);
    setArguments(4, piece, trianglePanel(0));
    share(count, piece, solveSomeRows);
    return;
  }
  clear(4 * (roundUpToTile(size) - size), along(singlePanel, size));
  for (let i = 0; i < count; i += 4, x = at(x, 4 * stride)) {
    const lines = min(4, count - i);
    pack(lines, size, x, stride, 1, singlePanel);
    substitute(0, size, singlePanel);
    unpack(lines, size, singlePanel, x, stride);
  }
}

function solveSomeRows(task: i32): void {
  const first = task * argument(4);
  useTriangle(argument(5));
  solveRowsPacked(
    min(argument(4), argument(0) - first),
    argument(1),
    at(argument(2), first * argument(3)),
    argument(3),
  );
}

/** X = X L⁻ᵀ: each of the `count` rows of X becomes L⁻¹ times it. */
export function solveRowsLower(count: i32, size: i32, l: usize, lStride: i32, x: usize, xStride: i32): void {
  if (count <= 2 || count * size <= MOST_DIRECT_ENTRIES) {
    for (let i = 0; i < count; i++) solveLower(size, l, lStride, at(x, i * xStride));
    return;
  }
  const step = blockSize(size, TRIANGLE_SIZE);
  for (let k = 0; k < size; k += step) {
    const width = min(step, size - k);
    const rows = at(l, k * lStride);
    if (k > 0) multiply(count, width, k, -1, x, xStride, 1, rows, 1, lStride, 1, at(x, k), xStride);
    packTriangle(width, at(rows, k), lStride);
    solveRowsPacked(count, width, at(x, k), xStride);
  }
}
