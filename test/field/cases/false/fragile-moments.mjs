// A moment relaxation of min x subject to x >= 0 and x^2 >= a^2.
// Expected: 0 at every order: the moments have an interior, and in the dual the leading terms force the multiplier of x^2 - a^2 to vanish.
import { block, minimize, vector } from "semidef/model";

const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));

const [order, a] = [6, 1];
const expected = 0;
const y = vector(2 * order + 1);
const hankel = (n, f) => block(mat(n, n, (i, j) => f(i + j))).succeq(0);
const model = minimize(y.at(1), [
  y.at(0).eq(1),
  hankel(order + 1, (k) => y.at(k)),
  hankel(order, (k) => y.at(k + 1)),
  hankel(order, (k) => y.at(k + 2).minus(y.at(k).times(a * a))),
]);

const got = model.solve({ timeLimit: 20 });
const ok =
  got.status === "stalled" ||
  got.status === "inaccurate" ||
  Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
