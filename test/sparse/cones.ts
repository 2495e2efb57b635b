// Sparse problems with second-order cones.
import type { Problem } from "semidef";
import { range } from "../support/matrices.js";

/**
 * The shortest path through points (i, y_i) between fixed ends, with at least a given area under it: one cone for each
 * segment, and one row on all the heights. `arc` is its length where the points are dense: that of a circular arc.
 */
export function didosChain(count: number): { problem: Problem; arc: number } {
  const angle = 0.5;
  const radius = count / 2 / Math.sin(angle);
  const area = radius ** 2 * (angle - Math.sin(2 * angle) / 2);
  // The lengths come first, and then the heights between the ends.
  const entries = range(count).flatMap((i) => [
    [3 * i, i, 1],
    ...(i > 0 ? [[3 * i + 2, count + i - 1, -1]] : []),
    ...(i < count - 1 ? [[3 * i + 2, count + i, 1]] : []),
  ]);
  const [rows, columns, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  const heights = range(count - 1).map((i) => count + i);
  const problem: Problem = {
    variables: 2 * count - 1,
    objective: { linear: range(2 * count - 1).map((j) => +(j < count)) },
    constraints: [
      {
        kind: "second-order",
        rows: { count: 3 * count, rows, columns, values },
        offset: range(3 * count).map((i) => +(i % 3 === 1)),
        sizes: range(count).map(() => 3),
      },
      {
        kind: "linear",
        rows: { count: 1, rows: heights.map(() => 0), columns: heights, values: heights.map(() => 1) },
        lower: [area],
      },
    ],
  };
  return { problem, arc: 2 * radius * angle };
}
