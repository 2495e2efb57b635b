import { solve } from "semidef";
import { describe, expect, it } from "vitest";
import { range } from "../support/matrices.js";
import { plantedNonlinear } from "./planted.js";
import { METHODS, optimality } from "./reference.js";

/** SEMIDEF_PLANTED=200 runs the full set. */
const COUNT = Number(process.env.SEMIDEF_PLANTED ?? 25);
const TOLERANCE = 1e-6;
/** The test's measures are relative to other sizes than the library's, which makes a small factor. */
const WRONG = 5 * TOLERANCE;

describe.each([true, false])(`${COUNT} planted nonlinear problems, with second derivatives: %s`, (hasSecond) => {
  const planted = range(COUNT).map((seed) => plantedNonlinear(seed, hasSecond));

  it.each(METHODS)("the %s method solves its share, and calls no wrong answer optimal", (method) => {
    const unsolved: string[] = [];
    for (const [seed, { problem, start, optimum }] of planted.entries()) {
      const result = solve(problem, { method, start, tolerance: TOLERANCE });
      if (result.status !== "optimal") {
        unsolved.push(`seed ${seed}: ${result.message}`);
        continue;
      }
      const { error, objective } = optimality(problem, result);
      expect(error, `seed ${seed}`).toBeLessThan(WRONG);
      expect(Math.abs(objective - optimum) / (1 + Math.abs(optimum)), `seed ${seed}`).toBeLessThan(WRONG);
    }
    expect(unsolved.length, unsolved.join("\n")).toBeLessThanOrEqual(method === "auto" ? 0 : 0.02 * COUNT);
  });

  it("every start is infeasible", () => {
    const isFeasible = ({ problem, start }: (typeof planted)[number]) =>
      solve(problem, { start, signal: { aborted: true } }).errors.feasibility === 0;
    expect(planted.filter(isFeasible)).toEqual([]);
  });
});
