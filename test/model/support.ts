import { expect } from "vitest";

const numbers = (value: unknown): number[] => {
  if (typeof value === "number") return [value];
  return Object.values(value as object).flatMap(numbers);
};

const outline = (value: unknown): unknown =>
  typeof value === "number" ? 0 : Object.entries(value as object).map(([key, part]) => [key, outline(part)]);

/** The same nesting, and every number within `tolerance`. */
export function expectNear(actual: unknown, expected: unknown, tolerance = 1e-6) {
  expect(outline(actual)).toEqual(outline(expected));
  const wanted = numbers(expected);
  const worst = Math.max(...numbers(actual).map((value, k) => Math.abs(value - wanted[k])));
  expect(worst, `${JSON.stringify(actual)} against ${JSON.stringify(expected)}`).toBeLessThanOrEqual(tolerance);
}

/** Solves more tightly than the checks need, since a point is less accurate than its objective. */
export function solved<Solution extends { status: string; message: string }>(
  model: { solve(options: { tolerance: number }): Solution },
  tolerance = 1e-8,
) {
  const solution = model.solve({ tolerance });
  expect(solution.status, solution.message).toBe("optimal");
  return solution;
}
