import type { AffineRows, SecondOrderCones } from "../../form/form.js";
import { BoundedSum, ERROR_UNIT } from "./rounding.js";

/** Bounds on −(row·x + offset). */
function intervalOf({ start, column, value, offset }: AffineRows, row: number, x: Float64Array): BoundedSum {
  const sum = new BoundedSum(-offset[row]);
  for (let k = start[row]; k < start[row + 1]; k++) sum.add(-value[k], x[column[k]]);
  return sum;
}

/**
 * Proves a, b > 0 and Σ (z_i/√a/√b)² < 1. Each term errs by at most 9u of itself, or by an underflow that is far less
 * than u, and a sum of m terms by (m − 1)u more, so a computed sum below 1 − 2(m + 10)u is enough.
 */
export function isProvedInsideCone({ first, rows }: SecondOrderCones, cone: number, x: Float64Array): boolean {
  const [a, b] = [0, 1].map((k) => intervalOf(rows, first[cone] + k, x).lower);
  if (!(a > 0 && b > 0)) return false;
  let squares = 0;
  for (let row = first[cone] + 2; row < first[cone + 1]; row++) {
    const { lower, upper } = intervalOf(rows, row, x);
    const share = Math.max(-lower, upper) / Math.sqrt(a) / Math.sqrt(b);
    squares += share * share;
  }
  return squares < 1 - (first[cone + 1] - first[cone] + 10) * ERROR_UNIT;
}
