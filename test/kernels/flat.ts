// Reference arithmetic on flat row-major arrays, quick enough for the sizes that reach the blocked paths.
import type { Workspace } from "../../src/wasm/workspace.js";
import type { Random } from "../support/random.js";

export const EPSILON = Number.EPSILON;

export function table(rows: number, columns: number, entry: (i: number, j: number) => number) {
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) data[i * columns + j] = entry(i, j);
  return data;
}

/** A Bᵀ. */
export function timesTransposed(rows: number, columns: number, depth: number, a: Float64Array, b: Float64Array) {
  return table(rows, columns, (i, j) => {
    let sum = 0;
    for (let k = 0; k < depth; k++) sum += a[i * depth + k] * b[j * depth + k];
    return sum;
  });
}

export const eye = (size: number) => table(size, size, (i, j) => (i === j ? 1 : 0));
export const transposed = (size: number, a: Float64Array) => table(size, size, (i, j) => a[j * size + i]);
export const lowerPart = (size: number, a: Float64Array, fill = 0) =>
  table(size, size, (i, j) => (j <= i ? a[i * size + j] : fill));

export function symmetric(size: number, entry: (i: number, j: number) => number) {
  const a = table(size, size, entry);
  return table(size, size, (i, j) => a[Math.max(i, j) * size + Math.min(i, j)]);
}

/** The largest difference, which is NaN if either side holds one. */
export const gap = (a: Float64Array, b: ArrayLike<number>) =>
  a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

const GUARD = 3;
const MARK = -12345.678;

/** Stores a matrix at an address that is only 8-byte aligned. Reading it back throws if its margins were written. */
export function place(workspace: Workspace, rows: number, columns: number, data: Float64Array, stride = columns) {
  const image = new Float64Array(rows * stride + 2 * GUARD).fill(MARK);
  for (let i = 0; i < rows; i++) image.set(data.subarray(i * columns, (i + 1) * columns), GUARD + i * stride);
  const start = workspace.store(image);
  const read = () => {
    const now = workspace.read(start, image.length);
    const result = table(rows, columns, (i, j) => now[GUARD + i * stride + j]);
    for (let i = 0; i < rows; i++) now.fill(MARK, GUARD + i * stride, GUARD + i * stride + columns);
    if (now.some((value) => value !== MARK)) throw new Error("a kernel wrote outside its matrix");
    return result;
  };
  return { pointer: start + 8 * GUARD, stride, read };
}

/** Guarded room that is full of NaN, so that a kernel which counts on its contents fails. */
export const dirty = (workspace: Workspace, count: number) =>
  place(workspace, 1, count, new Float64Array(count).fill(Number.NaN));

/** A dense symmetric matrix with the given eigenvalues. */
export function withValues(random: Random, values: number[]) {
  const size = values.length;
  let a = table(size, size, (i, j) => (i === j ? values[i] : 0));
  for (let reflection = 0; reflection < 3; reflection++) {
    const direction = table(1, size, random.normal);
    const length = Math.hypot(...direction);
    const u = direction.map((value) => value / length);
    const p = timesTransposed(size, 1, size, a, u);
    const [curvature] = timesTransposed(1, 1, size, u, p);
    const before = a;
    a = symmetric(size, (i, j) => before[i * size + j] - 2 * (u[i] * p[j] + p[i] * u[j]) + 4 * curvature * u[i] * u[j]);
  }
  return a;
}

/** A well-conditioned lower triangular matrix. */
export const randomFactor = (random: Random, size: number) =>
  table(size, size, (i, j) => (j > i ? 0 : i === j ? 1 + random.uniform() : random.normal() / size));
