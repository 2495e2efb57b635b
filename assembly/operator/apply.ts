// G(x), DG·h and the adjoint DGᵗY. Vectors have one entry more than there are variables, for the constant.

import { blockCount, blockSize, coneLength, diagonalCount } from "../cones/matrix/layout";
import { axpy, dot, multiply } from "../dense";
import { transpose } from "../dense/transpose";
import { clear } from "../dense/vector";
import { add, at, get, getInt, set } from "../memory";
import { ENTRY_BYTES, Entry, entriesOf, entryCount, Operator, Rows, runLength } from "./layout";

/** An entry of a product costs about three times as much alone as within the whole, and each is needed twice. */
const SAMPLED_SHARE: f64 = 0.12;

export function rowsApply(rows: Rows, x: usize, out: usize): void {
  for (let i = 0; i < rows.count; i++) {
    const first = getInt(rows.start, i);
    const run = runLength(rows, i);
    let sum: f64 = run > 0 ? dot(run, at(rows.value, first), at(x, getInt(rows.column, first))) : 0;
    for (let k = first + run, end = getInt(rows.start, i + 1); k < end; k++)
      sum += get(rows.value, k) * get(x, getInt(rows.column, k));
    set(out, i, sum);
  }
}

function addRow(rows: Rows, i: i32, scale: f64, out: usize): void {
  const first = getInt(rows.start, i);
  const run = runLength(rows, i);
  if (run > 0) axpy(run, scale, at(rows.value, first), at(out, getInt(rows.column, first)));
  for (let k = first + run, end = getInt(rows.start, i + 1); k < end; k++)
    add(out, getInt(rows.column, k), scale * get(rows.value, k));
}

export function rowsAdjoint(rows: Rows, y: usize, out: usize): void {
  clear(rows.variables + 1, out);
  rowsAddAdjoint(rows, y, out);
}

export function rowsAddAdjoint(rows: Rows, y: usize, out: usize): void {
  for (let i = 0; i < rows.count; i++) addRow(rows, i, get(y, i), out);
}

/** Adds scale·A_k to one block of size m. */
export function addCoefficient(operator: Operator, coefficient: i32, m: i32, scale: f64, block: usize): void {
  for (
    let p = entriesOf(operator, coefficient), end = entriesOf(operator, coefficient + 1);
    p < end;
    p += ENTRY_BYTES
  ) {
    const entry = changetype<Entry>(p);
    const value = scale * entry.weight;
    const row = entry.row;
    const column = entry.column;
    if (row === column) add(block, row * (m + 1), value + value);
    else {
      add(block, row * m + column, value);
      add(block, column * m + row, value);
    }
  }
}

/** Adds A_k·X to one block of size m. */
export function addCoefficientProduct(operator: Operator, coefficient: i32, m: i32, x: usize, block: usize): void {
  for (
    let p = entriesOf(operator, coefficient), end = entriesOf(operator, coefficient + 1);
    p < end;
    p += ENTRY_BYTES
  ) {
    const entry = changetype<Entry>(p);
    axpy(m, entry.weight, at(x, entry.column * m), at(block, entry.row * m));
    axpy(m, entry.weight, at(x, entry.row * m), at(block, entry.column * m));
  }
}

/** Sets the entries of A_k to those of scale·(T + Tᵀ), and zeroes those positions of T. */
export function takeCoefficient(operator: Operator, coefficient: i32, m: i32, scale: f64, t: usize): void {
  for (
    let p = entriesOf(operator, coefficient), end = entriesOf(operator, coefficient + 1);
    p < end;
    p += ENTRY_BYTES
  ) {
    const entry = changetype<Entry>(p);
    const lower = entry.row * m + entry.column;
    const upper = entry.column * m + entry.row;
    entry.weight = scale * (lower === upper ? get(t, lower) : get(t, lower) + get(t, upper));
    set(t, lower, 0);
    set(t, upper, 0);
  }
}

/** out = x[n]·B + Σ x_j A_j. */
export function operatorApply(operator: Operator, x: usize, out: usize): void {
  const cone = operator.cone;
  let offset = diagonalCount(cone);
  clear(coneLength(cone), out);
  rowsApply(operator.rows, x, out);
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    for (let k = getInt(operator.firstCoefficient, block); k < getInt(operator.firstCoefficient, block + 1); k++) {
      const scale = get(x, getInt(operator.variable, k));
      if (scale !== 0) addCoefficient(operator, k, m, scale, at(out, offset));
    }
    offset += m * m;
  }
}

function innerProduct(operator: Operator, coefficient: i32, m: i32, y: usize): f64 {
  let sum: f64 = 0;
  for (
    let p = entriesOf(operator, coefficient), end = entriesOf(operator, coefficient + 1);
    p < end;
    p += ENTRY_BYTES
  ) {
    const entry = changetype<Entry>(p);
    sum += entry.weight * (get(y, entry.row * m + entry.column) + get(y, entry.column * m + entry.row));
  }
  return sum;
}

/** out[j] = A_j·Y, and out[n] = B·Y. Y need not be symmetric. */
export function operatorAdjoint(operator: Operator, y: usize, out: usize): void {
  clear(operator.rows.variables + 1, out);
  operatorAddAdjoint(operator, y, out);
}

export function operatorAddAdjoint(operator: Operator, y: usize, out: usize): void {
  const cone = operator.cone;
  let offset = diagonalCount(cone);
  rowsAddAdjoint(operator.rows, y, out);
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    for (let k = getInt(operator.firstCoefficient, block); k < getInt(operator.firstCoefficient, block + 1); k++)
      add(out, getInt(operator.variable, k), innerProduct(operator, k, m, at(y, offset)));
    offset += m * m;
  }
}

/** A_k·(U Wᵀ), from the entries of the product that A_k meets. */
function sampledInnerProduct(operator: Operator, coefficient: i32, m: i32, u: usize, w: usize): f64 {
  let sum: f64 = 0;
  for (
    let p = entriesOf(operator, coefficient), end = entriesOf(operator, coefficient + 1);
    p < end;
    p += ENTRY_BYTES
  ) {
    const entry = changetype<Entry>(p);
    const lower = dot(m, at(u, entry.row * m), at(w, entry.column * m));
    const upper = entry.row === entry.column ? lower : dot(m, at(u, entry.column * m), at(w, entry.row * m));
    sum += entry.weight * (lower + upper);
  }
  return sum;
}

/** out[j] += A_j·(U T), without the whole product where the A_j are sparse. Scratch: the largest block. */
export function operatorAddAdjointOfProduct(operator: Operator, u: usize, t: usize, out: usize, scratch: usize): void {
  const cone = operator.cone;
  let offset = diagonalCount(cone);
  for (let i = 0; i < offset; i++) addRow(operator.rows, i, get(u, i) * get(t, i), out);
  for (let block = 0; block < blockCount(cone); block++) {
    const m = blockSize(cone, block);
    const first = getInt(operator.firstCoefficient, block);
    const end = getInt(operator.firstCoefficient, block + 1) - 1;
    const left = at(u, offset);
    const isSampled = <f64>entryCount(operator, first, end) < SAMPLED_SHARE * m * m;
    if (isSampled) transpose(m, at(t, offset), scratch);
    else multiply(m, m, m, 1, left, m, 1, at(t, offset), m, 1, 0, scratch, m);
    for (let k = first; k < end; k++) {
      const value = isSampled
        ? sampledInnerProduct(operator, k, m, left, scratch)
        : innerProduct(operator, k, m, scratch);
      add(out, getInt(operator.variable, k), value);
    }
    offset += m * m;
  }
}
