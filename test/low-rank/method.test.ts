import { describe, expect, it } from "vitest";
import { rotationSynchronization } from "../../src/catalog/index.js";
import { finish } from "../../src/driver/finish.js";
import { run } from "../../src/driver/run.js";
import { iterate, solve } from "../../src/index.js";
import { standardize } from "../../src/input/standardize.js";
import { chooseStages } from "../../src/methods/choice.js";
import { hasOnlySpheres, lowRankProblem } from "../../src/methods/low-rank/problem.js";
import { lowRankStage } from "../../src/methods/low-rank/stage.js";
import { optimalityError } from "../sparse/problems.js";
import { range } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { seeds, solvedBy } from "../support/runs.js";
import { expectCertified } from "../verdict/checks.js";
import {
  FAMILIES,
  fullRank,
  noisyRotations,
  ofMultiplier,
  randomEdges,
  unitDiagonal,
  withFullMultipliers,
  withoutMultiplier,
  withoutPoint,
} from "./problems.js";

/** By the low-rank method, with no budget and no other stage. */
const solveLowRankAlone = (problem, options = {}) =>
  finish(
    run(problem, { ...options, factored: true }, { choose: (form) => [lowRankStage(form, Infinity)], isBrief: true }),
  ).result;

/** By the low-rank method with no budget, and then by the usual stages. */
function solveLowRankFirst(problem) {
  const offered = [];
  const choose = (form, options) => {
    // The method may not apply to an auxiliary problem.
    const stage = lowRankStage(form, Infinity);
    if (!stage) return chooseStages(form, options);
    offered.push(stage);
    return [stage, ...chooseStages(form, options)];
  };
  const { result } = finish(run(problem, {}, { choose }));
  expect(offered, "the low-rank method never applied").not.toHaveLength(0);
  return result;
}

const cut = (size) => FAMILIES["a cut"](seeded(0), size);

describe.each(Object.entries(FAMILIES))("%s", (_, make) => {
  it("is solved by the low-rank method alone", () => {
    const problem = make(seeded(0), 80);
    const result = solveLowRankAlone(problem);
    expect(solvedBy(result)).toBe("low-rank");
    expect(optimalityError(problem, withFullMultipliers(result))).toBeLessThan(2e-6);
    expect(result.multipliers[0].rank).toBeLessThan(32);
  });

  it.each(seeds(1, 20))("is solved where that method runs first, seed %d", (seed) => {
    const problem = make(seeded(seed + 1), 64 + 9 * (seed % 5));
    const result = solveLowRankFirst(problem);
    expect(result.status).toBe("optimal");
    expect(optimalityError(problem, result)).toBeLessThan(2e-6);
  });
});

describe("the constraints that the factor meets by its shape, for", () => {
  const structureOf = (problem) => {
    const own = lowRankProblem(standardize(problem).form);
    return {
      frames: own.frames.count,
      order: Math.max(0, ...own.frames.orders),
      faces: own.faces.count,
      left: own.constraints.count,
      sweeps: hasOnlySpheres(own),
    };
  };

  it.each([
    ["a graded diagonal", { frames: 70, order: 1, faces: 0, left: 0, sweeps: true }],
    ["a diagonal that is only bounded", { frames: 70, left: 0, sweeps: true }],
    ["a diagonal that is bounded below", { frames: 0, left: 70, sweeps: false }],
    ["a fixed trace", { frames: 1, left: 0, sweeps: false }],
    ["a bisection", { frames: 70, faces: 1, left: 0 }],
    ["an uneven partition", { frames: 70, faces: 0, left: 1 }],
  ])("%s", (name, expected) => expect(structureOf(FAMILIES[name](seeded(0), 70))).toMatchObject(expected));

  it("diagonal blocks", () => {
    const { problem } = rotationSynchronization(30, noisyRotations(30, 1, 0.1).measurements);
    expect(structureOf(problem)).toMatchObject({ frames: 30, order: 3, left: 0 });
  });
});

it("stays on a face that the slack curves away from", () => {
  expect(solveLowRankAlone(FAMILIES["a bisection"](seeded(5), 80)).status).toBe("optimal");
});

it("finds a rank far above its first", () => {
  const random = seeded(1);
  const pairs = range(24).flatMap((i) => range(i).map((j) => ({ entries: [[i, j, 1]], value: 0 })));
  const problem = ofMultiplier(100, randomEdges(random, 100, 6), [...unitDiagonal(100), ...pairs]);
  const result = solveLowRankAlone(problem);
  expect(result.status).toBe("optimal");
  expect(result.multipliers[0].rank).toBeGreaterThanOrEqual(24);
  expect(optimalityError(problem, withFullMultipliers(result))).toBeLessThan(2e-6);
});

it.each([1e-3, 1e-10])("meets the tolerance %d", (tolerance) => {
  for (const name of ["a cut", "general conditions"]) {
    const result = solveLowRankAlone(FAMILIES[name](seeded(2), 100), { tolerance });
    expect(result.status, name).toBe("optimal");
    expect(result.errors.worst, name).toBeLessThanOrEqual(tolerance);
  }
});

describe("auto", () => {
  it("takes it for a large cut, and not for a small one", () => {
    expect(solvedBy(solve(cut(600)))).toBe("low-rank");
    expect(solve(cut(60)).runs.map(({ stage }) => stage)).not.toContain("low-rank");
  });

  it("solves a problem whose multiplier has full rank", () => {
    const problem = fullRank(seeded(0), 64);
    for (const result of [solve(problem), solveLowRankFirst(problem)])
      expect(optimalityError(problem, result)).toBeLessThan(2e-6);
  });

  it.each([
    ["unbounded", withoutMultiplier],
    ["infeasible", withoutPoint],
  ])("hands over a problem that is %s", (status, make) => {
    const problem = make(seeded(0), 90);
    const result = solveLowRankFirst(problem);
    expect(result.status).toBe(status);
    expectCertified(problem, result);
  });
});

describe("a solve that is cut short", () => {
  it("has a feasible x, where the diagonal is fixed and the method has seen the slack's spectrum", () => {
    const result = solve(cut(600), { iterationLimit: 4, factored: true });
    expect(result.status).toBe("iteration-limit");
    expect(result.objective).toBeGreaterThan(result.dualObjective);
    expect(result.errors.worst).toBeLessThan(1e-2);
  });

  it("hears its signal between the products of one step", () => {
    let asked = 0;
    const signal = Object.defineProperty({ aborted: false }, "aborted", { get: () => asked++ < 0 });
    const { status, newtonSteps } = solveLowRankAlone(FAMILIES["general conditions"](seeded(3), 100), { signal });
    expect(status).toBe("optimal");
    expect(asked).toBeGreaterThan(5 * newtonSteps);
  });

  it.each(["a cut", "a bisection", "general conditions"])(
    "goes on one iteration at a time, through JSON: %s",
    (name) => {
      const problem = FAMILIES[name](seeded(3), 100);
      let result = solveLowRankAlone(problem, { iterationLimit: 1 });
      for (let k = 0; k < 60 && result.status === "iteration-limit"; k++)
        result = solveLowRankAlone(problem, { iterationLimit: 1, start: JSON.parse(JSON.stringify(result)) });
      expect(result.status).toBe("optimal");
    },
  );
});

it.each([true, false])("starts warm from a result, where factored is %s", (factored) => {
  const problem = cut(600);
  const cold = solve(problem, { factored });
  const warm = solve(problem, { start: cold, tolerance: 1e-4 });
  expect(warm.status).toBe("optimal");
  expect(warm.iterations).toBeLessThanOrEqual(2);
  expect(solve(problem, { tolerance: 1e-4 }).iterations).toBeGreaterThan(2);
});

it("yields its iterates as factors, and gives the same bits each time", () => {
  const iterates = [...iterate(cut(600), { factored: true })];
  for (const { multipliers } of iterates) {
    const [{ size, rank, factor }] = multipliers;
    expect(factor).toHaveLength(size * rank);
    expect(rank).toBeLessThan(30);
  }
  expect(iterates.at(-1).x).toEqual(solve(cut(600)).x);
});
