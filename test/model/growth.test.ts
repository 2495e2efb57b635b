// Models whose work once grew faster than their nonzeros. Here by sizes and answers; the benchmark has the times.
import { proveFeasible, solve } from "semidef";
import {
  abs,
  block,
  constant,
  log,
  maximize,
  minimize,
  norm,
  parameter,
  quadForm,
  scalar,
  sqrt,
  stack,
  sum,
  sumSquares,
  vector,
} from "semidef/model";
import { describe, expect, it } from "vitest";
import * as m from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { expectNear, solved } from "./support.js";

const ramp = (size) => m.range(size).map((i) => i / size);

/** The numbers in a problem. */
const sizeOf = (part) =>
  ArrayBuffer.isView(part)
    ? part.length
    : typeof part === "object"
      ? Object.values(part).reduce((total, own) => total + sizeOf(own), 0)
      : 1;

function banded(size, diagonals) {
  const entries = m.range(size).flatMap((i) => diagonals.flatMap((value, k) => (i >= k ? [[i, i - k, value]] : [])));
  const [rows, columns, values] = [0, 1, 2].map((field) => entries.map((entry) => entry[field]));
  return { size, rows, columns, values };
}

describe("a long sum in many entries", () => {
  const size = 2000;
  const x = vector(size);
  const weights = new Array(size).fill(1 / size);
  const means = {
    "of a vector": x.sum().times(1 / size),
    "term by term": sum(m.range(size).map((i) => x.at(i))).times(1 / size),
    weighted: x.inner(weights),
    "weighted by a parameter": x.inner(parameter(weights)),
    "times a parameter": x.sum().times(parameter(1 / size)),
  };

  it.each(Object.entries(means))("is stored once: %s", (_, mean) => {
    const deviations = sum(m.range(size).map((i) => abs(x.at(i).minus(mean))));
    for (const [objective, optimum] of [
      [sumSquares(x.minus(mean)), size / 12],
      [deviations, size / 4],
    ]) {
      const model = minimize(objective, [x.eq(ramp(size))]);
      expect(sizeOf(model.problem)).toBeLessThan(60 * size);
      const { objective: found, value } = model.solve();
      expectNear([found / optimum, value(objective) / optimum], [1, 1], 1e-5);
    }
  });

  it("may be convex", () => {
    const y = vector(size);
    const model = minimize(y.sum(), [
      x.le(-1),
      y.ge(
        abs(x)
          .sum()
          .times(1 / size),
      ),
    ]);
    expect(sizeOf(model.problem)).toBeLessThan(60 * size);
    expectNear(model.solve().objective / size, 1);
  });

  it("follows its parameter", () => {
    const share = parameter(weights);
    const model = minimize(sumSquares(x.minus(x.inner(share))), [x.eq(1)]);
    expectNear(model.update([[share, weights.map((weight) => 3 * weight)]]).solve().objective / size, 4);
  });

  it("is written out for a proof of feasibility, and where it is used little", () => {
    const y = vector(400);
    const model = maximize(y.at(0), [y.ge(0), y.le(y.sum().times(0.5)), y.sum().le(2)]);
    expect(model.solve({ strictlyFeasible: true })).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(1, 5),
    });
    const { problem } = maximize(y.sum(), [y.ge(0), y.sum().le(2)]);
    expect(proveFeasible(problem, solve(problem, { strictlyFeasible: true }).x).proved).toBe(true);
  });

  it("is symmetric with a copy of itself", () => {
    expect(() =>
      block([
        [1, x.sum()],
        [x.sum(), 1],
      ]).succeq(0),
    ).not.toThrow();
    expect(() =>
      block([
        [1, x.sum()],
        [x.inner(ramp(size)), 1],
      ]).succeq(0),
    ).toThrow("not symmetric");
  });
});

it("stores a term's argument a bounded number of times, however many constraints use it", () => {
  const x = vector(2000);
  const length = norm(x);
  const model = maximize(
    x.sum(),
    m.range(2000).map((i) => length.plus(x.at(i)).le(1)),
  );
  expect(sizeOf(model.problem)).toBeLessThan(1e6);
  expectNear(model.solve().objective, 2000 / (1 + Math.sqrt(2000)), 1e-4);
});

describe("a sparse quadratic", () => {
  it("is checked without a dense factor", () => {
    const size = 30_000;
    const x = vector(size);
    const { value } = solved(minimize(quadForm(x, banded(size, [7, -4, 1])).minus(x.sum().times(2))));
    expectNear(value(x.at(size / 2)), 1);
    expect(() => quadForm(x, banded(size, [5.5, -4, 1]))).toThrow("it has the eigenvalue -0.500");
  });

  it.each([[[7, -4, 1]], [[2, -1]], [[3, 1, -0.5]]])("has a sparse root in a constraint: %j", (diagonals) => {
    const size = 3000;
    const [x, t] = [vector(size), scalar()];
    const form = quadForm(x, banded(size, diagonals));
    const model = minimize(t, [form.le(t), x.eq(m.range(size).map(Math.sin))]);
    expect(sizeOf(model.problem)).toBeLessThan(40 * size);
    const { objective, value } = model.solve();
    expectNear(objective / value(form), 1);
  });
});

describe("a covariance of low rank", () => {
  const samples = m.build(40, 10, seeded(1).normal);
  const exact = m.symmetrize(m.multiply(samples, m.transpose(samples)));
  const x = vector(40);
  const bounds = [x.ge(0), x.sum().eq(1), x.at(0).ge(0.5)];
  const { objective } = solved(minimize(quadForm(x, exact), bounds));

  it.each([Math.fround, (entry) => Number(entry.toPrecision(7))])("is accepted once it is rounded by %s", (round) => {
    const rounded = exact.map((row) => row.map((entry) => round(entry)));
    for (const matrix of [rounded, parameter(rounded)])
      expectNear(solved(minimize(quadForm(x, matrix), bounds)).objective, objective, 1e-4);
    const complex = { re: rounded, im: m.scale(0, rounded).map((row, i) => row.map((_, j) => (1e-7 * (i - j)) / 40)) };
    expectNear(solved(minimize(quadForm(x, complex), bounds)).objective, objective, 1e-4);
    const free = { variables: 40, objective: { quadratic: rounded, linear: ramp(40) }, constraints: [] };
    expect(["unbounded", "stalled"]).toContain(solve(free).status);
  });

  it("is refused beyond that, with the eigenvalue", () => {
    const shifted = m.add(exact, m.identity(40), -0.0025);
    expect(() => quadForm(x, shifted)).toThrow("it has the eigenvalue -0.00250");
    expect(() => quadForm(x, m.scale(-1, shifted))).toThrow("it has the eigenvalue 0.00250");
    expect(() => solve({ variables: 40, objective: { quadratic: shifted }, constraints: [] })).toThrow("-0.00250");
  });
});

it("solves a sum of many logarithms, written term by term", () => {
  const size = 5000;
  const x = vector(size);
  const { value } = solved(
    maximize(sum(m.range(size).map((i) => log(x.at(i)).times(1 + 2 * (i % 2)))), [x.sum().le(size)]),
  );
  expectNear(value(x.at([0, size - 1])), [0.5, 1.5]);
});

describe("a chain of 20,000", () => {
  const steps = m.range(20_000);

  it("stacks, at either end, and from its own last entry", () => {
    const x = scalar();
    const { value } = solved(minimize(x, [x.ge(1)]));
    const chains = [
      steps.reduce((list, i) => stack([list, x.times(i)]), stack([x])),
      steps.reduce((list, i) => stack([x.times(i), list]), stack([x])),
      steps.reduce((list, i) => stack([list, list.at(i).plus(x)]), stack([x])),
    ];
    expectNear(
      chains.map((list) => value(list.at(5000)) / 5000),
      [0.9998, 2.9998, 1.0002],
    );
  });

  it("blocks", () => {
    const x = scalar();
    const matrix = steps.reduce(
      (grown, i) =>
        block([
          [grown, 0],
          [0, x.times(i)],
        ]),
      block([[x]]),
    );
    expectNear(solved(minimize(x, [x.ge(1)])).value(matrix.at([3, 4], [4, 3])), [
      [0, 2],
      [3, 0],
    ]);
  });

  it("products with a parameter, and functions of one", () => {
    const x = vector(2);
    const turn = parameter([
      [0.6, 0.8],
      [-0.8, 0.6],
    ]);
    const level = parameter(0);
    const state = steps.reduce((earlier) => turn.times(earlier), x);
    const model = minimize(norm(state), [x.ge(steps.reduce((earlier) => sqrt(earlier.plus(level)), constant(2)))]);
    expectNear(
      [model, model.update([[level, 2]])].map((own) => solved(own).objective),
      [Math.SQRT2, 2 * Math.SQRT2],
    );
  });

  it("lists of constraints", () => {
    const x = scalar();
    const constraints = steps.reduce((list, i) => [list, x.ge(i / steps.length)], []);
    expectNear(solved(minimize(x, constraints)).objective, 1, 1e-4);
  });
});
