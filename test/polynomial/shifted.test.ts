import { maximize, minimize, parameter, scalar } from "semidef/model";
import { freePolynomial, indeterminates, isSumOfSquares } from "semidef/polynomial";
import { expect, it } from "vitest";
import { range } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { seeds } from "../support/runs.js";

/** A sum of squares with small whole coefficients in u = x − shift, whose least value is 0. */
function shiftedSquares(random) {
  const count = [1, 1, 2, 3][random.integer(0, 3)];
  const half = random.integer(1, [5, 4, 2][count - 1]);
  const farthest = [3, 10, 30, 100][random.integer(0, 3)];
  const u = indeterminates(count).map((x) => x.minus(random.integer(-farthest, farthest)));
  const linear = () => u.reduce((total, own) => total.plus(own.times(random.integer(-2, 2))), u[0].times(0));
  const squares = u.map((own) => {
    const others = range(half - 1).map(() =>
      random.integer(0, 1) ? own : linear().plus(own).plus(random.integer(-3, 3)),
    );
    return others.reduce((product, factor) => product.times(factor), own).power(2);
  });
  return squares.reduce((total, square) => total.plus(square));
}

const statusOf = (p, options = {}) => minimize(0, isSumOfSquares(p, options).constraints).solve().status;

it("passes no shifted polynomial whose least value is −1", () => {
  const passed = seeds(40, 500).filter((seed) =>
    ["optimal", "inaccurate"].includes(statusOf(shiftedSquares(seeded(seed)).minus(1))),
  );
  expect(passed).toEqual([]);
});

it("refutes none whose least value is 1, and passes most", () => {
  const statuses = seeds(40, 500).map((seed) => statusOf(shiftedSquares(seeded(seed)).plus(1)));
  expect(statuses).not.toContain("infeasible");
  expect(statuses.filter((status) => status === "optimal").length).toBeGreaterThan(statuses.length / 2);
});

it("gives no lower bound above the least value", () => {
  const tooHigh = seeds(20, 500).filter((seed) => {
    const bound = scalar();
    const { constraints } = isSumOfSquares(shiftedSquares(seeded(seed)).minus(bound));
    const { status, objective } = maximize(bound, constraints).solve();
    return status === "optimal" && objective > 1e-2;
  });
  expect(tooHigh).toEqual([]);
});

it("is not held by a zero at the origin", () => {
  const [x, y] = indeterminates(2);
  for (const seed of seeds(10, 150)) {
    const random = seeded(seed);
    const [a, b] = [x, y].map((own) => own.minus(random.integer(-100, 100)).power(4));
    const dip = x.power(2).plus(y.power(2)).times(a.plus(b).minus(0.1));
    const valley = x.minus(y.times(random.integer(2, 60))).power(6);
    for (const p of [dip, valley.minus(y.power(6))]) expect(["stalled", "infeasible"]).toContain(statusOf(p));
  }
  expect(statusOf(x.minus(y.times(0.3)).power(10))).toBe("optimal");
});

it.each([2, 4, 6])("finds a Lyapunov function of degree %d just for a stable equilibrium, wherever it is", (degree) => {
  const [x] = indeterminates(1);
  const statusFor = (place, slope) => {
    const [u, V] = [x.minus(place), freePolynomial([x], degree)];
    const fall = V.derivative(x).times(u.power(3).minus(u.times(slope)));
    const proofs = [V, fall].map((p) => isSumOfSquares(p.minus(u.power(2).times(0.1))).constraints);
    return minimize(0, [V.at([place]).eq(0), proofs]).solve().status;
  };
  for (const place of [0, 10, 15, 20, 50, 100]) {
    expect(statusFor(place, -1), `at ${place}`).toBe("optimal");
    expect(["stalled", "infeasible"], `at ${place}`).toContain(statusFor(place, 1));
  }
});

it("names the point, also through a parameter", () => {
  const [x] = indeterminates(1);
  const level = parameter(1);
  const model = minimize(0, isSumOfSquares(x.minus(20).power(6).plus(level)).constraints);
  expect(model.solve().status).toBe("optimal");
  const { status, message } = model.update([[level, -1]]).solve();
  expect(status).toBe("stalled");
  expect(message).toMatch(/at \((19\.9\d|20|20\.0\d)\) it is negative/);
});

it("looks only within the set", () => {
  const [x, y] = indeterminates(2);
  const p = x.minus(20).power(6).minus(1);
  expect(statusOf(p, { on: [x.minus(22)] })).toBe("optimal");
  expect(["stalled", "infeasible"]).toContain(statusOf(p, { on: [x.minus(19.5)] }));
  expect(statusOf(x.plus(y).plus(2), { zero: [x.power(2).plus(y.power(2)).minus(1)] })).toBe("optimal");
});
