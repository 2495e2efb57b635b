// Products straight from the operands, for shapes too small or too thin to repay packing.
import { at, bytes, get, multiplyAdd } from "../memory";
import { axpy, clear, dot, scaleInto } from "./vector";

export function byDots(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const sum = dot(depth, at(a, i * aStride), at(b, j * bStride));
      finish(false, alpha, f64x2.splat(sum), beta, at(c, i * cStride + j));
    }
  }
}

/** One row of C, as a combination of the rows of B. */
export function byRows(
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  beta: f64,
  c: usize,
): void {
  if (beta === 0) clear(columns, c);
  else scaleInto(columns, beta, c, c);
  for (let k = 0; k < depth; k++) axpy(columns, alpha * get(a, k * aStride), at(b, k * bStride), c);
}

/** Stores one or two entries of C. */
function finish(both: bool, alpha: f64, sum: v128, beta: f64, c: usize): void {
  const product = f64x2.mul(f64x2.splat(alpha), sum);
  if (both) v128.store(c, beta === 0 ? product : multiplyAdd(f64x2.splat(beta), v128.load(c), product));
  else store<f64>(c, f64x2.extract_lane(product, 0) + (beta === 0 ? 0 : beta * load<f64>(c)));
}

/** 2×2 tiles straight from the operands. An odd last row or column is computed twice and stored once. */
export function direct(
  lower: bool,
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
  for (let i = 0; i < rows; i += 2, a = at(a, 2 * aRowStride), c = at(c, 2 * cStride)) {
    const nextRow = bytes(i + 1 < rows ? aRowStride : 0);
    const width = lower ? i + 1 : columns;
    for (let j = 0; j < width; j += 2) {
      const nextColumn = bytes(j + 1 < columns ? bColumnStride : 0);
      let top = f64x2.splat(0);
      let bottom = top;
      let left = a;
      let right = at(b, j * bColumnStride);
      for (let k = depth; k > 0; k--, left = at(left, aColumnStride), right = at(right, bRowStride)) {
        const pair = v128.load64_lane(right + nextColumn, v128.load64_zero(right), 1);
        top = multiplyAdd(v128.load64_splat(left), pair, top);
        bottom = multiplyAdd(v128.load64_splat(left + nextRow), pair, bottom);
      }
      inline.always(finish(j + 1 < width, alpha, top, beta, at(c, j)));
      if (i + 1 < rows) inline.always(finish(j + 1 < columns, alpha, bottom, beta, at(c, cStride + j)));
    }
  }
}
