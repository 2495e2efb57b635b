// An element (a, b, z) of an exponential cone has z ≤ g(a, b) = b log(a/b). One of a power cone has |z| ≤ g(a, b) =
// a^α b^(1−α). The exponent α = 0 stands for the exponential cone, since most formulas then hold for both.

import { at, get } from "../../memory";

/** The elements of a batch follow each other, three doubles each. */
@unmanaged
export class Triples {
  count: i32;
  exponents: usize;
  /** The element e with e = −∇F(e), which is inside both the cone and its dual. */
  unit: usize;
}

export function tripleOf(element: usize, c: i32): usize {
  return at(element, 3 * c);
}

export function dot3(x: usize, y: usize): f64 {
  return get(x, 0) * get(y, 0) + get(x, 1) * get(y, 1) + get(x, 2) * get(y, 2);
}

export function put3(out: usize, a: f64, b: f64, z: f64): void {
  store<f64>(out, a);
  store<f64>(out, b, 8);
  store<f64>(out, z, 16);
}

/** out = alpha·x + beta·y. `out` may be x or y. */
export function combine3(alpha: f64, x: usize, beta: f64, y: usize, out: usize): void {
  put3(
    out,
    alpha * get(x, 0) + beta * get(y, 0),
    alpha * get(x, 1) + beta * get(y, 1),
    alpha * get(x, 2) + beta * get(y, 2),
  );
}

/** g(a, b), for positive a and b. */
export function bound(exponent: f64, a: f64, b: f64): f64 {
  const logarithm = Math.log(a / b);
  return exponent === 0 ? b * logarithm : b * Math.exp(exponent * logarithm);
}
