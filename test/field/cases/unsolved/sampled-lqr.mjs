// Discrete LQR as an LMI, for a chain of lags behind a zero-order hold.
// Expected: the trace of the Riccati solution, by iteration; CSDP agrees.
import { block, constant, matrix, minimize, scalar, symmetric } from "semidef/model";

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
function riccati(A, B, Q) {
  let X = Q;
  for (let k = 0; k < 20000; k++) {
    const g = mul(T(B), X, A);
    const next = add(add(Q, mul(T(A), X, A)), mul(T(g), g), -1 / (1 + mul(T(B), X, B)[0][0]));
    X = scaled(add(next, T(next)), 0.5);
  }
  return X;
}

const poles = [10, 20, 30, 40, 50];
const n = poles.length;
const [A, B] = sample(
  mat(n, n, (i, j) => (i === j ? -poles[i] : +(j === i + 1))),
  mat(n, 1, (i) => (i === n - 1 ? 4096 : 0)),
  0.001,
);
const Q = mat(n, n, (i, j) => (i + j === 0 ? 1000 : 0));
const expected = trace(riccati(A, B, Q));
const [P, L, effort] = [symmetric(n), matrix(1, n), scalar()];
const closed = constant(A).times(P).plus(constant(B).times(L));
const model = minimize(P.inner(Q).plus(effort), [
  block([
    [P.minus(eye(n)), closed],
    [closed.T, P],
  ]).succeq(0),
  block([
    [effort, L],
    [L.T, P],
  ]).succeq(0),
]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
