// The bounded real lemma with a margin of 1e-6, on an unstable plant.
// Expected: P > 0 and A'P + PA < 0 contradict the unstable eigenvalue.
import { block, minimize, scalar, symmetric } from "semidef/model";

const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));
const T = (A) => mat(A[0].length, A.length, (i, j) => A[j][i]);

const [A, margin] = [
  [
    [0, 1],
    [2, -3],
  ],
  1e-6,
];
const expected = "infeasible";
const [P, gain, B] = [symmetric(A.length), scalar(), mat(A.length, 1, () => 1)];
const lemma = block([
  [P.times(A).plus(P.times(A).T), P.times(B), B],
  [P.times(B).T, gain.negate(), 0],
  [T(B), 0, gain.negate()],
]);
const model = minimize(gain, [P.succeq(margin), lemma.preceq(-margin)]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === expected;
console.log(`${ok ? "ok" : "FAIL"} got ${got.status}, expected ${expected}`);
process.exit(ok ? 0 : 1);
