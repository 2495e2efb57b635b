// A moment relaxation of min x subject to x >= 0 and x^2 >= a^2.
// Expected: 0 at every order: the moments have an interior, and in the dual the leading terms force the multiplier of x^2 - a^2 to vanish.
import { block, minimize, vector } from "semidef/model";
import { assertNear, assertStatus } from "../support/checks.mjs";
import { build } from "../support/matrices.mjs";

const order = 6;
const a = 1;
const expected = 0;
const y = vector(2 * order + 1);
const hankel = (n, f) => block(build(n, n, (i, j) => f(i + j))).succeq(0);
const model = minimize(y.at(1), [
  y.at(0).eq(1),
  hankel(order + 1, (k) => y.at(k)),
  hankel(order, (k) => y.at(k + 1)),
  hankel(order, (k) => y.at(k + 2).minus(y.at(k).times(a * a))),
]);

// The method ends at 1 with small errors, and facial reduction refutes that.
const solution = model.solve();
assertStatus(solution, "stalled");
assertNear(solution.objective, expected, 1e-5);
assertNear(solution.value(y.at(1)), expected, 1e-5);
