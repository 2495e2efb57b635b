import { readFileSync } from "node:fs";
import { beforeEach, describe, expect, it } from "vitest";
import { finish } from "../../src/driver/finish.js";
import type { Form } from "../../src/form/form.js";
import { parseSdpa } from "../../src/formats/index.js";
import { standardize } from "../../src/input/standardize.js";
import type { Constraint } from "../../src/input/types.js";
import { presolve as presolving } from "../../src/transforms/presolve/index.js";
import { describeWithData } from "../support/data.js";
import { add, build, diagonal, dot, type Rows, randomSymmetric, range, scale, toRows } from "../support/matrices.js";
import { type Random, seeded } from "../support/random.js";
import {
  complementary,
  dense,
  distort,
  isPositive,
  type Lmi,
  type Part,
  plant,
  plantedBlock,
  plantedRows,
  through,
  violations,
} from "./planted.js";

const presolve = (form: Form) => finish(presolving(form));
const shape = (form: Form) => ({
  variables: form.variables,
  equalities: form.equalities.count,
  inequalities: form.inequalities.count,
  blocks: form.blocks.map(({ size }) => size).sort(),
});
const reduced = (variables: number, constraints: Constraint[], objective = {}) =>
  presolve(standardize({ variables, objective, constraints }).form);

/** The planted point must pass to the reduced form and back as a KKT point. */
function roundTrip(x: number[], parts: Part[]) {
  const { form, solution } = plant(x, parts);
  const data = () => ({ form: { ...form, cones: form.cones.map(({ rows }) => rows) }, solution });
  const before = structuredClone(data());
  const presolved = presolve(form);
  const forward = presolved.reduce(solution);
  expect(violations(presolved.form, forward)).toEqual([]);
  expect(violations(form, presolved.restore(forward))).toEqual([]);
  expect(data()).toEqual(before);
  return shape(presolved.form);
}

/** Blocks of these sizes as one, with their indices shuffled. */
function interleaved(random: Random, x: number[], sizes: number[]): Part {
  const pieces = sizes.map((size) => plantedBlock(random, x, size));
  const homes = sizes
    .flatMap((size, p) => range(size).map((i) => ({ p, i, key: random.uniform() })))
    .sort((a, b) => a.key - b.key);
  const join = (matrices: Rows[]) => homes.map((a) => homes.map((b) => (a.p === b.p ? matrices[a.p][a.i][b.i] : 0)));
  const coefficients = x.map((_, j) => join(pieces.map(([lmi]) => lmi.coefficients[j])));
  const constant = join(pieces.map(([lmi]) => lmi.constant));
  return [{ kind: "lmi", constant, coefficients }, dense(join(pieces.map(([, y]) => toRows(y))))];
}

/** A block of size 5 with zero diagonal entries at 1 and 3. */
function withFace(random: Random, x: number[]): Part {
  const { value, multiplier } = complementary(random, 3);
  const spread = (a: Rows) => build(5, 5, (i, j) => (i % 2 || j % 2 ? 0 : a[i / 2][j / 2]));
  const coefficients = x.map(() =>
    randomSymmetric(random, 5).map((row, i) => row.map((v, j) => (i === j && i % 2 ? 0 : v))),
  );
  const p = random.normal();
  const q = random.normal();
  const mix = [
    [1, 0, 0],
    [p, q, 0],
    [0, 1, 0],
    [q, 0, p],
    [0, 0, 1],
  ];
  const y = mix.map((a) =>
    mix.map((b) =>
      dot(
        a,
        multiplier.map((row) => dot(row, b)),
      ),
    ),
  );
  return [through(coefficients, x, spread(value)), dense(y)];
}

function multiples(random: Random, x: number[], factors: number[], slacks: number[]): Part {
  const row = x.map(random.normal);
  const rows = factors.map((factor) => row.map((v) => factor * v));
  const upper = factors.map((factor, i) => factor * dot(row, x) + slacks[i]);
  const y = Float64Array.from(slacks, (slack) => (slack === 0 ? random.uniform() : 0));
  return [{ kind: "linear", rows, lower: upper.map(() => -Infinity), upper }, y];
}

/** A block whose last two coefficients are combinations of the others. */
function withDependence(random: Random, x: number[]): Part {
  const { value, multiplier } = complementary(random, 4);
  const free = x.slice(2).map(() => randomSymmetric(random, 4));
  const coefficients = [...free, add(scale(0.3, free[0]), free[2], -1.7), scale(1e3, free[1])];
  return [through(coefficients, x, value), dense(multiplier)];
}

describe.each(range(20))("planted KKT points, seed %i", (seed) => {
  let random: Random;
  let x: number[];
  // Afresh for each test, so that it has the same data when it is run alone.
  beforeEach(() => {
    random = seeded(seed);
    x = range(6).map(random.normal);
  });

  it("leaves a generic problem alone", () => {
    const { form } = plant(x, [plantedBlock(random, x, 4), plantedRows(random, x)]);
    expect(presolve(form).form).toBe(form);
  });

  it("splits blocks", () => {
    const parts = [plantedRows(random, x), interleaved(random, x, [3, 1, 2, 1]), plantedBlock(random, x, 4)];
    expect(roundTrip(x, parts)).toEqual({ variables: 6, equalities: 1, inequalities: 7, blocks: [2, 3, 4] });
  });

  it("reduces a face", () => {
    const parts = [plantedRows(random, x), withFace(random, x)];
    expect(roundTrip(x, parts)).toEqual({ variables: 6, equalities: 8, inequalities: 5, blocks: [3] });
  });

  it("merges repeated and opposite rows", () => {
    const parts = [
      multiples(random, x, [1, 3, 0.1, -7], [1, 0, 0, 2]),
      multiples(random, x, [0.3, -1.1, 2, -5], [0, 0, 1, 0]),
      plantedBlock(random, x, 4),
    ];
    expect(roundTrip(x, parts)).toEqual({ variables: 6, equalities: 1, inequalities: 2, blocks: [4] });
  });

  it("merges rows into a repeated equality", () => {
    const rows = plantedRows(random, x);
    const parts = [rows, plantedBlock(random, x, 4), rows];
    expect(roundTrip(x, parts)).toEqual({ variables: 6, equalities: 1, inequalities: 5, blocks: [4] });
  });

  it("drops dependent variables", () => {
    expect(roundTrip(x, [withDependence(random, x)]).variables).toBe(4);
  });

  it("finds the same reductions after a scaling by 1e±6", () => {
    for (const parts of [[withDependence(random, x)], [withFace(random, x), multiples(random, x, [2, -3], [0, 0])]]) {
      const { problem, form } = plant(x, parts);
      expect(shape(presolve(standardize(distort(random, problem)).form).form)).toEqual(shape(presolve(form).form));
    }
  });

  it("does everything at once", () => {
    const constant: Lmi = {
      kind: "lmi",
      constant: [
        [-1, 1],
        [1, -1],
      ],
      coefficients: x.map(() => diagonal([0, 0])),
    };
    const parts: Part[] = [
      [constant, dense(diagonal([0, 0]))],
      withFace(random, x),
      interleaved(random, x, [1, 2]),
      multiples(random, x, [2, -3], [0, 0]),
    ];
    for (const [part] of parts) {
      if (part.kind === "lmi") part.coefficients.unshift(scale(0, part.constant));
      else for (const row of part.rows) row.unshift(0);
    }
    expect(roundTrip([5, ...x], parts)).toEqual({ variables: 6, equalities: 8, inequalities: 1, blocks: [2, 3] });
  });
});

describe("what must stay", () => {
  it("keeps violated constants and contradictory bounds", () => {
    const { form } = reduced(1, [
      {
        kind: "lmi",
        constant: [
          [-1, 2],
          [2, -1],
        ],
        coefficients: {},
      },
      { kind: "linear", rows: [[0], [0], [0], [0]], lower: [1, 0, -Infinity, -1], upper: [1, 0, -1, 1] },
      { kind: "linear", rows: [[1]], lower: [1 + 1e-12], upper: [1] },
    ]);
    expect(shape(form)).toEqual({ variables: 1, equalities: 1, inequalities: 3, blocks: [2] });
  });

  it("keeps what contradicts an equality", () => {
    const rows = [[1], [2], [1], [-1]];
    const { form } = reduced(1, [{ kind: "linear", rows, lower: [1, 3, -Infinity, -Infinity], upper: [1, 3, 0, 0] }]);
    expect(shape(form)).toMatchObject({ equalities: 2, inequalities: 1 });
  });

  it("keeps variables that the objective tells apart", () => {
    const row: Constraint = { kind: "linear", rows: [[1, 2, 0]], upper: [1] };
    expect(reduced(3, [row], { linear: [1, 2, 0] }).form.variables).toBe(1);
    expect(reduced(3, [row], { linear: [1, 2 + 1e-9, 1e-30] }).form.variables).toBe(3);
    expect(reduced(3, [row], { quadratic: diagonal([0, 1, 1]) }).form.variables).toBe(3);
    expect(reduced(3, [row], { value: () => 0, gradient: () => [0, 0, 0] }).form.variables).toBe(3);
  });

  it("renumbers the quadratic", () => {
    const { quadratic } = reduced(3, [], { quadratic: diagonal([0, 0, 5]) }).form.objective;
    expect(quadratic).toEqual({ row: Int32Array.of(0), column: Int32Array.of(0), value: Float64Array.of(5) });
  });

  it("keeps variables that differ only in a badly scaled row", () => {
    const { form } = reduced(2, [
      {
        kind: "linear",
        rows: [
          [1, 1],
          [1e-20, 2e-20],
        ],
        upper: [1, 1],
      },
    ]);
    expect(form.variables).toBe(2);
  });
});

it("completes a certificate that has no exact multiplier as nearly as it can", () => {
  const { form, restore } = reduced(1, [
    {
      kind: "lmi",
      constant: [
        [0, 2],
        [2, 0],
      ],
      coefficients: [diagonal([-1, 0])],
    },
  ]);
  expect(shape(form)).toMatchObject({ equalities: 1, inequalities: 1, blocks: [] });
  const zero = Float64Array.of(0);
  const one = Float64Array.of(1);
  const { blocks } = restore({
    x: zero,
    equalities: one,
    inequalities: zero,
    cones: [zero.slice(1), zero.slice(1)],
    blocks: [],
    maps: [],
  });
  expect([...blocks[0].slice(0, 3)]).toEqual([0, 0.5, 0.5]);
  expect(isPositive(toRows({ size: 2, data: blocks[0] }), 1e-8)).toBe(true);
});

describeWithData("presolve on public problems", (path) => {
  it("finds the diagonal half of qpG11", () => {
    const { form } = standardize(parseSdpa(readFileSync(path("sdplib", "qpG11.dat-s"))));
    expect(shape(presolve(form).form)).toEqual({ variables: 800, equalities: 0, inequalities: 800, blocks: [800] });
  });
});
