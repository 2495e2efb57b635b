// The first and second derivatives of M ↦ −log M, in the eigenbasis of M. They work on one block.
import { multiplyEntries } from "../arrays";
import { rotate, rotateBack } from "../cones/matrix/eigen";
import { multiply, multiplyLower } from "../dense";
import { at, get, set } from "../memory";
import { ENTROPY, thetaDifference } from "./theta";

/** Closer than this, relatively, three points count as one: see the same constant in differences.ts. */
const CLOSE: f64 = 1e-5;

/** Replaces E by QᵀEQ, and writes the derivative of log along E to `out`. Scratch: m². */
export function logarithmDerivative(m: i32, q: usize, differences: usize, e: usize, out: usize, scratch: usize): void {
  rotate(m, q, e, e, scratch);
  multiplyEntries(m * m, e, differences, out);
  rotateBack(m, q, out, scratch);
}

/** The second divided difference of log. */
function secondDifference(a: f64, b: f64, c: f64): f64 {
  const high = max(a, max(b, c));
  const low = min(a, min(b, c));
  const middle = max(min(a, b), min(max(a, b), c));
  const mean = (a + b + c) / 3;
  if (high - low <= CLOSE * high) return -0.5 / (mean * mean);
  return (thetaDifference(ENTROPY, high, middle) - thetaDifference(ENTROPY, middle, low)) / (high - low);
}

/**
 * The lower triangle of the Hessian of x ↦ −Y·log M(x), from the `count` rotated coefficients QᵀE_jQ:
 * H_jk = −2 Σ_abc (QᵀYQ)_ab log[λa, λc, λb] (QᵀE_jQ)_ca (QᵀE_kQ)_cb. Scratch: 2m² + count·m.
 */
export function logarithmCurvature(
  m: i32,
  q: usize,
  values: usize,
  multiplier: usize,
  count: i32,
  rotated: usize,
  hessian: usize,
  scratch: usize,
): void {
  const kernel = at(scratch, m * m);
  const product = at(kernel, m * m);
  rotate(m, q, multiplier, scratch, kernel);
  for (let c = 0; c < m; c++) {
    for (let a = 0; a < m; a++)
      for (let b = 0; b <= a; b++) {
        const entry = -2 * get(scratch, a * m + b) * secondDifference(get(values, a), get(values, b), get(values, c));
        set(kernel, a * m + b, entry);
        set(kernel, b * m + a, entry);
      }
    const rows = at(rotated, c * m);
    multiply(count, m, m, 1, rows, m * m, 1, kernel, m, 1, 0, product, m);
    multiplyLower(count, m, 1, product, m, 1, rows, 1, m * m, c ? 1 : 0, hessian, count);
  }
}
