// The lower triangle of a Newton matrix, dense or sparse, and the simple terms that are added to it.

import { multiplyLower } from "../dense";
import { clear } from "../dense/vector";
import { add, at, get, getInt, set } from "../memory";
import { Rows } from "./layout";

/** Dense rows are gathered this many at a time, which is deep enough for the packed product's full rate. */
const PANEL_ROWS = 64;
/** A sparse outer product costs about 16 times as much per entry as a packed one. */
const DENSE_ROW_SHARE: f64 = 0.25;

/** Dense and row-major where `start` is 0; otherwise compressed rows with ascending columns, the diagonal included. */
@unmanaged
export class Target {
  size: i32;
  values: usize;
  start: usize;
  column: usize;
}

function locateSparse(target: Target, row: i32, column: i32): i32 {
  let low = getInt(target.start, row);
  let high = getInt(target.start, row + 1) - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (getInt(target.column, middle) < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

function locate(target: Target, i: i32, j: i32): i32 {
  return target.start ? locateSparse(target, max(i, j), min(i, j)) : max(i, j) * target.size + min(i, j);
}

/** H[variable, variables[k]] += scale · values[k · stride], for k below `count`. */
export function addToRow(
  target: Target,
  variable: i32,
  count: i32,
  variables: usize,
  scale: f64,
  values: usize,
  stride: i32,
): void {
  const matrix = target.values;
  const size = target.size;
  if (target.start) {
    for (let k = 0; k < count; k++)
      add(matrix, locate(target, variable, getInt(variables, k)), scale * get(values, k * stride));
    return;
  }
  for (let k = 0; k < count; k++) {
    const other = getInt(variables, k);
    add(matrix, max(variable, other) * size + min(variable, other), scale * get(values, k * stride));
  }
}

/** Adds scale times the lower triangle of a full matrix, whose rows belong to `variables`. */
export function addSubmatrix(target: Target, count: i32, variables: usize, scale: f64, matrix: usize): void {
  for (let i = 0; i < count; i++)
    addToRow(target, getInt(variables, i), i + 1, variables, scale, at(matrix, i * count), 1);
}

/** Adds the lower triangle of a symmetric matrix that is given by its rows. */
export function addSymmetricRows(target: Target, rows: Rows): void {
  for (let i = 0; i < rows.count; i++)
    for (let k = getInt(rows.start, i); k < getInt(rows.start, i + 1) && getInt(rows.column, k) <= i; k++)
      add(target.values, locate(target, i, getInt(rows.column, k)), get(rows.value, k));
}

/** Doubles of scratch for addRowProducts on a dense target. */
export function rowProductsScratch(rows: Rows): i32 {
  return min(rows.count, PANEL_ROWS) * rows.variables;
}

/** H += scale · Σ u_i v_i a_i a_iᵀ over the rows a_i, where v is 1 if it is 0. No product is negative. */
export function addRowProducts(target: Target, rows: Rows, scale: f64, u: usize, v: usize, scratch: usize): void {
  const n = rows.variables;
  let gathered = 0;
  for (let i = 0; i < rows.count; i++) {
    const weight = scale * get(u, i) * (v ? get(v, i) : 1);
    const first = getInt(rows.start, i);
    let count = getInt(rows.start, i + 1) - first;
    if (count > 0 && getInt(rows.column, first + count - 1) === n) count--;
    const columns = rows.column + ((<usize>first) << 2);
    const values = at(rows.value, first);
    if (weight === 0) count = 0;
    if (!target.start && count > 8 && <f64>count > DENSE_ROW_SHARE * n) {
      const row = at(scratch, n * gathered++);
      clear(n, row);
      for (let k = 0; k < count; k++) set(row, getInt(columns, k), sqrt(weight) * get(values, k));
    } else {
      for (let k = 0; k < count; k++)
        addToRow(target, getInt(columns, k), k + 1, columns, weight * get(values, k), values, 1);
    }
    if (gathered === PANEL_ROWS || (gathered > 0 && i === rows.count - 1)) {
      multiplyLower(n, gathered, 1, scratch, 1, n, scratch, n, 1, 1, target.values, n);
      gathered = 0;
    }
  }
}
