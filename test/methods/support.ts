import {
  type Constraint,
  type ConvexFunction,
  type Iterate,
  iterate,
  type Options,
  type Problem,
  type Result,
} from "semidef";
import { expect } from "vitest";
import { optimality } from "./reference.js";

export function expectOptimal(problem: Problem, result: Result, bound = 1e-6) {
  expect(result.status, result.message).toBe("optimal");
  const { objective, error } = optimality(problem, result);
  expect(error).toBeLessThanOrEqual(bound);
  expect(Math.abs(result.objective - objective)).toBeLessThanOrEqual(1e-10 * (1 + Math.abs(objective)));
}

/** The whole path, and the result that follows it. */
export function follow(problem: Problem, options: Options) {
  const path: Iterate[] = [];
  const steps = iterate(problem, options);
  for (;;) {
    const step = steps.next();
    if (step.done) return { path, result: step.value };
    path.push(step.value);
  }
}

/** ‖x − centre‖² − radius², with first derivatives only. */
export function ball(centre: number[], radius = 0): ConvexFunction {
  return {
    value: (x) => centre.reduce((sum, c, j) => sum + (x[j] - c) ** 2, -(radius ** 2)),
    gradient: (x) => centre.map((c, j) => 2 * (x[j] - c)),
  };
}

export const equalities = (rows: number[][], values: number[]): Constraint => ({
  kind: "linear",
  rows,
  lower: values,
  upper: values,
});
