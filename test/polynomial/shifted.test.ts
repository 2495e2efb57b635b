import { maximize, minimize, parameter, scalar } from "semidef/model";
import { indeterminates, isSumOfSquares } from "semidef/polynomial";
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
