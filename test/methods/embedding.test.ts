import { solve } from "semidef";
import {
  constant,
  log,
  logSumExp,
  maximize,
  minimize,
  norm,
  power,
  scalar,
  stack,
  sumSquares,
  vector,
} from "semidef/model";
import { expect, it } from "vitest";
import { build, range } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { seeds } from "../support/runs.js";
import { expectCertified } from "../verdict/checks.js";

const dot = (u, v) => u.reduce((total, entry, k) => total + entry * v[k], 0);

/** Ax = b with x ≥ 0 around a planted optimum. The first row leaves x no interior, and the last two columns leave the dual none. */
function withNoInterior(random, count, size) {
  const x = range(size).map((j) => (j >= 5 && j < count ? 10 ** (3 * random.uniform()) : 0));
  const rows = build(count, size, (i, j) => (i === 0 ? +(j < 5) : +(random.uniform() < 0.2) * random.normal()));
  const y = range(count).map(random.normal);
  const slack = x.map((entry, j) => (entry > 0 || j >= size - 2 ? 0 : 10 ** (3 * random.uniform())));
  for (const row of rows) row[size - 1] = -row[size - 2];
  const linear = slack.map((entry, j) => rows.reduce((total, row, i) => total + row[j] * y[i], entry));
  const b = rows.map((row) => dot(row, x));
  const signs = { kind: "linear", rows: build(size, size, (i, j) => +(i === j)), lower: x.map(() => 0) };
  const constraints = [{ kind: "linear", rows, lower: b, upper: b }, signs];
  return { problem: { variables: size, objective: { linear }, constraints }, optimum: dot(linear, x) };
}

it("solves linear programs with no interior on either side in one run", () => {
  for (const seed of seeds(20, 300)) {
    const { problem, optimum } = withNoInterior(seeded(seed), 40, 100);
    const { status, objective, runs, newtonSteps } = solve(problem);
    expect([status, runs.length], `seed ${seed}`).toEqual(["optimal", 1]);
    expect(Math.abs(objective - optimum)).toBeLessThan(1e-6 * (1 + Math.abs(optimum)));
    expect(newtonSteps).toBeLessThan(40);
  }
});

it("takes the certificate of an infeasible one from that run", () => {
  for (const seed of seeds(20, 300)) {
    const { problem, optimum } = withNoInterior(seeded(seed), 40, 100);
    const below = {
      kind: "linear",
      rows: [problem.objective.linear],
      upper: [optimum - 0.1 * (1 + Math.abs(optimum))],
    };
    const infeasible = { ...problem, constraints: [...problem.constraints, below] };
    const result = solve(infeasible);
    expect([result.status, result.runs.length], `seed ${seed}`).toEqual(["infeasible", 1]);
    expectCertified(infeasible, result);
  }
});

it("solves a rotated cone whose two sides differ by many orders in one run", () => {
  const random = seeded(1);
  const [x, t] = [vector(30), scalar()];
  const A = constant(build(10, 30, random.normal));
  const cost = sumSquares(x.times(1e3));
  const constraints = [A.times(x).eq(A.times(range(30).map(() => 1))), x.ge(0)];
  const { status, objective, result } = minimize(t, [cost.le(t), constraints]).solve();
  expect([status, result.runs.length]).toEqual(["optimal", 1]);
  expect(objective / minimize(cost, constraints).solve().objective).toBeCloseTo(1, 5);
});

it("ends inside the inequalities where they have an interior", () => {
  for (const seed of seeds(20, 300)) {
    const random = seeded(seed);
    const weights = vector(6);
    const { value } = minimize(weights.inner(range(6).map(random.normal)), [
      weights.ge(0),
      weights.sum().eq(1),
    ]).solve();
    expect(Math.min(...value(weights))).toBeGreaterThan(0);
    expect(value(weights.sum())).toBeCloseTo(1, 12);
  }
});

it("goes on where the errors rise on the way to large multipliers", () => {
  const random = seeded(2);
  const [days, weights] = [200, vector(5)];
  const returns = constant(build(days, 5, () => 0.001 + 0.015 * random.normal()));
  const growth = log(returns.times(weights).plus(1));
  const budget = [weights.ge(0), weights.sum().le(1)];
  const drawdown = logSumExp(growth.times(-30)).le(Math.log(days));
  const solveTo = (tolerance) => maximize(growth.sum().times(1 / days), [budget, drawdown]).solve({ tolerance });
  const { status, objective, result } = solveTo(1e-7);
  expect([status, result.runs.length]).toEqual(["optimal", 1]);
  expect(Math.abs(objective - solveTo(1e-9).objective)).toBeLessThan(2e-7);
});

it.each([
  ["squares, as norms", (x, next) => norm(stack([x.times(2), next.minus(1)])).le(next.plus(1))],
  ["cubes", (x, next) => power(x, 3).le(next)],
])("takes no certificate from the iterates on a chain of %s", (_, link) => {
  for (const [length, first, dualize] of range(12).map((k) => [4 + (k >> 1), 2 + (k % 3), k % 2 === 1])) {
    // Each link is in the sum of two variables, so that no row is small by itself.
    const y = vector(length + 2);
    const x = range(length + 1).map((k) => y.at(k).plus(y.at(k + 1)));
    const links = range(length).map((k) => link(x[k], x[k + 1]));
    const { status } = minimize(x[length], [x[0].ge(first), links], { dualize }).solve();
    expect(["optimal", "inaccurate", "stalled"], `${length} links from ${first}`).toContain(status);
  }
});
