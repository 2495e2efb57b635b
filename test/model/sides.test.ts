// What a model reports where its own side has failed and the other has not.
import { minimize, symmetric, vector } from "semidef/model";
import { describe, expect, it } from "vitest";
import { expectNear } from "./support.js";

describe("a far bound, to which the dual shifts its variables", () => {
  const x = vector(2);
  const floor = x.sum().ge(3);
  const model = minimize(x.inner([1, 2]), [x.ge(-1e20), floor, x.at(0).le(1)], { dualize: true });
  const solution = model.solve();

  it("costs neither the point nor its multipliers", () => {
    expect([model.isDualized, solution.status]).toEqual([true, "optimal"]);
    expectNear([solution.objective, solution.value(x), solution.multiplier(floor)], [5, [1, 2], 2], 1e-5);
  });

  it("leaves the result in the terms of the model's own problem", () => {
    expect(solution.result.x).toHaveLength(model.problem.variables);
    expect(model.solve({ start: solution.result }).objective).toBeCloseTo(5, 5);
  });

  it("does not hide a contradiction", () => {
    expect(minimize(x.at(0), [x.ge(-1e20), floor, x.le(1)], { dualize: true }).solve().status).toBe("infeasible");
  });
});

it.each([true, false])("asks a constant objective for a point and no more, with dualize: %s", (dualize) => {
  const x = symmetric(2);
  const { status, objective, value } = minimize(7, [x.succeq(0), x.at(0, 0).eq(0), x.at(1, 1).eq(2)], {
    dualize,
  }).solve();
  expect([status, objective]).toEqual(["optimal", 7]);
  expectNear(
    value(x),
    [
      [0, 0],
      [0, 2],
    ],
    1e-3,
  );
});
