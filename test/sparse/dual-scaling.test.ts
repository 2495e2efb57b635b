import type { Options, Result } from "semidef";
import { describe, expect, it } from "vitest";
import { finish } from "../../src/driver/finish.js";
import { prepare } from "../../src/driver/prepared.js";
import { Session } from "../../src/driver/session.js";
import { runStage } from "../../src/driver/stage.js";
import { terminationOf } from "../../src/driver/termination.js";
import { standardize } from "../../src/input/standardize.js";
import { dualScalingStage } from "../../src/methods/dual-scaling/stage.js";
import { Verifier } from "../../src/verdict/verifier.js";
import { range } from "../support/matrices.js";
import { type Random, seeded } from "../support/random.js";
import {
  boundedCost,
  chain,
  cutBlock,
  type Entry,
  graph,
  type Linear,
  type Lmi,
  linear,
  matrix,
  optimalityError,
  type SparseProblem,
} from "./problems.js";

const SIZE = 90;
const SEEDS = range(3);

function problemOf(variables: number, blocks: Lmi[], ...rows: Linear[]): SparseProblem {
  return { variables, objective: { linear: boundedCost(variables, blocks) }, constraints: [...blocks, ...rows] };
}

/** The stage alone, with no other to fall back on. */
function solveBy(problem: SparseProblem, options: Options = {}, watchesPath = false) {
  const { form, toUser } = standardize(problem);
  const prepared = finish(prepare(form, { faces: "first", scaling: {} }));
  const verifier = new Verifier(form);
  const stage = dualScalingStage(prepared.form);
  if (!stage) throw new Error("the stage does not apply");
  const session = new Session(options, performance.now());
  const events = runStage(
    prepared,
    stage,
    { x: new Float64Array(prepared.form.variables) },
    terminationOf(form, verifier),
    session,
  );
  const path = [];
  for (let next = events.next(); ; next = events.next()) {
    if (next.done) {
      const { best, ending } = next.value;
      const result = best && ({ x: best.solution.x, multipliers: toUser(best.solution) } as Result);
      return { ending, path, steps: session.newtonSteps, error: result ? optimalityError(problem, result) : Infinity };
    }
    if (next.value === "step" || !watchesPath) continue;
    const { candidate, estimate } = next.value;
    path.push({ estimate, verdict: verifier.judge(prepared.restore(candidate.solution())) });
  }
}

const outer = (indices: number[], values: number[]) =>
  indices.flatMap((i, a) => range(a + 1).map((b): Entry => [i, indices[b], -values[a] * values[b]]));

/** Indefinite coefficients on a graph's edges, and an interior around a point that no simple rule finds. */
function indefinite(random: Random): SparseProblem {
  const edges = graph(random, SIZE, 40);
  const inside = edges.map(() => 3 * random.normal());
  const entries = edges.map(([i, j]): Entry[] => [
    [i, j, random.normal()],
    [i, i, random.normal()],
    [j, j, random.normal()],
  ]);
  const constant = new Map(range(SIZE).map((i) => [i * SIZE + i, -1]));
  for (const [k, list] of entries.entries())
    for (const [i, j, value] of list) constant.set(i * SIZE + j, (constant.get(i * SIZE + j) ?? 0) - inside[k] * value);
  const block: Lmi = {
    kind: "lmi",
    constant: matrix(
      SIZE,
      [...constant].map(([place, value]) => [Math.floor(place / SIZE), place % SIZE, value]),
    ),
    coefficients: Object.fromEntries(entries.map((list, k) => [k, matrix(SIZE, list)])),
  };
  return problemOf(edges.length, [block]);
}

const FAMILIES: Record<string, (random: Random) => SparseProblem> = {
  "a cut relaxation": (random) => problemOf(SIZE, [cutBlock(random, SIZE)]),
  "overlapping sparse blocks, a dense one and bounds": (random) => {
    const bounds = linear(
      range(30).map((i) => [i, 3 * i, 1]),
      Array(30).fill(2),
      Array(30).fill(Infinity),
    );
    return problemOf(SIZE + 40, [cutBlock(random, SIZE), cutBlock(random, 8, 20), cutBlock(random, SIZE, 40)], bounds);
  },
  "bounds on both sides": (random) =>
    problemOf(
      SIZE,
      [cutBlock(random, SIZE)],
      linear(
        range(10).map((i) => [i, i, 1]),
        Array(10).fill(2),
        Array(10).fill(4),
      ),
    ),
  equalities: (random) => {
    const ties = range(20).flatMap((i): Entry[] => [
      [i, 2 * i, 1],
      [i, 2 * i + 1, -1],
    ]);
    const offsets = range(20).map(random.normal);
    return problemOf(SIZE, [cutBlock(random, SIZE)], linear(ties, offsets, offsets));
  },
  "coefficients of rank one that share an index": (random) => {
    const block = cutBlock(random, SIZE);
    const edges = graph(random, SIZE - 1, 30);
    for (const [k, [i, j]] of edges.entries())
      block.coefficients[SIZE + k] = matrix(SIZE, outer([j, i, SIZE - 1], [1, 1, 1]));
    return problemOf(SIZE + edges.length, [block]);
  },
  "a wide coefficient of low rank": (random) => {
    const block = cutBlock(random, SIZE);
    block.coefficients[SIZE] = matrix(SIZE, outer(range(24), range(24).map(random.normal)));
    return problemOf(SIZE + 1, [block]);
  },
  "multipliers with no interior": (random) => {
    const block = cutBlock(random, SIZE);
    block.coefficients[SIZE] = matrix(SIZE, outer(range(24), Array(24).fill(1)));
    return { ...problemOf(SIZE + 1, [block]), objective: { linear: [...Array(SIZE).fill(1), 0] } };
  },
  "indefinite coefficients": indefinite,
};

describe("dual scaling", () => {
  it.each(Object.keys(FAMILIES))("solves %s", (family) => {
    for (const seed of SEEDS) {
      const { ending, error, steps } = solveBy(FAMILIES[family](seeded(seed)));
      expect(ending).toBe("optimal");
      expect(error).toBeLessThan(1e-6);
      expect(steps).toBeLessThan(30);
    }
  });

  it.each(Object.keys(FAMILIES))("knows the errors of a multiplier that it has not formed, on %s", (family) => {
    const { path } = solveBy(FAMILIES[family](seeded(0)), {}, true);
    expect(path.length).toBeGreaterThan(3);
    for (const { estimate, verdict } of path) {
      expect(estimate.dualObjective / verdict.dualObjective).toBeCloseTo(1, 7);
      expect(estimate.errors.worst / verdict.errors.worst).toBeCloseTo(1, 1);
    }
  });

  it("leaves a usable point at a limit", () => {
    const problem = FAMILIES["a cut relaxation"](seeded(5));
    const [early, late] = [1, 4].map((iterationLimit) => solveBy(problem, { iterationLimit }));
    expect([early.ending, late.ending]).toEqual(["iteration-limit", "iteration-limit"]);
    expect(early.error).toBeLessThan(10);
    expect(late.error).toBeLessThan(early.error / 10);
  });

  it("gives up early where there is no interior, or no minimum", () => {
    const block = cutBlock(seeded(6), SIZE);
    const infeasible = solveBy(problemOf(SIZE, [block], linear([[0, 0, 1]], [-Infinity], [-1])));
    expect(infeasible.ending).toBe("no-interior");
    const unbounded = solveBy({ ...problemOf(SIZE, [block]), objective: { linear: range(SIZE).map((j) => j - 1) } });
    expect(["diverged", "no-progress"]).toContain(unbounded.ending);
    expect(Math.max(infeasible.steps, unbounded.steps)).toBeLessThanOrEqual(8);
  });

  it("ends by itself where the tolerance is beyond rounding", () => {
    const { ending, error, steps } = solveBy(FAMILIES["a cut relaxation"](seeded(7)), { tolerance: 1e-16 });
    expect(ending).toBe("no-progress");
    expect(error).toBeLessThan(1e-8);
    expect(steps).toBeLessThan(30);
  });

  it("applies only to a linear objective and a large sparse block", () => {
    const cut = FAMILIES["a cut relaxation"](seeded(8));
    const quadratic = { ...cut, objective: { ...cut.objective, quadratic: matrix(SIZE, [[0, 0, 1]]) } };
    const full = { ...cutBlock(seeded(8), SIZE), constant: matrix(SIZE, graph(seeded(8), SIZE, 3000)) };
    for (const problem of [quadratic, problemOf(SIZE, [full]), chain(40), { ...cut, objective: undefined }])
      expect(dualScalingStage(standardize(problem).form)).toBeUndefined();
  });
});
