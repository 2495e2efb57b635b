// A Lyapunov test whose strict inequalities have a small margin, with P normalised.
// Expected: A has an eigenvalue with a positive real part, so no P exists.
import { minimize, symmetric } from "semidef/model";
import { assertStatus } from "../support/checks.mjs";

const A = [
  [0, 1],
  [2, -3],
];
const margin = 1e-8;
const P = symmetric(A.length);
const model = minimize(0, [P.succeq(margin), P.trace().eq(1), P.times(A).plus(P.times(A).T).preceq(-margin)]);

assertStatus(model.solve(), "infeasible");
