// Solves with no Newton matrix.
import { type ConvexFunction, type Problem, solve } from "semidef";
import { describe, expect, it } from "vitest";
import { entropyPair, graphicalLasso, logDetPair } from "../model/large.js";
import * as m from "../support/matrices.js";
import { solvedBy } from "../support/runs.js";
import { matrixFunction } from "../support/spectra.js";
import { exponential, gibbsState, optimalDesign, squareRoot, symmetricVariable } from "./closed-forms.js";
import { plantedNonlinear } from "./planted.js";

const withExponent = (exponent: number): Problem => {
  const { variables, argument, inner } = symmetricVariable(4);
  const constant = m.scale(
    exponent > 0 && exponent < 1 ? 1 : -1,
    m.build(4, 4, (i, j) => 0.5 ** Math.abs(i - j)),
  );
  const linear = inner(m.diagonal([1, 2, 3, 4].map((cost) => (exponent > 1 ? -cost : cost))));
  return { variables, objective: { linear }, constraints: [{ kind: "matrix-power", argument, exponent, constant }] };
};

function relativeEntropy(): Problem {
  const { variables, argument, inner } = symmetricVariable(4);
  const coefficients = m
    .range(variables)
    .map((j) => m.diagonal([j, 1, 0, 2].map((entry) => (0.1 * entry) / variables)));
  const reference = { constant: m.build(4, 4, (i, j) => 0.5 ** Math.abs(i - j)), coefficients };
  return {
    variables,
    objective: { linear: inner(m.identity(4)), terms: [{ kind: "relative-entropy", argument, reference }] },
    constraints: [],
  };
}

describe("conjugate gradients", () => {
  it.each(
    Object.entries({
      "a square": squareRoot(0, 5).problem,
      "a logarithm": exponential(0, 5).problem,
      "an entropy": gibbsState(0, 5).problem,
      "a determinant": optimalDesign(0, 12, 3).problem,
      "an inverse": withExponent(-1),
      "a root": withExponent(0.5),
      "a power": withExponent(1.5),
      "a relative entropy": relativeEntropy(),
      callbacks: plantedNonlinear(0, true).problem,
    }),
  )("take about the steps of Newton's method on %s", (_, problem) => {
    const [direct, iterative] = (["newton", "newton-cg"] as const).map((minimizer) =>
      solve(problem, { method: "barrier", minimizer }),
    );
    expect([direct.status, iterative.status]).toEqual(["optimal", "optimal"]);
    expect(iterative.objective).toBeCloseTo(direct.objective, 5);
    expect(iterative.newtonSteps).toBeLessThanOrEqual(1.3 * direct.newtonSteps + 3);
  });
});

describe("auto on thousands of variables", () => {
  const expectIterative = (result) => expect(solvedBy(result)).toMatch(/conjugate gradients/);

  it("meets the optimality conditions of a graphical lasso", () => {
    const { covariance, weight, precision, model } = graphicalLasso(60);
    const solution = model().solve();
    expectIterative(solution.result);
    const k = solution.value(precision);
    const slope = m
      .add(
        matrixFunction(k, (value) => 1 / value),
        covariance,
        -1,
      )
      .flat();
    for (const [at, entry] of k.flat().entries()) {
      expect(Math.abs(slope[at])).toBeLessThan(weight + 1e-4);
      if (Math.abs(entry) > 1e-2) expect(slope[at]).toBeCloseTo(weight * Math.sign(entry), 3);
    }
  });

  it.each([
    ["logDet", () => logDetPair(50)],
    ["entropy", () => entropyPair(32)],
  ])("finds the closed form of %s in the objective and in a constraint", (_, make) => {
    const { inObjective, inConstraint, level, optimum } = make();
    const solutions = [inObjective().solve(), inConstraint().solve()];
    for (const { result } of solutions) expectIterative(result);
    expect(solutions[0].objective).toBeCloseTo(level, 4);
    expect(solutions[1].objective).toBeCloseTo(optimum, 4);
  });

  it("finds a matrix exponential from a bound on its logarithm", () => {
    const { problem, optimum } = exponential(0, 40);
    const result = solve(problem);
    expectIterative(result);
    expect(result.objective).toBeCloseTo(optimum, 4);
  });

  // Σ exp(x_j) − Σ a_j x_j + ½ Σ (x_j+1 − x_j)², with the a that puts its minimum at sin(j), inside its bounds.
  const n = 30_000;
  const coupled = (h: ArrayLike<number>, j: number) =>
    (j > 0 ? h[j] - h[j - 1] : 0) + (j < n - 1 ? h[j] - h[j + 1] : 0);
  const answer = Float64Array.from(m.range(n), Math.sin);
  const linear = answer.map((v, j) => Math.exp(v) + coupled(answer, j));
  const chain: ConvexFunction = {
    value: (x) => x.reduce((total, v, j) => total + Math.exp(v) - linear[j] * v + 0.5 * v * coupled(x, j), 0),
    gradient: (x) => x.map((v, j) => Math.exp(v) - linear[j] + coupled(x, j)),
  };
  const all = m.range(n);
  const later = m.range(n).slice(1);

  it.each<[string, Partial<ConvexFunction>]>([
    ["products", { hessianTimes: (x, h) => h.map((v, j) => Math.exp(x[j]) * v + coupled(h, j)) }],
    [
      "a sparse Hessian",
      {
        hessian: (x) => ({
          size: n,
          rows: all.concat(later),
          columns: all.concat(later.map((j) => j - 1)),
          values: all.map((j) => Math.exp(x[j]) + (j % (n - 1) === 0 ? 1 : 2)).concat(later.map(() => -1)),
        }),
      },
    ],
    ["gradients alone", {}],
  ])("solves a callback whose Hessian would not fit in memory, from %s", (_, second) => {
    const rows = { count: n, rows: all, columns: all, values: all.map(() => 1) };
    const result = solve({
      variables: n,
      objective: { ...chain, ...second },
      constraints: [{ kind: "linear", rows, lower: all.map(() => -2) }],
    });
    expectIterative(result);
    expect(result.x.reduce((most, v, j) => Math.max(most, Math.abs(v - answer[j])), 0)).toBeLessThan(1e-3);
  });
});

describe("a Hessian's product", () => {
  const problem = (hessianTimes: ConvexFunction["hessianTimes"]): Problem => ({
    variables: 2,
    objective: { value: ([x, y]) => (x - 1) ** 2 + 2 * y * y, gradient: ([x, y]) => [2 * x - 2, 4 * y], hessianTimes },
    constraints: [],
  });

  it("serves a small problem too, and is checked", () => {
    expect(
      solve(
        problem((_, [a, b]) => [2 * a, 4 * b]),
        { checkDerivatives: true },
      ).x[0],
    ).toBeCloseTo(1, 6);
    expect(() =>
      solve(
        problem((_, [a, b]) => [2 * a, b]),
        { checkDerivatives: true },
      ),
    ).toThrow(/hessian/);
    expect(() => solve(problem(() => [1]))).toThrow(/objective\.hessianTimes\(\)/);
  });

  it("is taken from a matrix constraint", () => {
    let calls = 0;
    const disc = {
      kind: "convex-matrix" as const,
      size: 2,
      value: ([x, y]: Float64Array) => m.diagonal([x * x + y * y - 1, x * x - 4]),
      adjoint: ([x, y]: Float64Array, { data }: { data: ArrayLike<number> }) => [
        2 * x * (data[0] + data[3]),
        2 * y * data[0],
      ],
      curvatureTimes(_: Float64Array, { data }: { data: ArrayLike<number> }, [a, b]: Float64Array) {
        calls++;
        return [2 * a * (data[0] + data[3]), 2 * b * data[0]];
      },
    };
    const result = solve(
      { variables: 2, objective: { linear: [3, 4] }, constraints: [disc] },
      { minimizer: "newton-cg" },
    );
    expect(result.objective).toBeCloseTo(-5, 5);
    expect(calls).toBeGreaterThan(0);
  });
});
