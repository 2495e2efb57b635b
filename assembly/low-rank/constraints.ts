// Symmetric matrices A_j, each a run of entries of one triangle in which those on the diagonal are halved.
import { get, getInt, set } from "../memory";
import { listedRow, rowCombine, rowDot } from "./rows";

/** out_j = A_j·(V Dᵀ). */
export function sampleConstraints(
  count: i32,
  start: usize,
  rows: usize,
  columns: usize,
  values: usize,
  width: i32,
  v: usize,
  d: usize,
  out: usize,
): void {
  for (let j = 0; j < count; j++) {
    let sum: f64 = 0;
    for (let k = getInt(start, j), end = getInt(start, j + 1); k < end; k++) {
      const below = inline.always(rowDot(width, listedRow(v, width, rows, k), listedRow(d, width, columns, k)));
      const above = inline.always(rowDot(width, listedRow(v, width, columns, k), listedRow(d, width, rows, k)));
      sum += get(values, k) * (below + above);
    }
    set(out, j, sum);
  }
}

/** Y += Σ weights_j A_j X. */
export function addConstraintProducts(
  count: i32,
  start: usize,
  rows: usize,
  columns: usize,
  values: usize,
  weights: usize,
  width: i32,
  x: usize,
  y: usize,
): void {
  for (let j = 0; j < count; j++) {
    const weight = get(weights, j);
    if (weight === 0) continue;
    for (let k = getInt(start, j), end = getInt(start, j + 1); k < end; k++) {
      const entry = weight * get(values, k);
      inline.always(rowCombine(width, entry, listedRow(x, width, columns, k), 1, listedRow(y, width, rows, k)));
      inline.always(rowCombine(width, entry, listedRow(x, width, rows, k), 1, listedRow(y, width, columns, k)));
    }
  }
}
