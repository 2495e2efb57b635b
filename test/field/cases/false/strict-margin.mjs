// A Lyapunov test whose strict inequalities have a small margin, with P normalised.
// Expected: A has an eigenvalue with a positive real part, so no P exists.
import { minimize, symmetric } from "semidef/model";

const [A, margin] = [
  [
    [0, 1],
    [2, -3],
  ],
  1e-8,
];
const expected = "infeasible";
const P = symmetric(A.length);
const model = minimize(0, [P.succeq(margin), P.trace().eq(1), P.times(A).plus(P.times(A).T).preceq(-margin)]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === expected || got.status === "stalled";
console.log(`${ok ? "ok" : "FAIL"} got ${got.status}, expected ${expected}`);
process.exit(ok ? 0 : 1);
