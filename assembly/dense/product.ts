import { at } from "../memory";
import { packed } from "./packed";
import { byDots, byRows, direct } from "./unpacked";

/** With no more entries of C than this, packing and padding to whole tiles cost more than they save. */
const MOST_DIRECT_ENTRIES = 49;
/** Nor does packing repay itself for this few rows or columns. */
const THIN = 2;
/** From this length, the vector kernels repay their calls. */
const SHORTEST_VECTOR = 16;

/** C = alpha A B + beta C, where C overlaps neither A nor B, and is not read if beta is 0. */
export function multiply(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRowStride: i32,
  aColumnStride: i32,
  b: usize,
  bRowStride: i32,
  bColumnStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  const isThin = min(rows, columns) <= THIN && depth >= SHORTEST_VECTOR;
  if (isThin && aColumnStride === 1 && bRowStride === 1) {
    byDots(rows, columns, depth, alpha, a, aRowStride, b, bColumnStride, beta, c, cStride);
  } else if (isThin && bColumnStride === 1 && columns >= SHORTEST_VECTOR) {
    for (let i = 0; i < rows; i++)
      byRows(columns, depth, alpha, at(a, i * aRowStride), aColumnStride, b, bRowStride, beta, at(c, i * cStride));
  } else if (isDirect(rows, columns, depth)) {
    direct(
      false,
      rows,
      columns,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  } else {
    packed(
      false,
      rows,
      columns,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  }
}

/** `multiply` for a square C, of which only the lower triangle is read or written. */
export function multiplyLower(
  size: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRowStride: i32,
  aColumnStride: i32,
  b: usize,
  bRowStride: i32,
  bColumnStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  if (isDirect(size, size, depth)) {
    direct(
      true,
      size,
      size,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  } else {
    packed(
      true,
      size,
      size,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  }
}

function isDirect(rows: i32, columns: i32, depth: i32): bool {
  return depth === 0 || min(rows, columns) <= THIN || <i64>rows * columns <= MOST_DIRECT_ENTRIES;
}
