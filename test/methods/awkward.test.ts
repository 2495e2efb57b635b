// Degenerate shapes, poor units and poor starts.
import { type Constraint, type ConvexFunction, type Problem, solve } from "semidef";
import { describe, expect, it } from "vitest";
import * as m from "../support/matrices.js";
import { VARIANTS } from "../support/thetas.js";
import { scaledConstraint, scaledFunction } from "./changes.js";
import { plantedAffine, plantedNonlinear } from "./planted.js";
import { distance, METHODS } from "./reference.js";
import { ball, equalities, expectOptimal } from "./support.js";

const SEEDS = m.range(5);

describe.each(METHODS)("the %s method", (method) => {
  it.each([true, false])("shares a multiplier among redundant equalities, with presolve %s", (presolve) => {
    const rows = [
      [1, 1, 0],
      [0, 1, 1],
      [1, 2, 1],
      [0, 0, 0],
    ];
    const constraints: Constraint[] = [
      equalities(rows, [1, 1, 2, 0]),
      { kind: "convex", ...ball([0, 0, 0], 1) },
      equalities([[-3, -3, 0]], [-3]),
    ];
    for (const objective of [ball([4, 0, 2]), { linear: [-1, 0, 0] }]) {
      const problem = { variables: 3, objective, constraints };
      const result = solve(problem, { method, presolve });
      expectOptimal(problem, result);
      expect(distance(result.x, [2 / 3, 1 / 3, 2 / 3])).toBeLessThan(1e-5);
      expect(Math.abs(result.x[0] + result.x[1] - 1)).toBeLessThan(1e-12);
    }
  });

  it.each([true, false])("minimises with no constraints, with presolve %s", (presolve) => {
    const hyperbolic: ConvexFunction = {
      value: (x) => Math.hypot(1, x[0] - 3) + Math.cosh(x[1] + 1),
      gradient: (x) => [(x[0] - 3) / Math.hypot(1, x[0] - 3), Math.sinh(x[1] + 1)],
    };
    for (const objective of [hyperbolic, ball([3, -1]), { quadratic: m.identity(2), linear: [-3, 1] }]) {
      const problem = { variables: 2, objective, constraints: [] };
      const result = solve(problem, { method, presolve });
      expectOptimal(problem, result);
      expect(distance(result.x, [3, -1])).toBeLessThan(1e-6);
    }
    expect(solve({ variables: 2, constraints: [] }, { method, presolve }).status).toBe("optimal");
    const falling = { variables: 2, objective: { linear: [1, 0] }, constraints: [] };
    expect(solve(falling, { method, presolve }).status).toBe("unbounded");
  });

  it.each([true, false])("decides a problem with no variables, with presolve %s", (presolve) => {
    const constants = (level: number): Constraint[] => [
      { kind: "lmi", constant: m.diagonal([-1, level]), coefficients: [] },
      { kind: "convex", value: () => level, gradient: () => [] },
    ];
    const run = (constraints: Constraint[]) =>
      solve({ variables: 0, objective: { constant: 7 }, constraints }, { method, presolve });
    for (const constraints of [[], constants(-1)])
      expect(run(constraints)).toMatchObject({ status: "optimal", objective: 7 });
    for (const constraint of constants(1)) expect(run([constraint]).status).toBe("infeasible");
  });

  describe.each([1e6, 1e-6])("in units of %d", (factor) => {
    it.each(SEEDS)("of the objective solves planted problem %d", (seed) => {
      const { problem, start, optimum } = plantedNonlinear(seed, true);
      const scaled = { ...problem, objective: scaledFunction(problem.objective as ConvexFunction, factor) };
      const result = solve(scaled, { method, start });
      expect(result.status, result.message).toBe("optimal");
      expect(Math.abs(result.objective - factor * optimum)).toBeLessThan(1e-6 * (1 + factor * Math.abs(optimum)));
    });

    it.each(SEEDS)("of the constraints solves planted problem %d", (seed) => {
      const { problem, start, x } = plantedNonlinear(seed, true);
      const constraints = problem.constraints.map((constraint) => scaledConstraint(constraint, factor));
      const result = solve({ ...problem, constraints }, { method, start, tolerance: 1e-6 });
      expect(result.status, result.message).toBe("optimal");
      expect(distance(result.x, x)).toBeLessThan(5e-3);
    });
  });

  it.each([1e2, 1e4, 1e8])("comes in from a distance of %d", (far) => {
    const disc: Problem = {
      variables: 2,
      objective: { linear: [3, 4] },
      constraints: [{ kind: "convex", ...ball([0, 0], 1) }],
    };
    for (const problem of [disc, plantedAffine(0).problem, plantedAffine(0, true).problem]) {
      const start = m.range(problem.variables).map((j) => far * Math.cos(j));
      expectOptimal(problem, solve(problem, { method, start }));
    }
  });

  it.each(SEEDS)("solves planted problem %d from ten times as far", (seed) => {
    const { problem, start } = plantedNonlinear(seed, true);
    expectOptimal(problem, solve(problem, { method, start: start.map((v) => 10 * v) }));
  });
});

describe.each([{ method: "auto" as const, theta: undefined }, ...VARIANTS])("$method with $theta", (variant) => {
  const UNBOUNDED: Record<string, Problem> = {
    "a half-plane": { variables: 2, constraints: [{ kind: "linear", rows: [[1, 1]], lower: [3] }] },
    "two LMIs": { ...plantedAffine(0).problem, objective: undefined },
    "a parabola": {
      variables: 2,
      constraints: [{ kind: "convex", value: ([s, t]) => s * s + 5 - t, gradient: ([s]) => [2 * s, -1] }],
    },
    "a logarithm": {
      variables: 1,
      constraints: [{ kind: "negative-log", argument: { constant: [[0]], coefficients: [[[1]]] }, constant: [[2]] }],
    },
  };

  it.each(Object.keys(UNBOUNDED))("finds a point in the unbounded set of %s", (name) => {
    const result = solve(UNBOUNDED[name], variant);
    expectOptimal(UNBOUNDED[name], result);
    expect(m.largest([Array.from(result.x)])).toBeLessThan(1e6);
  });
});
