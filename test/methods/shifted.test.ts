import { type Options, solve } from "semidef";
import { describe, expect, it } from "vitest";
import { solvedBy } from "../support/runs.js";
import { exponential, gibbsState, optimalDesign, squareRoot } from "./closed-forms.js";
import { plantedAffine, plantedNonlinear } from "./planted.js";
import { expectOptimal, follow } from "./support.js";

const PROBLEMS = Object.entries({
  "two LMIs": plantedAffine(0).problem,
  callbacks: plantedNonlinear(0, false).problem,
  "a square": squareRoot(0, 5).problem,
  "a logarithm": exponential(0, 5).problem,
  "an entropy": gibbsState(0, 5).problem,
  "a determinant": optimalDesign(0, 12, 3).problem,
});

const SHIFTED: Options[] = [
  { method: "penalty" },
  { theta: "exponential" },
  { theta: "softplus" },
  { theta: "squareplus" },
  { theta: "modified-log" },
  { method: "barrier" },
];

describe.each(SHIFTED)("the shift with %j", (options) => {
  describe.each(["newton", "newton-cg", "lbfgs"] as const)("and %s", (minimizer) => {
    it.each(PROBLEMS)("reaches 1e-6 on a problem with %s", (_, problem) => {
      const result = solve(problem, { ...options, shift: true, minimizer, tolerance: 1e-6 });
      expectOptimal(problem, result, 5e-6);
      expect(solvedBy(result)).toContain("shifted");
    });
  });

  it.each([
    {
      kind: "second-order",
      rows: [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      offset: [1, 0, 0],
      linear: [3, 4],
      optimum: -5,
    },
    {
      kind: "exponential",
      rows: [
        [1, 0],
        [0, 0],
        [0, 1],
      ],
      offset: [0, 1, 0],
      linear: [-2, 1],
      optimum: 2 - 2 * Math.LN2,
    },
  ])("solves a problem with a cone of the kind $kind", ({ linear, optimum, ...cone }) => {
    const result = solve({ variables: 2, objective: { linear }, constraints: [cone] }, { ...options, shift: true });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(optimum, 5);
  });

  it("gives the right status where there is no optimum", () => {
    const between = (lower: number, upper: number) => ({
      variables: 2,
      objective: { linear: [1, 0] },
      constraints: [
        {
          kind: "lmi" as const,
          constant: [
            [lower, 0],
            [0, -upper],
          ],
          coefficients: [
            [
              [1, 0],
              [0, 0],
            ],
            [
              [-1, 0],
              [0, 1],
            ],
          ],
        },
        { kind: "linear" as const, rows: [[1, 0]], lower: [lower > upper ? 0 : -Infinity] },
      ],
    });
    expect(solve(between(2, 1), { ...options, shift: true }).status).toBe("infeasible");
    expect(solve(between(1, 2), { ...options, shift: true }).status).toBe("unbounded");
  });
});

describe("the shift", () => {
  it("keeps r moderate", () => {
    const lastSmoothing = (shift: boolean) =>
      follow(plantedAffine(0).problem, { theta: "exponential", shift, presolve: false }).path.at(-1)?.smoothing;
    expect(lastSmoothing(true)).toBeGreaterThan(1e-3);
    expect(lastSmoothing(false)).toBeLessThan(1e-5);
  });

  it.each<[Options, RegExp]>([
    [{ method: "two-parameter" }, /only to the penalty and barrier/],
    [{ method: "primal-dual" }, /only to the penalty and barrier/],
    [{ theta: "log" }, /finite at 0/],
    [{ schedule: { smoothing: (k) => 2 ** -k } }, /no schedule/],
  ])("is refused with %j", (options, cause) => {
    expect(() => solve(plantedAffine(0).problem, { ...options, shift: true })).toThrow(cause);
  });
});
