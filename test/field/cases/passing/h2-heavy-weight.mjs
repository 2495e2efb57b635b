// The squared H2 norm of a sampled five-state plant under LQR feedback with a state weight of 1e15.
// Expected: the trace of the closed loop's observability Gramian, by summation.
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
const Q = mat(n, n, (i, j) => (i + j === 0 ? 1e15 : 0));
const X = riccati(A, B, Q);
const K = scaled(mul(T(B), X, A), -1 / (1 + mul(T(B), X, B)[0][0]));
const [closed, weight] = [add(A, mul(B, K)), add(Q, mul(T(K), K))];
const expected = trace(lyapunovSum(closed, weight));
const P = symmetric(n);
const model = minimize(P.inner(weight), [P.succeq(0), constant(closed).times(P).times(T(closed)).minus(P).preceq(-1)]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
