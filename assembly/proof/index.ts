// The factorisation that proofs rest on. Its error bound assumes just these operations, each rounded to nearest:
// no fused or relaxed arithmetic, no reciprocals, no inverted blocks.
import { at, get, set } from "../memory";

function dot(a: usize, b: usize, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    even = f64x2.add(even, f64x2.mul(v128.load(at(a, k)), v128.load(at(b, k))));
    odd = f64x2.add(odd, f64x2.mul(v128.load(at(a, k), 16), v128.load(at(b, k), 16)));
  }
  const lanes = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
  for (; k < count; k++) sum += get(a, k) * get(b, k);
  return sum;
}

/** Turns row `i` into that of the factor, and returns its pivot. */
function eliminateRow(size: i32, a: usize, i: i32): f64 {
  const row = at(a, i * size);
  let first = 0;
  while (first < i && get(row, first) === 0) first++;
  for (let j = first; j < i; j++) {
    const above = at(a, j * size);
    set(row, j, (get(row, j) - dot(at(row, first), at(above, first), j - first)) / get(above, j));
  }
  return get(row, i) - dot(at(row, first), at(row, first), i - first);
}

/**
 * The textbook Cholesky factorisation of the lower triangle of a row-major matrix, in place. Returns the first pivot
 * that is not positive, or −1. With a finite diagonal, any overflow makes a pivot fail.
 */
export function textbookCholesky(size: i32, a: usize): i32 {
  for (let i = 0; i < size; i++) {
    const pivot = eliminateRow(size, a, i);
    if (!(pivot > 0)) return i;
    set(a, i * size + i, Math.sqrt(pivot));
  }
  return -1;
}
