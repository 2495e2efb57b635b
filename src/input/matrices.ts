// Reads the users' vectors and matrices into checked copies.

import { EntryList } from "../form/entries.js";
import type { BlockMultiplier } from "../form/factor.js";
import type { Triangle } from "../form/form.js";
import { requireMemory } from "../memory.js";
import { expected, type Fields, invalid, isIndex, isList, toCount } from "./fields.js";
import type { DenseMatrix } from "./types.js";

/** Asymmetry below this, relative to the entry or its two diagonal entries, is rounding noise. */
const LOCAL_NOISE = 1e-9;
/** An entry that came from cancellation carries noise of the size of the whole matrix: some thousand ulps of that. */
const GLOBAL_NOISE = 1e-12;
/** The least that a solve keeps per variable or row: a few dozen doubles. */
const BYTES_PER_INDEX = 256;
const MATRIX = "a matrix: an array of rows, { size, data } or { size, rows, columns, values }";

/** A number of variables or rows, small enough to allocate arrays of. */
export function toDimension(value: unknown, path: string): number {
  const count = toCount(value, path);
  requireMemory(BYTES_PER_INDEX * count);
  return count;
}

export function toList(vector: unknown, path: string, length: number): ArrayLike<unknown> {
  if (!isList(vector) || vector.length !== length) throw expected(path, `an array of length ${length}`, vector);
  return vector;
}

export function toVector(vector: unknown, path: string, length: number): Float64Array {
  const list = toList(vector, path, length);
  const copy = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    if (!Number.isFinite(list[i])) throw expected(`${path}[${i}]`, "a finite number", list[i]);
    copy[i] = list[i] as number;
  }
  return copy;
}

/** The size of a matrix, which must be `size` if that is given. */
export function sizeOf(matrix: unknown, path: string, size?: number): number {
  const isRows = Array.isArray(matrix);
  if (!isRows && (typeof matrix !== "object" || matrix === null || !("data" in matrix || "values" in matrix))) {
    throw expected(path, MATRIX, matrix);
  }
  if (ArrayBuffer.isView(matrix)) throw expected(path, MATRIX, matrix);
  const stated = isRows ? matrix.length : (matrix as Fields).size;
  if (size !== undefined && stated === size) return size;
  const actual = toDimension(stated, `${path}.size`);
  if (size !== undefined) throw invalid(path, `expected a ${size}×${size} matrix, got one of size ${actual}`);
  return actual;
}

/** Sorts the entries from `from` on, counts a repeated one once, and drops zeros. */
function tidy(list: EntryList, from: number, range: number, path: string): void {
  list.sort(from, range);
  const { row, column, value, length } = list;
  let kept = from;
  for (let k = from; k < length; k++) {
    if (k + 1 < length && row[k + 1] === row[k] && column[k + 1] === column[k]) {
      if (value[k + 1] === value[k]) continue;
      throw invalid(path, `entry (${row[k]}, ${column[k]}) is given twice, as ${value[k]} and as ${value[k + 1]}`);
    }
    if (value[k] === 0) continue;
    row[kept] = row[k];
    column[kept] = column[k];
    value[kept++] = value[k];
  }
  list.length = kept;
}

/** Appends `{ rows, columns, values }` in order. Without a width the matrix is symmetric, and goes below the diagonal. */
export function appendSparse(list: EntryList, matrix: Fields, path: string, height: number, width?: number): void {
  const { values, rows, columns } = matrix;
  if (!isList(values)) throw expected(`${path}.values`, "an array", values);
  const count = values.length;
  if (!isList(rows) || rows.length !== count) throw expected(`${path}.rows`, `${count} indices`, rows);
  if (!isList(columns) || columns.length !== count) throw expected(`${path}.columns`, `${count} indices`, columns);
  requireMemory(16 * count);
  list.reserve(count);
  const { row, column, value, length: from } = list;
  const limit = width ?? height;
  let isTidy = true;
  for (let k = 0, at = from; k < count; k++, at++) {
    const i = rows[k];
    const j = columns[k];
    const entry = values[k];
    if (!isIndex(i, height)) throw expected(`${path}.rows[${k}]`, `an index from 0 to ${height - 1}`, i);
    if (!isIndex(j, limit)) throw expected(`${path}.columns[${k}]`, `an index from 0 to ${limit - 1}`, j);
    if (!Number.isFinite(entry)) throw expected(`${path}.values[${k}]`, "a finite number", entry);
    const isMirrored = width === undefined && j > i;
    row[at] = isMirrored ? j : i;
    column[at] = isMirrored ? i : j;
    value[at] = entry as number;
    if (entry === 0 || (k > 0 && (row[at] - row[at - 1] || column[at] - column[at - 1]) <= 0)) isTidy = false;
  }
  list.length += Math.max(count, 0);
  if (!isTidy) tidy(list, from, Math.max(height, limit), path);
}

/** Within half an ulp of the mean, or the least subnormal; zero only where the mean is. Proofs rely on both. */
function mean(a: number, b: number): number {
  const sum = a + b;
  return Number.isFinite(sum) ? sum / 2 || sum : a / 2 + b / 2;
}

function symmetrize(data: Float64Array, size: number, path: string, noise: number): void {
  let largest = -1;
  for (let i = 1; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const below = data[i * size + j];
      const above = data[j * size + i];
      if (below === above) continue;
      if (largest < 0) for (let k = 0; k < size * size; k++) largest = Math.max(largest, Math.abs(data[k]));
      const diagonal = Math.sqrt(Math.abs(data[i * size + i])) * Math.sqrt(Math.abs(data[j * size + j]));
      const local = LOCAL_NOISE * Math.max(Math.abs(below), diagonal);
      if (Math.abs(below - above) > Math.max(local, GLOBAL_NOISE * largest, noise * Math.max(1, largest))) {
        throw invalid(path, `not symmetric: entry (${i}, ${j}) is ${below}, but entry (${j}, ${i}) is ${above}`);
      }
      data[i * size + j] = data[j * size + i] = mean(below, above);
    }
  }
}

function isFull(matrix: unknown): boolean {
  return Array.isArray(matrix) || (matrix as Fields).data !== undefined;
}

function readFull(matrix: unknown, path: string, size: number, noise: number): Float64Array {
  requireMemory(8 * size * size);
  const data = Array.isArray(matrix)
    ? readRows(matrix, path, size)
    : toVector((matrix as Fields).data, `${path}.data`, size * size);
  symmetrize(data, size, path, noise);
  return data;
}

function readRows(rows: unknown[], path: string, size: number): Float64Array {
  const data = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const row = rows[i];
    if (!isList(row) || row.length !== size) throw expected(`${path}[${i}]`, `a row of length ${size}`, row);
    for (let j = 0; j < size; j++) {
      if (!Number.isFinite(row[j])) throw expected(`${path}[${i}][${j}]`, "a finite number", row[j]);
      data[i * size + j] = row[j] as number;
    }
  }
  return data;
}

/** Appends the matrix as a `Triangle`, and returns its size. */
export function appendTriangle(list: EntryList, matrix: unknown, path: string, wantedSize?: number): number {
  const size = sizeOf(matrix, path, wantedSize);
  if (!isFull(matrix)) {
    appendSparse(list, matrix as Fields, path, size);
    return size;
  }
  const data = readFull(matrix, path, size, 0);
  let nonzeros = 0;
  for (let k = 0; k < data.length; k++) if (data[k] !== 0) nonzeros++;
  list.reserve((nonzeros + size) >> 1);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) if (data[i * size + j] !== 0) list.push(i, j, data[i * size + j]);
  }
  return size;
}

export function toTriangle(matrix: unknown, path: string, size?: number): Triangle & { size: number } {
  const list = new EntryList();
  return { size: appendTriangle(list, matrix, path, size), ...list.copy() };
}

/** A symmetrised copy. Asymmetry up to `noise` × max(1, largest entry) is accepted on top of the usual rounding. */
export function toDense(matrix: unknown, path: string, wantedSize?: number, noise = 0): DenseMatrix {
  const size = sizeOf(matrix, path, wantedSize);
  if (isFull(matrix)) return { size, data: readFull(matrix, path, size, noise) };
  requireMemory(8 * size * size);
  const { row, column, value } = toTriangle(matrix, path, size);
  const data = new Float64Array(size * size);
  for (let k = 0; k < value.length; k++) data[row[k] * size + column[k]] = data[column[k] * size + row[k]] = value[k];
  return { size, data };
}

/** A copy of a multiplier that is given as a matrix or as a factor. */
export function toBlockMultiplier(matrix: unknown, path: string, size: number): BlockMultiplier {
  if (typeof matrix !== "object" || matrix === null || !("factor" in matrix)) return toDense(matrix, path, size).data;
  const fields = matrix as Fields;
  if (fields.size !== size) throw expected(`${path}.size`, `the size ${size}`, fields.size);
  const rank = toCount(fields.rank, `${path}.rank`);
  return { size, rank, factor: toVector(fields.factor, `${path}.factor`, size * rank) };
}
