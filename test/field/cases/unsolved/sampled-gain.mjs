// The squared H-infinity norm of a sampled chain of lags, by the discrete bounded real lemma.
// Expected: the system is positive, so the norm is its steady gain, which C makes 1.
import { block, constant, minimize, scalar, symmetric } from "semidef/model";

const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));
const eye = (n) => mat(n, n, (i, j) => +(i === j));
const T = (A) => mat(A[0].length, A.length, (i, j) => A[j][i]);
const mul = (...M) =>
  M.reduce((A, B) => mat(A.length, B[0].length, (i, j) => A[i].reduce((s, a, k) => s + a * B[k][j], 0)));
const add = (A, B, t = 1) => A.map((row, i) => row.map((a, j) => a + t * B[i][j]));
const scaled = (A, t) => A.map((row) => row.map((a) => a * t));

function sample(A, B, h) {
  let [Ad, S, term] = [eye(A.length), scaled(eye(A.length), h), eye(A.length)];
  for (let k = 1; k < 60; k++) {
    term = scaled(mul(term, A), h / k);
    [Ad, S] = [add(Ad, term), add(S, term, h / (k + 1))];
  }
  return [Ad, mul(S, B)];
}

const poles = [1, 2, 3];
const n = poles.length;
const [A, B] = sample(
  mat(n, n, (i, j) => (i === j ? -poles[i] : +(j === i + 1))),
  mat(n, 1, (i) => (i === n - 1 ? 1 : 0)),
  0.01,
);
const C = mat(1, n, (_, j) => (j ? 0 : poles.reduce((a, b) => a * b)));
const expected = 1;
const [P, gain, AB] = [symmetric(n), scalar(), constant(A.map((row, i) => [...row, B[i][0]]))];
const supply = block([
  [P.minus(mul(T(C), C)), 0],
  [0, gain],
]);
const model = minimize(gain, [P.succeq(0), AB.T.times(P).times(AB).preceq(supply)]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
