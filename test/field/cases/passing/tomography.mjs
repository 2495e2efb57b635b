// Maximum likelihood tomography of a pure three-qubit state, from the expected counts of 8192 shots a setting.
// Expected: the likelihood of the true state.
import { hermitian, log, maximize, sum } from "semidef/model";

let seed = 3;
const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));
const mul = (...M) =>
  M.reduce((A, B) => mat(A.length, B[0].length, (i, j) => A[i].reduce((s, a, k) => s + a * B[k][j], 0)));
const scaled = (A, t) => A.map((row) => row.map((a) => a * t));
const trace = (A) => A.reduce((s, row, i) => s + row[i], 0);
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
const uniform = () => {
  seed = (seed * 16807) % 2147483647;
  return seed / 2147483647;
};
for (let k = 0; k < 3; k++) uniform();

function projector(v) {
  const n = v.length;
  return {
    re: mat(n, n, (i, j) => v[i][0] * v[j][0] + v[i][1] * v[j][1]),
    im: mat(n, n, (i, j) => v[i][1] * v[j][0] - v[i][0] * v[j][1]),
  };
}

const h = Math.SQRT1_2;
const single = [
  [
    [1, 0],
    [0, 0],
  ],
  [
    [0, 0],
    [1, 0],
  ],
  [
    [h, 0],
    [h, 0],
  ],
  [
    [h, 0],
    [-h, 0],
  ],
  [
    [h, 0],
    [0, h],
  ],
  [
    [h, 0],
    [0, -h],
  ],
];
const kron = (a, b) => a.flatMap((x) => b.map((y) => [x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]]));
const effects = range(3)
  .reduce((kets) => kets.flatMap((a) => single.map((b) => kron(a, b))), [[[1, 0]]])
  .map((v) => projector(v));
const raw = mat(8, 2, normal);
const truth = projector(scaled(raw, 1 / Math.hypot(...raw.flat())));
const chances = effects.map((E) => trace(mul(E.re, truth.re)) - trace(mul(E.im, truth.im)));
const expected = chances.reduce((s, p) => s + 8192 * p * Math.log(p), 0);
const rho = hermitian(8);
const model = maximize(sum(effects.map((E, i) => log(rho.inner(E)).times(8192 * chances[i]))), [
  rho.succeq(0),
  rho.trace().eq(1),
]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.000001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
