// X ⪰ 0 with X00 = 0 forces X01 = 0. So the first model has the optimum 0, and the second is infeasible.
// Solved through its dual, a model has its variables in the multipliers, so a remote multiplier is as suspect as a remote x.
import assert from "node:assert/strict";
import { minimize, symmetric } from "semidef/model";
import { assertOptimum, assertStatus } from "../support/checks.mjs";

const X = symmetric(3);
const face = [X.succeq(0), X.at(0, 0).eq(0)];
const gap = minimize(X.at(0, 1), [...face, X.at(2, 2).minus(X.at(0, 1)).eq(1)]).solve();
const empty = minimize(0, [...face, X.at(0, 1).eq(1)]).solve();

assertOptimum(gap, 0, 1e-5);
// The second is only weakly infeasible, and so has no certificate.
assertStatus(empty, "stalled");
assert.match(empty.message, /only with very large multipliers/);
