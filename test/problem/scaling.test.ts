import { beforeEach, describe, expect, it } from "vitest";
import type { Form } from "../../src/form/form.js";
import { standardize } from "../../src/input/standardize.js";
import type { Problem } from "../../src/input/types.js";
import { equilibrate } from "../../src/transforms/scaling/equilibrate.js";
import { scaleForm, scaleSolution, unscaleSolution } from "../../src/transforms/scaling/index.js";
import { add, build, diagonal, dot, identity, randomSymmetric, range } from "../support/matrices.js";
import { type Random, seeded } from "../support/random.js";
import { distort, type Plain, plant, plantedBlock, plantedRows, violations } from "./planted.js";

function balanced(problem: Problem) {
  const { form } = standardize(problem);
  return scaleForm(form, equilibrate(form));
}

const entries = ({ objective, equalities, inequalities, blocks }: Form) =>
  [objective.linear, equalities.value, equalities.offset, inequalities.value, inequalities.offset]
    .concat(blocks.map(({ value }) => value))
    .flatMap((values) => [...values]);

describe.each(range(20))("a planted problem, seed %i", (seed) => {
  let random: Random;
  let planted: ReturnType<typeof plant>;
  // Afresh for each test, so that it has the same data when it is run alone.
  beforeEach(() => {
    random = seeded(seed);
    const x = range(5).map(random.normal);
    planted = plant(x, [plantedBlock(random, x, 4), plantedRows(random, x), plantedBlock(random, x, 2)]);
  });

  it("maps a KKT point to a KKT point, and back exactly", () => {
    const scaling = equilibrate(planted.form);
    scaling.blocks[0][1] *= 4;
    const scaled = scaleSolution(planted.solution, scaling);
    expect(violations(scaleForm(planted.form, scaling), scaled)).toEqual([]);
    expect(unscaleSolution(scaled, scaling)).toEqual(planted.solution);
  });

  it("brings the entries near 1 after a scaling by 1e±6", () => {
    const sizes = entries(balanced(distort(random, planted.problem)))
      .map(Math.abs)
      .filter(Boolean)
      .sort((a, b) => a - b);
    expect(sizes.at(-1)).toBeLessThan(32);
    expect(sizes[sizes.length >> 1]).toBeGreaterThan(1 / 32);
  });

  it("is not misled by rounding noise, or by entries that decay", () => {
    const unit = (j: number) => diagonal(range(6).map((i) => +(i === j)));
    const tail = build(6, 6, (i, j) => (i === j ? 0 : 1e-4 ** Math.abs(i - j)));
    const problem = (noise: number, decay: number): Plain => ({
      variables: 6,
      objective: { linear: range(6).map(() => -1) },
      constraints: [
        {
          kind: "lmi",
          constant: build(6, 6, (i, j) => +(Math.abs(i - j) <= 1)),
          coefficients: range(6).map((j) => add(add(unit(j), randomSymmetric(random, 6), noise), tail, decay)),
        },
      ],
    });
    const [plain, noisy, decaying] = [problem(0, 0), problem(1e-17, 0), problem(0, 1)].map((version) =>
      equilibrate(standardize(version).form),
    );
    expect(noisy).toEqual(plain);
    expect(decaying).toEqual(plain);
  });
});

it("keeps the congruence of a max-cut problem uniform, and its multiplier uncopied", () => {
  const constant = build(30, 30, (i, j) => (i === j ? 1 - (i % 4) / 4 : (i * j) % 7 === 1 ? -0.25 : 0));
  const coefficients = range(30).map((j) => ({ size: 30, rows: [j], columns: [j], values: [-1] }));
  const objective = { linear: range(30).map(() => 1) };
  const { form } = standardize({ variables: 30, objective, constraints: [{ kind: "lmi", constant, coefficients }] });
  const scaling = equilibrate(form);
  expect(new Set([...scaling.blocks[0], ...scaling.variables])).toEqual(new Set([1]));
  const none = new Float64Array(0);
  const solution = {
    x: none,
    equalities: none,
    inequalities: none,
    cones: [none, none],
    blocks: [new Float64Array(900)],
    maps: [],
  };
  expect(unscaleSolution(solution, scaling).blocks[0]).toBe(solution.blocks[0]);
});

it.each([
  ["a loose box", [-1e9, -1e9], [1e9, 1e9]],
  ["one loose bound", [-Infinity, -Infinity], [1e12, Infinity]],
  ["bounds that are noise", [1e-17, 1e-17], [Infinity, Infinity]],
])("keeps x near 1 beside %s", (_, lower, upper) => {
  const { form } = standardize({
    variables: 2,
    objective: { linear: [1, 1] },
    constraints: [
      {
        kind: "lmi",
        constant: [
          [1, 1],
          [1, 2],
        ],
        coefficients: [diagonal([-1, 0]), diagonal([0, -1])],
      },
      { kind: "linear", rows: identity(2), lower, upper },
    ],
  });
  const { variables, size } = equilibrate(form);
  for (const unit of variables) expect(Math.abs(Math.log2(unit * size))).toBeLessThan(6);
});

it("scales a quadratic objective by its factor", () => {
  const quadratic = [
    [4e8, 1],
    [1, 1e-6],
  ];
  const { form } = standardize({ variables: 2, objective: { quadratic, linear: [3e4, 1e-3] }, constraints: [] });
  const scaling = equilibrate(form);
  const { linear, quadratic: scaled } = scaleForm(form, scaling).objective;
  const [a, b, c] = scaled?.value ?? [];
  const x = [...scaling.variables].map((unit) => unit * scaling.size);
  const original =
    dot(
      x,
      quadratic.map((row) => dot(row, x)),
    ) /
      2 +
    dot(x, form.objective.linear);
  expect(a / 2 + b + c / 2 + linear[0] + linear[1]).toBeCloseTo(scaling.objective * original, 12);
  expect(Math.abs(Math.log2(a / c))).toBeLessThan(4);
});

it.each([1e-9, 1, 1e9])("takes the size of x from a quadratic whose minimiser is %d", (minimiser) => {
  const objective = { quadratic: [[1e4]], linear: [-1e4 * minimiser] };
  const { form } = standardize({ variables: 1, objective, constraints: [{ kind: "linear", rows: [[1]], lower: [0] }] });
  const { variables, size } = equilibrate(form);
  expect(Math.abs(Math.log2((variables[0] * size) / minimiser))).toBeLessThan(2);
});

it("keeps the user's units for a callback, unless a row demands others", () => {
  const unitsBeside = (bounds: { lower?: number[]; upper?: number[] }) => {
    const objective = { value: () => 0, gradient: () => [0, 0] };
    const { form } = standardize({
      variables: 2,
      objective,
      constraints: [{ kind: "linear", rows: [[1, 1]], ...bounds }],
    });
    const { variables, size } = equilibrate(form);
    return [...variables].map((unit) => unit * size);
  };
  expect(unitsBeside({ upper: [2 ** 40] })).toEqual([1, 1]);
  expect(unitsBeside({ lower: [2 ** 40] })).toEqual([2 ** 40, 2 ** 40]);
});

it.each([1e-9, 1e9])("takes the size of x from a logarithm whose minimiser is %d", (minimiser) => {
  const terms = [{ kind: "negative-log-det" as const, argument: { constant: [[0]], coefficients: [[[1]]] } }];
  const { form } = standardize({ variables: 1, objective: { linear: [1 / minimiser], terms }, constraints: [] });
  const { variables, size } = equilibrate(form);
  expect(Math.abs(Math.log2((variables[0] * size) / minimiser))).toBeLessThan(2);
});

it("stays finite on extreme data", () => {
  const rows = [
    [1e308, 5e-324],
    [5e-324, 1e-300],
  ];
  const form = balanced({
    variables: 2,
    objective: { linear: [1e-300, 1e300] },
    constraints: [{ kind: "linear", rows, upper: [1e-300, 1e308] }],
  });
  expect(entries(form).every(Number.isFinite)).toBe(true);
});

describe.each(range(5))("a crowded block, seed %i", (seed) => {
  const crowded = (coefficient: (j: number) => number[][]): Plain => ({
    variables: 12,
    objective: { linear: range(12).map(() => 1) },
    constraints: [{ kind: "lmi", constant: identity(30), coefficients: range(12).map(coefficient) }],
  });

  it("comes out alike from a distorted copy", () => {
    const random = seeded(seed);
    const problem = crowded(() => randomSymmetric(random, 30));
    const [plain, distorted] = [problem, distort(random, problem)].map((version) => entries(balanced(version)));
    expect(Math.max(...plain.map((entry, k) => Math.abs(Math.log2(entry / distorted[k]))))).toBeLessThan(7);
    expect(Math.max(...distorted.map(Math.abs))).toBeLessThan(8);
  });

  it.each([3, 12])("finds the few entries that are not noise, where %d coefficients have any", (noisy) => {
    const signal = (j: number) => build(30, 30, (a, b) => +((a + b) % 12 === j && Math.abs(a - b) <= 1));
    const random = seeded(seed);
    const problem = crowded((j) => add(signal(j), randomSymmetric(random, 30), j < noisy ? 1e-17 : 0));
    const before = entries(standardize(problem).form);
    const after = entries(balanced(problem)).filter((_, k) => Math.abs(before[k]) > 0.5);
    expect(Math.max(...after.map((entry) => Math.abs(Math.log2(Math.abs(entry)))))).toBeLessThan(3);
  });
});
