// x + y subject to xy ≥ 1 is least at (1, 1). A constant in the objective cannot move the minimiser, so it should
// not loosen the stopping rule.
import { block, minimize, scalar } from "semidef/model";
import { assertNear, assertStatus } from "../support/checks.mjs";

const x = scalar();
const y = scalar();
for (const constant of [0, 1e8, 1e10]) {
  const solution = minimize(x.plus(y).plus(constant), [
    block([
      [x, 1],
      [1, y],
    ]).succeq(0),
  ]).solve();
  assertStatus(solution, "optimal");
  assertNear(solution.value(x), 1, 1e-3);
}
