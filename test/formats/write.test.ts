import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { parseSdpa, writeSdpa } from "semidef/formats";
import { describe, expect, it } from "vitest";
import { printSolution } from "../../src/formats/sdpa/solution.js";
import { describeWithData } from "../support/data.js";
import { fixture, plain, refusal } from "./support.js";

const finite = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: -3, max: 3 }));
const vector = (length: number) => fc.array(finite, { minLength: length, maxLength: length });

function sparse(height: number, width: number, keep: (i: number, j: number) => boolean) {
  const cells = Array.from({ length: height * width }, (_, k) => [Math.floor(k / width), k % width]);
  return fc.tuple(fc.subarray(cells.filter(([i, j]) => keep(i, j))), vector(cells.length)).map(([chosen, values]) => ({
    rows: chosen.map(([i]) => i),
    columns: chosen.map(([, j]) => j),
    values: chosen.map((_, k) => values[k] || 1),
  }));
}

function lmi(variables: number, size: number) {
  const matrix = sparse(size, size, (i, j) => i >= j).map((entries) => ({ size, ...entries }));
  const coefficients = fc
    .array(matrix, { maxLength: variables })
    .map((list) => Object.fromEntries([...list.entries()].filter(([, { values }]) => values.length > 0)));
  return fc.record({ kind: fc.constant("lmi"), constant: matrix, coefficients });
}

function linear(variables: number, count: number) {
  const rows = sparse(count, variables, () => true).map((entries) => ({ count, ...entries }));
  return fc.record({ kind: fc.constant("linear"), rows, upper: vector(count) });
}

const problems = fc.nat(5).chain((variables) =>
  fc.record({
    variables: fc.constant(variables),
    objective: fc.record({ linear: vector(variables) }),
    constraints: fc.array(
      fc.integer({ min: 1, max: 5 }).chain((size) => fc.oneof(lmi(variables, size), linear(variables, size))),
      { maxLength: 3 },
    ),
  }),
);

const bounded = {
  variables: 2,
  constraints: [
    {
      kind: "linear",
      rows: [
        [1, 2],
        [3, 0],
        [0, 9],
      ],
      lower: [5, -1, -Infinity],
      upper: [5, 4, Infinity],
    },
  ],
};

describe("writeSdpa", () => {
  it("is undone by reading", () => {
    const isUndone = (problem) => void expect(plain(parseSdpa(writeSdpa(problem)))).toEqual(plain(problem));
    fc.assert(fc.property(problems, isUndone), { seed: 1, numRuns: 500 });
  });

  it("writes a row for each finite bound, and no empty block", () => {
    const text = writeSdpa({ ...bounded, constraints: [{ kind: "linear", rows: [] }, ...bounded.constraints] });
    expect(plain(parseSdpa(text).constraints)).toEqual([
      {
        kind: "linear",
        rows: { count: 4, rows: [0, 0, 1, 1, 2, 3], columns: [0, 1, 0, 1, 0, 0], values: [-1, -2, 1, 2, -3, 3] },
        upper: [-5, 5, 1, 4],
      },
    ]);
  });

  const callbacks = { value: () => 0, gradient: () => [0] };
  it.each([
    ["objective.quadratic", { objective: { quadratic: [[1]] } }],
    ["objective.constant", { objective: { constant: 1 } }],
    ["objective", { objective: callbacks }],
    ["constraints[0]", { constraints: [{ kind: "convex", ...callbacks }] }],
  ])("names %s, which the format cannot hold", (path, part) => {
    const error = refusal(() => writeSdpa({ variables: 1, constraints: [], ...part }));
    expect(error).toMatchObject({ path, message: expect.stringContaining("SDPA format") });
  });
});

describe("the solution file", () => {
  const base = parseSdpa(fixture("dialects/base.dat-s"));
  const multipliers = [{ size: 2, data: Float64Array.of(1, -2, -2, 0) }, Float64Array.of(0)];
  const x = Float64Array.of(2, 3);

  function written(problem, answer) {
    const chunks: Buffer[] = [];
    printSolution(problem, answer, (chunk) => chunks.push(Buffer.from(chunk)));
    const lines = Buffer.concat(chunks).toString().trim().split("\n");
    return lines.map((line) => line.trim().split(" ").map(Number).join(" ")).join("; ");
  }

  it("holds x and the upper triangles of the slack and the multiplier", () => {
    expect(written(base, { x, multipliers })).toBe(
      "2 3; 1 1 1 1 2; 1 1 1 2 2; 1 1 2 2 30; 1 2 1 1 0.5; 2 1 1 1 1; 2 1 1 2 -2",
    );
  });

  it("scales a Farkas certificate to F_0 · Y = 1", () => {
    const certificate = { kind: "infeasible", multipliers };
    expect(written(base, { x, multipliers: [], certificate })).toMatch(/; 2 1 1 1 0.125; 2 1 1 2 -0.25$/);
  });

  it("scales a ray to cᵀx = −1, and leaves F_0 out of its slack", () => {
    const certificate = { kind: "unbounded", point: x, ray: Float64Array.of(-4, 0) };
    expect(written(base, { x, multipliers, certificate })).toMatch(/^-1 0; 1 1 1 1 -1; 1 2 1 1 -1; 2/);
  });

  it("gives a signed multiplier to the bound that it belongs to", () => {
    expect(written(bounded, { x: Float64Array.of(1, 2), multipliers: [Float64Array.of(-7, 8, 0)] })).toBe(
      "1 2; 1 1 3 3 4; 1 1 4 4 1; 2 1 1 1 7; 2 1 4 4 8",
    );
  });
});

describeWithData("SDPLIB", (path) => {
  it("comes back the same from being written", () => {
    const names = readdirSync(path("sdplib")).filter((name) => /^(arch0|hinf|truss|qap5|control1|inf)/.test(name));
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const problem = parseSdpa(readFileSync(path("sdplib", name)));
      expect(JSON.stringify(parseSdpa(writeSdpa(problem))), name).toBe(JSON.stringify(problem));
    }
  });
});
