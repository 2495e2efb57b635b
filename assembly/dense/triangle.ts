// A diagonal block of a Cholesky factor, packed as panels of rows, and substitution with it.
import { at, get, multiplySubtract, set } from "../memory";
import { along, pack } from "./panel";
import { tile } from "./tile";

/** The largest packed triangle: deep enough for the products between blocks to run at full rate. */
export const TRIANGLE_SIZE = 192;

export const TRIANGLE_BYTES = 4 * TRIANGLE_SIZE * (TRIANGLE_SIZE + 4);

/** Its diagonal holds the pivots' reciprocals, and its last tile is padded with zeros. */
let triangle: usize = memory.data(TRIANGLE_BYTES, 64);

export function useTriangle(buffer: usize): void {
  triangle = buffer;
}

/** The panel of the four rows from `row`, a multiple of 4. It is `row` + 4 long. */
export function trianglePanel(row: i32): usize {
  return at(triangle, (row * (row + 4)) >> 1);
}

/** Packs `lines` rows of the lower triangle of `a`, from `row`, leaving their diagonal as it is. */
export function packLowerRows(lines: i32, row: i32, a: usize, stride: i32): void {
  const panel = trianglePanel(row);
  const corner = along(panel, row);
  pack(lines, row, at(a, row * stride), stride, 1, panel);
  for (let offset: usize = 0; offset < 128; offset += 16) v128.store(corner + offset, f64x2.splat(0));
  for (let i = 0; i < lines; i++) {
    const source = at(a, (row + i) * stride + row);
    for (let j = 0; j <= i; j++) set(corner, 4 * j + i, get(source, j));
  }
}

export function packTriangle(size: i32, l: usize, stride: i32): void {
  for (let row = 0; row < size; row += 4) {
    const lines = min(4, size - row);
    const corner = along(trianglePanel(row), row);
    packLowerRows(lines, row, l, stride);
    for (let i = 0; i < lines; i++) set(corner, 5 * i, 1 / get(corner, 5 * i));
  }
}

/** Substitution on two of the lines of a tile of a panel, with a diagonal tile of the triangle. */
function substitutePair(corner: usize, x: usize): void {
  const x0 = f64x2.mul(v128.load(x), v128.load64_splat(corner));
  let x1 = multiplySubtract(x0, v128.load64_splat(corner, 8), v128.load(x, 32));
  let x2 = multiplySubtract(x0, v128.load64_splat(corner, 16), v128.load(x, 64));
  let x3 = multiplySubtract(x0, v128.load64_splat(corner, 24), v128.load(x, 96));
  x1 = f64x2.mul(x1, v128.load64_splat(corner, 40));
  x2 = multiplySubtract(x1, v128.load64_splat(corner, 48), x2);
  x3 = multiplySubtract(x1, v128.load64_splat(corner, 56), x3);
  x2 = f64x2.mul(x2, v128.load64_splat(corner, 80));
  x3 = multiplySubtract(x2, v128.load64_splat(corner, 88), x3);
  v128.store(x, x0);
  v128.store(x, x1, 32);
  v128.store(x, x2, 64);
  v128.store(x, f64x2.mul(x3, v128.load64_splat(corner, 120)), 96);
}

/**
 * Replaces each line of a panel by L⁻¹ times it, in whole tiles up to element `end`. The lines are taken to be zero
 * before element `first`, a multiple of 4.
 */
export function substitute(first: i32, end: i32, panel: usize): void {
  for (let k = first; k < end; k += 4) {
    const rows = trianglePanel(k);
    const x = along(panel, k);
    if (k > first) tile(k - first, -1, along(rows, first), along(panel, first), 1, x, 4);
    inline.always(substitutePair(along(rows, k), x));
    inline.always(substitutePair(along(rows, k), x + 16));
  }
}
