// The knockoff SDP for 500 equicorrelated features.
// Expected: by symmetry, each s is 2 (1 - correlation).
import { maximize, vector } from "semidef/model";

const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));

const [p, correlation] = [500, 0.9];
const expected = 2 * p * (1 - correlation);
const s = vector(p);
const model = maximize(s.sum(), [
  s.ge(0),
  s.le(1),
  s.diag().preceq(mat(p, p, (i, j) => 2 * (i === j ? 1 : correlation))),
]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
