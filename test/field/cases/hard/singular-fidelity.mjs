// The largest trace of a Hermitian W with [[rho, W], [W, sigma]] >= 0, for two different pure states.
// Expected: the range of W lies in both lines, so W = 0.
import { block, hermitian, maximize } from "semidef/model";

const pure = (v) => v.map((x) => v.map((y) => (x * y) / v.reduce((s, z) => s + z * z, 0)));
const [rho, sigma] = [pure([1, 0]), pure([1, 1])];
const expected = 0;
const W = hermitian(rho.length);
const model = maximize(W.trace(), [
  block([
    [rho, W],
    [W, sigma],
  ]).succeq(0),
]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
