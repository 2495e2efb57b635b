// The main entry: every way to solve, the options, the result's fields, and errors.
import assert from "node:assert/strict";
import {
  type Constraint,
  type DenseMatrix,
  type Errors,
  type Iterate,
  iterate,
  type Multiplier,
  type Options,
  type Problem,
  type Progress,
  proveFeasible,
  type Result,
  SemidefError,
  type Status,
  solve,
  solveAsync,
  type Theta,
} from "semidef";

const near = (actual: number, expected: number): void => assert.ok(Math.abs(actual - expected) < 1e-5, `${actual}`);

const block: Constraint = {
  kind: "lmi",
  constant: { size: 2, data: Float64Array.of(2, 1, 1, 2) },
  coefficients: { 0: { size: 2, rows: [0, 1], columns: [0, 1], values: [-1, -1] } },
};
const problem: Problem = { variables: 1, objective: { linear: [1] }, constraints: [block] };

const seen: Progress[] = [];
const options: Options = { tolerance: 1e-8, timeLimit: 60, onProgress: (progress) => seen.push(progress) };
const result: Result = solve(problem, options);
const errors: Errors = result.errors;
const multiplier: Multiplier = result.multipliers[0];
near(result.objective, 3);
near(result.dualObjective, 3);
near((multiplier as DenseMatrix).data[1], 0.5);
assert.ok(errors.worst <= 1e-8 && seen.length > 0 && result.newtonSteps > 0);
near((await solveAsync(problem, { start: result })).x[0], 3);
assert.ok(proveFeasible(problem, solve(problem, { strictlyFeasible: true }).x).proved);

const exitCodes: Record<Status, number> = {
  optimal: 0,
  inaccurate: 0,
  infeasible: 1,
  unbounded: 1,
  stalled: 2,
  "iteration-limit": 3,
  "time-limit": 3,
  aborted: 3,
};
assert.equal(exitCodes[result.status], 0);

const theta: Theta = { class: "F1", value: Math.exp, derivative: Math.exp };
const path: Iterate[] = [...iterate(problem, { method: "penalty", theta })];
assert.ok(path[0].smoothing > path[path.length - 1].smoothing);

const { certificate } = solve({ ...problem, constraints: [block, { kind: "linear", rows: [[1]], upper: [2] }] });
assert.ok(certificate?.kind === "infeasible" && certificate.multipliers.length === 2);

const disc = solve({
  variables: 2,
  objective: { linear: [1, 1] },
  constraints: [{ kind: "convex", value: ([x, y]) => x * x + y * y - 1, gradient: ([x, y]) => [2 * x, 2 * y] }],
});
near(disc.multipliers[0] as number, Math.SQRT1_2);

assert.throws(
  () => solve({ ...problem, objective: { linear: [1, 2] } }),
  (error) => error instanceof SemidefError && error.path === "objective.linear",
);
