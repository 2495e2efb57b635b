import { range } from "../support/matrices.js";
import type { Random } from "../support/random.js";

export type Edge = [number, number];

export const chain = (size: number, band: number): Edge[] =>
  range(size).flatMap((i) => range(Math.min(i, band)).map((k): Edge => [i, i - k - 1]));

export const grid = (side: number): Edge[] =>
  range(side * side).flatMap((i) => [i % side ? i - 1 : -1, i - side].filter((j) => j >= 0).map((j): Edge => [i, j]));

export const randomEdges = (random: Random, size: number, count: number): Edge[] =>
  range(count).map(() => [random.integer(0, size - 1), random.integer(0, size - 1)]);

/** The first `hubs` vertices are joined to every other. */
export const arrow = (size: number, hubs: number): Edge[] =>
  range(size).flatMap((i) => range(Math.min(i, hubs)).map((j): Edge => [i, j]));

/** The pattern of a graph with its diagonal. Edges keep their order and their repeats. */
export function patternOf(size: number, edges: Edge[]) {
  const rows = range(size).map((i) => [i]);
  for (const [i, j] of edges) rows[Math.max(i, j)].push(Math.min(i, j));
  const rowStart = [0];
  for (const row of rows) rowStart.push(rowStart[rowStart.length - 1] + row.length);
  return { size, rowStart, columns: rows.flat(), rows: rows.flatMap((row, i) => row.map(() => i)) };
}

export type Pattern = ReturnType<typeof patternOf>;

/** Values that make a diagonally dominant matrix. */
export function definiteValues(random: Random, { size, rowStart, rows, columns }: Pattern) {
  const values = Float64Array.from(columns, random.normal);
  const sums = new Float64Array(size).fill(0.5);
  for (const [k, value] of values.entries()) for (const i of [rows[k], columns[k]]) sums[i] += Math.abs(value);
  for (const i of range(size)) values[rowStart[i]] = sums[i];
  return values;
}

export function toFull({ size, rows, columns }: Pattern, values: Float64Array) {
  const a = new Float64Array(size * size);
  for (const [k, value] of values.entries()) {
    a[rows[k] * size + columns[k]] += value;
    a[columns[k] * size + rows[k]] = a[rows[k] * size + columns[k]];
  }
  return a;
}
