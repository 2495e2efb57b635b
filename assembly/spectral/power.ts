// The first and second derivatives of M ↦ f(M), in the eigenbasis of M, for f(u) = uᵖ/p. The exponent p = 0 stands for the
// logarithm, which is its limit up to a constant. They work on one block.
import { multiplyEntries } from "../arrays";
import { rotate, rotateBack } from "../cones/matrix/eigen";
import { multiply, multiplyLower } from "../dense";
import { at, get, set } from "../memory";

/** Closer than this, relatively, three points count as one: see the same constant in differences.ts. */
const CLOSE: f64 = 1e-5;

/** The divided difference of f, in a form that is accurate where the two are close. */
function difference(exponent: f64, high: f64, low: f64): f64 {
  if (high === low) return Math.pow(low, exponent - 1);
  const logarithm = Math.log1p((high - low) / low);
  if (exponent === 0) return logarithm / (high - low);
  // The larger power is taken out, so that nothing overflows.
  const share = -Math.expm1(-abs(exponent) * logarithm) / abs(exponent);
  return (Math.pow(exponent > 0 ? high : low, exponent) * share) / (high - low);
}

/** Writes scale times the divided differences of f, for ascending positive values. */
export function powerDifferences(m: i32, exponent: f64, scale: f64, values: usize, out: usize): void {
  for (let a = 0; a < m; a++)
    for (let b = 0; b <= a; b++) {
      const entry = scale * difference(exponent, get(values, a), get(values, b));
      set(out, a * m + b, entry);
      set(out, b * m + a, entry);
    }
}

/** Replaces E by QᵀEQ, and writes the derivative along E to `out`. Scratch: m². */
export function powerDerivative(m: i32, q: usize, differences: usize, e: usize, out: usize, scratch: usize): void {
  rotate(m, q, e, e, scratch);
  multiplyEntries(m * m, e, differences, out);
  rotateBack(m, q, out, scratch);
}

/** The second divided difference of f. */
function secondDifference(exponent: f64, a: f64, b: f64, c: f64): f64 {
  const high = max(a, max(b, c));
  const low = min(a, min(b, c));
  const middle = max(min(a, b), min(max(a, b), c));
  const mean = (a + b + c) / 3;
  if (high - low <= CLOSE * high) return 0.5 * (exponent - 1) * Math.pow(mean, exponent - 2);
  return (difference(exponent, high, middle) - difference(exponent, middle, low)) / (high - low);
}

/**
 * The lower triangle of the Hessian of x ↦ Y·f(M(x)), from the `count` rotated coefficients QᵀE_jQ:
 * H_jk = 2 Σ_abc (QᵀYQ)_ab f[λa, λc, λb] (QᵀE_jQ)_ca (QᵀE_kQ)_cb. Scratch: 2m² + count·m.
 */
export function powerCurvature(
  m: i32,
  exponent: f64,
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
        const entry =
          2 * get(scratch, a * m + b) * secondDifference(exponent, get(values, a), get(values, b), get(values, c));
        set(kernel, a * m + b, entry);
        set(kernel, b * m + a, entry);
      }
    const rows = at(rotated, c * m);
    multiply(count, m, m, 1, rows, m * m, 1, kernel, m, 1, 0, product, m);
    multiplyLower(count, m, 1, product, m, 1, rows, 1, m * m, c ? 1 : 0, hessian, count);
  }
}

/**
 * out = the Hessian of M ↦ Y·f(M) times E. In the eigenbasis that is Σ_c f[λa, λc, λb] (Y_ac E_cb + E_ac Y_cb), and where λa
 * and λb are apart, the first differences D turn it into two products. Scratch: 4m².
 */
export function powerCurvatureTimes(
  m: i32,
  exponent: f64,
  q: usize,
  values: usize,
  differences: usize,
  multiplier: usize,
  e: usize,
  out: usize,
  scratch: usize,
): void {
  const y = at(scratch, m * m);
  const h = at(y, m * m);
  const products = at(h, m * m);
  rotate(m, q, multiplier, y, scratch);
  rotate(m, q, e, h, scratch);
  multiplyEntries(m * m, y, differences, scratch);
  multiply(m, m, m, 1, scratch, m, 1, h, m, 1, 0, products, m);
  multiplyEntries(m * m, h, differences, scratch);
  multiply(m, m, m, 1, scratch, m, 1, y, m, 1, 1, products, m);
  for (let a = 0; a < m; a++) {
    const value = get(values, a);
    for (let c = 0; c < m; c++) set(scratch, c, secondDifference(exponent, value, value, get(values, c)));
    for (let b = 0; b <= a; b++) {
      const gap = value - get(values, b);
      let entry: f64 = 0;
      if (gap > CLOSE * value) entry = (get(products, a * m + b) - get(products, b * m + a)) / gap;
      else {
        for (let c = 0; c < m; c++)
          entry += get(scratch, c) * (get(y, a * m + c) * get(h, b * m + c) + get(h, a * m + c) * get(y, b * m + c));
      }
      set(out, a * m + b, entry);
      set(out, b * m + a, entry);
    }
  }
  rotateBack(m, q, out, scratch);
}
