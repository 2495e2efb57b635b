// Arithmetic on single rows of a factor, whose width is a positive multiple of 4.
import { at, bytes, getInt, multiplyAdd, sumLanes } from "../memory";

/** The row that is k-th in a list. */
export function listedRow(matrix: usize, width: i32, list: usize, k: i32): usize {
  return at(matrix, getInt(list, k) * width);
}

export function rowDot(width: i32, x: usize, y: usize): f64 {
  let a = f64x2.splat(0);
  let b = a;
  for (const end = x + bytes(width); x < end; x += 32, y += 32) {
    a = multiplyAdd(v128.load(x), v128.load(y), a);
    b = multiplyAdd(v128.load(x, 16), v128.load(y, 16), b);
  }
  return sumLanes(f64x2.add(a, b));
}

/** y = alpha x + beta y. */
export function rowCombine(width: i32, alpha: f64, x: usize, beta: f64, y: usize): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  for (const end = x + bytes(width); x < end; x += 32, y += 32) {
    v128.store(y, multiplyAdd(a, v128.load(x), f64x2.mul(b, v128.load(y))));
    v128.store(y, multiplyAdd(a, v128.load(x, 16), f64x2.mul(b, v128.load(y, 16))), 16);
  }
}
