// The least trace P with A'PA - P <= -I, for a stable chain of lags behind a zero-order hold.
// Expected: the trace of the sum of (A')^k A^k.
import { constant, minimize, symmetric } from "semidef/model";

const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));
const eye = (n) => mat(n, n, (i, j) => +(i === j));
const T = (A) => mat(A[0].length, A.length, (i, j) => A[j][i]);
const mul = (...M) =>
  M.reduce((A, B) => mat(A.length, B[0].length, (i, j) => A[i].reduce((s, a, k) => s + a * B[k][j], 0)));
const add = (A, B, t = 1) => A.map((row, i) => row.map((a, j) => a + t * B[i][j]));
const scaled = (A, t) => A.map((row) => row.map((a) => a * t));
const trace = (A) => A.reduce((s, row, i) => s + row[i], 0);

function sample(A, B, h) {
  let [Ad, S, term] = [eye(A.length), scaled(eye(A.length), h), eye(A.length)];
  for (let k = 1; k < 60; k++) {
    term = scaled(mul(term, A), h / k);
    [Ad, S] = [add(Ad, term), add(S, term, h / (k + 1))];
  }
  return [Ad, mul(S, B)];
}
function lyapunovSum(A, Q) {
  for (let k = 0; k < 50; k++) [Q, A] = [add(Q, mul(T(A), Q, A)), mul(A, A)];
  return Q;
}

const poles = [1, 2, 3, 4, 5];
const n = poles.length;
const [A] = sample(
  mat(n, n, (i, j) => (i === j ? -poles[i] : +(j === i + 1))),
  mat(n, 1, (i) => (i === n - 1 ? 1 : 0)),
  0.01,
);
const expected = trace(lyapunovSum(A, eye(n)));
const P = symmetric(n);
const model = minimize(P.trace(), [P.succeq(0), constant(A).T.times(P).times(A).minus(P).preceq(-1)]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
