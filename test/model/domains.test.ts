import { solve } from "semidef";
import {
  constant,
  inverse,
  log,
  logDet,
  maximize,
  min,
  minimize,
  parameter,
  power,
  scalar,
  sqrt,
  square,
  symmetric,
  vector,
} from "semidef/model";
import { describe, expect, it } from "vitest";
import { range } from "../support/matrices.js";
import { expectNear, solved } from "./support.js";

const [x, y, X] = [scalar(), scalar(), symmetric(2)];

describe.each([-5, -20, -100, -1e4])("a logarithm that must be at least %d", (level) => {
  it.each([false, true])("has no argument that only a tolerance makes positive (dualize: %s)", (dualize) => {
    for (const constraints of [
      [log(x).ge(level), x.le(0)],
      [log(x.minus(3)).ge(level), x.plus(y).le(5), y.ge(2)],
      [log(x).ge(level), square(x).le(y), y.le(0)],
      [log(min(x, y)).ge(level), x.plus(y).le(0)],
    ])
      for (const objective of [0, x])
        expect(minimize(objective, constraints, { dualize }).solve().status).toBe("infeasible");
  });

  it.each([false, true])("is finite at the optimum (dualize: %s)", (dualize) => {
    const term = log(x.minus(3));
    const { objective, value } = solved(minimize(x, [term.ge(level)], { dualize }));
    expectNear(objective, 3 + Math.exp(level));
    expect(value(term)).toBeGreaterThan(-Infinity);
  });

  it("has no singular matrix", () => {
    for (const edge of [X.at(0, 0).le(0), X.sum().eq(0)])
      expect(minimize(0, [logDet(X).ge(level), edge, X.preceq(1)]).solve().status).toBe("infeasible");
  });

  it("keeps its domain through update", () => {
    const most = parameter(1);
    const model = minimize(y, [log(x).ge(level), x.le(most), y.ge(x)]);
    const statuses = [1, 0.5, 0, 0.5].map((value) => model.update([[most, value]]).solve().status);
    expect(statuses).toEqual(["optimal", "optimal", "infeasible", "optimal"]);
  });
});

it.each([1e3, 1e9, 1e14])("keeps the argument of a negative power positive, under a bound of %d", (most) => {
  expect(minimize(x, [inverse(x).le(most), x.le(0)]).solve().status).toBe("infeasible");
  expect(minimize(x, [power(x, -3).le(most), x.le(0)]).solve().status).toBe("infeasible");
  expect(minimize(0, [inverse(X).preceq(most), X.at(0, 0).le(0)]).solve().status).toBe("infeasible");
});

it("is infeasible where the objective has no finite value, however little that term weighs", () => {
  const v = vector(3);
  for (const model of [
    maximize(log(x), [x.le(0)]),
    maximize(log(v).sum(), [v.sum().le(0)]),
    maximize(log(x).times(1e-9).minus(y), [x.le(0), y.ge(1)]),
    maximize(logDet(X), [X.sum().le(0), X.preceq(1)]),
  ])
    expect(model.solve().status).toBe("infeasible");
});

it("does not read a point outside a domain as a solution", () => {
  const model = minimize(x, [log(x).ge(-30)]);
  const result = solve(model.problem);
  expect(model.read({ ...result, status: "optimal", x: result.x.map(() => 0) }).status).toBe("stalled");
});

it.each([0.03, 0.001])("takes a graded matrix for definite: a design on [0, %d]", (length) => {
  const designOn = (end) => {
    const weights = vector(21);
    const moments = range(21).map((i) => {
      const powers = range(6).map((k) => ((end * i) / 20) ** k);
      return constant(powers.map((a) => powers.map((b) => a * b))).times(weights.at(i));
    });
    return maximize(logDet(moments.reduce((a, b) => a.plus(b))), [weights.ge(0), weights.sum().eq(1)]);
  };
  expectNear(solved(designOn(length)).objective, solved(designOn(1)).objective + 30 * Math.log(length), 1e-4);
});

it("finds room in the domains where all arguments are tiny", () => {
  const channels = 100;
  const filling = (unit) => {
    const powers = vector(channels);
    const noise = range(channels).map((k) => unit * (0.1 + k / channels));
    return maximize(log(powers.plus(noise)).sum(), [powers.ge(0), powers.sum().eq(unit)]);
  };
  const { status, objective } = filling(1e-7).solve();
  expect(["optimal", "inaccurate"]).toContain(status);
  expectNear(objective, solved(filling(1)).objective + channels * Math.log(1e-7), 1e-3);
});

it("is infeasible where a linear constraint excludes the domain of a matrix power", () => {
  expect(minimize(X.trace(), [power(X, 1.5).preceq(1), X.at(0, 0).le(-1)]).solve().status).toBe("infeasible");
});

it.each([1, 1e-2, 1e-4])("is infeasible by the square root of a matrix of size %d", (size) => {
  expect(minimize(X.trace(), [sqrt(X).succeq(2 * Math.sqrt(size)), X.preceq(size)]).solve().status).toBe("infeasible");
});
