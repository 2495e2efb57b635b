// The option `factored`, from the plain problem to the model, the ready-made problems and the command.
import { solve } from "semidef";
import { writeSdpa } from "semidef/formats";
import { hermitian, identity, matrix, maximize, minimize, norm, parameter, sum, symmetric } from "semidef/model";
import { maxCut } from "semidef/problems";
import { describe, expect, it } from "vitest";
import { worstError } from "../../bench/judge.js";
import { inFolder } from "../cli/folder.js";
import { optimalityError } from "../sparse/problems.js";
import { add, distance, multiply, range, toRows, transpose } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { solvedBy } from "../support/runs.js";
import { expectCertified } from "../verdict/checks.js";
import {
  FAMILIES,
  inFull,
  ofMultiplier,
  partlySeen,
  randomEdges,
  unitDiagonal,
  withFullMultipliers,
  withoutPoint,
} from "./problems.js";

/** Too many rows for a full matrix. */
const HUGE = 26_000;
/** A tree of small depth. It is bipartite, so every edge is cut. */
const tree = (size) => range(size - 1).map((i) => [i + 1, Math.floor(i / 8), 1]);
const tooLarge = (message) => expect.objectContaining({ code: "too-large", message: expect.stringMatching(message) });

describe("a plain problem", () => {
  it.each(["auto", "primal-dual", "barrier"])(
    "has the same multiplier as a factor and in full, by the method %s",
    (method) => {
      const problem = FAMILIES["a cut"](seeded(0), method === "auto" ? 400 : 20);
      const [full, factored] = [false, true].map((factored) => solve(problem, { method, factored }));
      const [a, b] = [full.multipliers[0], inFull(factored.multipliers[0])].map(toRows);
      const { rows, columns } = problem.constraints[0].constant;
      expect(factored.x).toEqual(full.x);
      expect(Math.max(...rows.map((i, k) => Math.abs(a[i][columns[k]] - b[i][columns[k]])))).toBeLessThan(1e-12);
      expect(optimalityError(problem, full)).toBeLessThan(1e-6);
    },
  );

  it("has zeros between the pieces of a block, in full", () => {
    const edges = [...randomEdges(seeded(0), 500, 6), [500, 501, 1]];
    const result = solve(ofMultiplier(503, edges, unitDiagonal(503)));
    const rows = toRows(result.multipliers[0]);
    expect(solvedBy(result)).toBe("low-rank");
    expect([rows[500][3], rows[502][500]]).toEqual([0, 0]);
    expect(rows[501][500]).toBeCloseTo(-1, 6);
  });

  it("has a certificate of factors", () => {
    const problem = withoutPoint(seeded(0), 12);
    const result = solve(problem, { factored: true });
    const { multipliers } = withFullMultipliers({ multipliers: result.certificate.multipliers });
    expectCertified(problem, { ...result, certificate: { kind: "infeasible", multipliers } });
  });

  it("is refused at once where its multiplier cannot be full, and solved as a factor", () => {
    const problem = ofMultiplier(HUGE, tree(HUGE), unitDiagonal(HUGE));
    expect(() => solve(problem, { onProgress: expect.unreachable })).toThrow(
      tooLarge(/constraints\[0\].*factored: true/),
    );
    expect(() => solve(problem, { factored: true, strictlyFeasible: true, onProgress: expect.unreachable })).toThrow(
      tooLarge(/GiB/),
    );
    const { status, objective, multipliers } = solve(problem, { factored: true });
    expect(status).toBe("optimal");
    expect(multipliers[0].rank).toBeLessThanOrEqual(8);
    expect(objective / (2 * (HUGE - 1))).toBeCloseTo(1, 6);
  });

  it.each([
    ["no multiplier", [], [{ entries: [[0, 1, 0.5]], value: 2 }]],
    ["no feasible x", [[HUGE - 1, HUGE - 1, -1]], []],
  ])("is stalled where it has %s, and is too large for a certificate", (_, cost, conditions) => {
    const problem = ofMultiplier(HUGE, [...tree(HUGE), ...cost], [...unitDiagonal(HUGE - cost.length), ...conditions]);
    const { status, message } = solve(problem, { factored: true });
    expect([status, message]).toEqual(["stalled", expect.stringMatching(/too large for the search for a certificate/)]);
  });

  it("of many small pieces needs no full matrix, though primal-dual solves it", () => {
    const pairs = range(HUGE / 2).map((i) => [2 * i, 2 * i + 1, 1]);
    const { objective, multipliers, method } = solve(ofMultiplier(HUGE, pairs, unitDiagonal(HUGE)), { factored: true });
    expect([method, multipliers[0].rank]).toEqual(["primal-dual", 2]);
    expect(objective / HUGE).toBeCloseTo(1, 6);
  });

  it.each([
    [{ size: 3, rank: 1, factor: [1, 1] }, /factor: expected an array of length 3/],
    [{ size: 2, rank: 1, factor: [1, 1] }, /size: expected the size 3/],
    [{ size: 3, rank: -1, factor: [] }, /rank: expected/],
    [{ size: 3, rank: 1, factor: [1, Number.NaN, 1] }, /factor\[1\]: expected a finite number/],
  ])("refuses the start %j", (multiplier, message) => {
    const start = { x: [0, 0, 0], multipliers: [multiplier] };
    expect(() => solve(ofMultiplier(3, [[0, 1, 1]], unitDiagonal(3)), { start })).toThrow(message);
  });
});

describe("a model", () => {
  const cutOf = (gram, edges) =>
    maximize(sum(edges.map(([i, j]) => gram.at(i, j))).times(-1), [gram.succeq(0), gram.diag().eq(1)]);

  it("never stores a huge variable", () => {
    const gram = symmetric(HUGE);
    const model = cutOf(gram, tree(HUGE));
    expect(() => model.solve()).toThrow(tooLarge(/factored: true/));
    const solution = model.solve({ factored: true });
    const rows = solution.factor(gram);
    expect(solution.value(gram.at(9, 1))).toBeCloseTo(-1, 5);
    expect(multiply([rows[9], rows[0]], transpose([rows[0]])).flat()).toEqual([
      expect.closeTo(1, 5),
      expect.closeTo(1, 5),
    ]);
    expect(() => solution.value(gram)).toThrow(tooLarge(/its factor/));
  });

  it.each([
    [12, false],
    [12, true],
    [300, false],
    [300, true],
  ])("reads a Hermitian variable of size %d as a factor, where factored is %s", (size, factored) => {
    const random = seeded(size);
    const gram = hermitian(size);
    const terms = randomEdges(random, size, 6).map(([i, j]) =>
      gram.at(i, j).inner({ re: random.normal(), im: random.normal() }),
    );
    const solution = maximize(sum(terms), [gram.succeq(0), gram.diag().eq(1)]).solve({ factored });
    const { re, im } = solution.factor(gram.times(4));
    const value = solution.value(gram.times(4));
    expect(solvedBy(solution.result)).toMatch(size > 100 ? /low-rank/ : /./);
    expect(distance(add(multiply(re, transpose(re)), multiply(im, transpose(im))), value.re)).toBeLessThan(1e-9);
    expect(distance(add(multiply(im, transpose(re)), multiply(re, transpose(im)), -1), value.im)).toBeLessThan(1e-9);
    expect("factor" in solution.result.multipliers[0]).toBe(factored);
  });

  it("reads a variable that is bounded by a constant, and refuses the factor of an indefinite matrix", () => {
    const edges = randomEdges(seeded(0), 400, 6);
    const gram = symmetric(400);
    const model = minimize(sum(edges.map(([i, j]) => gram.at(i, j))), [
      gram.succeq(identity(400).times(-1)),
      gram.diag().eq(0),
    ]);
    const solution = model.solve({ factored: true });
    const full = model.solve();
    expect(solvedBy(solution.result)).toBe("low-rank");
    expect(solution.value(gram.at(5, 5))).toBeCloseTo(0, 9);
    expect(solution.value(gram.at(edges[0][0], edges[0][1]))).toBeCloseTo(
      full.value(gram)[edges[0][0]][edges[0][1]],
      9,
    );
    expect(() => solution.factor(gram)).toThrow(/factor: the matrix is not positive semidefinite/);
  });

  it("updates a huge one from its last factor", () => {
    const gram = symmetric(HUGE);
    const weight = parameter(1);
    const objective = sum(tree(HUGE).map(([i, j]) => gram.at(i, j))).plus(gram.at(1, 0).times(weight));
    const model = minimize(objective, [gram.succeq(0), gram.diag().eq(1)]);
    const cold = model.solve({ factored: true });
    const warm = model.update([[weight, 3]]).solve({ factored: true });
    expect(cold.objective - warm.objective).toBeCloseTo(2, 1);
    expect(warm.result.newtonSteps).toBeLessThan(cold.result.newtonSteps);
  });

  it.each([true, false])("completes a matrix by its nuclear norm, where factored is %s", (factored) => {
    const { whole, seen } = partlySeen(90, 130, 2, 0.3);
    const z = matrix(90, 130);
    const solution = minimize(
      norm(z, "nuclear"),
      seen.map(([i, j]) => z.at(i, j).eq(whole[i][j])),
    ).solve({ factored });
    expect(solvedBy(solution.result)).toBe("low-rank");
    expect(distance(solution.value(z), whole)).toBeLessThan(1e-4);
    expect(solution.value(norm(z, "nuclear")) / solution.objective).toBeCloseTo(1, 6);
  });

  it("compiles the nuclear norm of a huge matrix without listing it", () => {
    const z = matrix(HUGE, 2 * HUGE);
    const solution = minimize(norm(z, "nuclear"), [z.at(7, HUGE).eq(3), z.at(8, 0).eq(-4)]).solve({ factored: true });
    expect([solution.objective, solution.value(z.at(8, 0))]).toEqual([expect.closeTo(7, 5), expect.closeTo(-4, 5)]);
  });

  it.each([true, false])("takes the nuclear norm of one matrix twice, where dualize is %s", (dualize) => {
    const z = matrix(2, 3);
    const model = minimize(
      norm(z, "nuclear").minus(z.at(0, 1).times(3)),
      [norm(z, "nuclear").le(2), z.at(1, 2).eq(0.5)],
      { dualize },
    );
    expect(model.solve().objective).toBeCloseTo(2 - 3 * 1.5, 5);
  });
});

it("maxCut rounds a huge factor", () => {
  const { problem, read } = maxCut(HUGE, tree(HUGE));
  const { bound, weight } = read(solve(problem, { factored: true }));
  expect([bound / weight, weight]).toEqual([expect.closeTo(1, 6), HUGE - 1]);
});

describe("the command", () => {
  const { at, put, run } = inFolder("dist/cli.cjs");

  it("writes a solution file from a factor", () => {
    put("problem", writeSdpa(FAMILIES["a cut of a graph in many pieces"](seeded(0), 900)));
    expect(run(["problem", "solution", "--quiet"]).stdout).toMatch(/method +low-rank/);
    expect(worstError(at("problem"), at("solution"), "optimal")).toBeLessThan(1e-6);
  });

  it("solves a huge block, but refuses at once to write it", () => {
    put("problem", writeSdpa(ofMultiplier(HUGE, tree(HUGE), unitDiagonal(HUGE))));
    expect(run(["problem", "--quiet"]).stdout).toMatch(/status +optimal/);
    expect(run(["problem", "solution", "--quiet"])).toMatchObject({
      status: 205,
      stderr: expect.stringMatching(/leave the file out/),
    });
  });
});
