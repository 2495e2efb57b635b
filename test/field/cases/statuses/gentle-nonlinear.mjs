// log(1 + x/1e9) on 0 ≤ x ≤ 1e10 is largest at the upper bound, log 11; (x/1e8 − 1)² is least at 1e8, with 0.
// Only the unit of x is large.
import { solve } from "semidef";
import { logDet, maximize, scalar } from "semidef/model";
import { assertOptimum } from "../support/checks.mjs";

const x = scalar();
const rate = maximize(logDet(x.times(1e-9).plus(1)), [x.ge(0), x.le(1e10)]).solve();
const bowl = solve({
  variables: 1,
  objective: { value: ([t]) => (t / 1e8 - 1) ** 2, gradient: ([t]) => [(2 * (t / 1e8 - 1)) / 1e8] },
  constraints: [],
});

assertOptimum(rate, Math.log(11));
assertOptimum(bowl, 0);
