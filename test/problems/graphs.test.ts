import { solve } from "semidef";
import { fastestMixingChain, lovaszTheta, maxCut } from "semidef/problems";
import { describe, expect, it } from "vitest";
import { expectNear } from "../model/support.js";
import { range, toRows } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { answer, cycle, eigenvalues, pairs } from "./support.js";

const petersen = [
  ...cycle(5),
  ...range(5).flatMap((i) => [
    [i, i + 5],
    [i + 5, 5 + ((i + 2) % 5)],
  ]),
];
const complement = (n, edges) => pairs(n).filter((pair) => !edges.some((edge) => pair.every((v) => edge.includes(v))));

describe("lovaszTheta", () => {
  it.each([
    ["the 5-cycle", 5, cycle(5), Math.sqrt(5)],
    ["the Petersen graph", 10, petersen, 4],
    ["its complement", 10, complement(10, petersen), 2.5],
    ["the complement of the 9-cycle", 9, complement(9, cycle(9)), 1 + 1 / Math.cos(Math.PI / 9)],
    ["a complete graph", 6, pairs(6), 1],
    ["a graph with no edges", 4, [], 4],
    ["one vertex", 1, [], 1],
    ["repeated edges", 5, [...cycle(5), [1, 0]], Math.sqrt(5)],
  ])("of %s", (_, n, edges, value) => expectNear(answer(lovaszTheta(n, edges)), { value }));

  it("takes the smaller Newton system", () => {
    expect([cycle(30), complement(30, cycle(30))].map((edges) => lovaszTheta(30, edges).problem.variables)).toEqual([
      31, 59,
    ]);
  });
});

describe("maxCut", () => {
  it("bounds the 5-cycle", () => {
    const { bound, weight } = answer(maxCut(5, cycle(5)));
    expectNear([bound, weight], [(25 + 5 * Math.sqrt(5)) / 8, 4]);
  });

  it.each([1, 2, 3])("rounds to the best cut of a small graph with signed weights, seed %i", (seed) => {
    const random = seeded(seed);
    const edges = pairs(10).map(([i, j]) => [i, j, random.integer(-2, 5)]);
    const weigh = (side) => edges.reduce((sum, [i, j, w]) => sum + (side(i) === side(j) ? 0 : w), 0);
    const best = Math.max(...range(512).map((bits) => weigh((i) => (bits >> i) & 1)));
    const { bound, weight, sides } = answer(maxCut(10, edges));
    expect([weight, weigh((i) => sides[i])]).toEqual([best, best]);
    expect(bound).toBeGreaterThan(best - 1e-5);
  });

  it("handles one vertex", () => expectNear(answer(maxCut(1, [])).bound, 0));
});

describe("fastestMixingChain", () => {
  it.each([2, 3, 8, 20])("on a path of %i vertices", (n) => {
    const { modulus, transitions } = answer(fastestMixingChain(n, cycle(n).slice(0, -1)));
    const values = eigenvalues(transitions);
    expectNear([modulus, Math.max(values[n - 2], -values[0])], [Math.cos(Math.PI / n), Math.cos(Math.PI / n)]);
    for (const [i, row] of toRows(transitions).entries()) {
      expectNear(
        row.reduce((a, b) => a + b),
        1,
        1e-14,
      );
      expect(row.every((p, j) => (Math.abs(i - j) > 1 ? p === 0 : p >= 0))).toBe(true);
    }
  });

  it("never mixes a graph that is not connected", () => expectNear(answer(fastestMixingChain(3, [[0, 1]])).modulus, 1));
});

describe("bad input and failed solves", () => {
  it.each([
    [() => lovaszTheta(3, [[0, 3]]), "edges[0]: expected vertices from 0 to 2, got 3"],
    [() => lovaszTheta(3, [[0, 1, 2]]), "edges[0]: expected two vertices"],
    [() => maxCut(3, [[1, 1]]), "joins vertex 1 to itself"],
    [() => maxCut(3, [[0, 1, NaN]]), "edges[0][2]: expected a finite number"],
    [() => fastestMixingChain(0, []), "vertexCount"],
    [() => answer(lovaszTheta(10, petersen), { iterationLimit: 1 }), 'the solve ended as "iteration-limit"'],
    [() => maxCut(5, cycle(5)).read(solve(lovaszTheta(10, petersen).problem)), "is not a result of this problem"],
  ])("refuses case %#", (call, message) => expect(call).toThrow(message));
});
