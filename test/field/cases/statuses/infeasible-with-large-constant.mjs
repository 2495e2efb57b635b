// x + y ≥ 3 with x, y ≤ 1 is infeasible whatever else is asked, and so is X ⪰ 0 with X = [[1, 2], [2, 1]], and so is
// an LMI whose trace is 1 for every x. One large number in another row must not make them optimal or unbounded.
import { solve } from "semidef";
import { minimize, symmetric } from "semidef/model";
import { assertStatus } from "../support/checks.mjs";

const rows = solve({
  variables: 3,
  objective: { linear: [1, 1, 1] },
  constraints: [
    { kind: "linear", rows: [[1, 1, 0]], lower: [3] },
    {
      kind: "linear",
      rows: [
        [1, 0, 0],
        [0, 1, 0],
      ],
      upper: [1, 1],
    },
    { kind: "linear", rows: [[1, 1, 1]], lower: [1e10] },
  ],
});
const X = symmetric(2);
const loose = minimize(X.trace(), [
  X.succeq(0),
  X.at(0, 0).eq(1),
  X.at(1, 1).eq(1),
  X.at(0, 1).eq(2),
  X.trace().le(1e30),
]).solve();
const ray = solve({
  variables: 4,
  objective: { linear: [1, -2, 2, 0] },
  constraints: [
    {
      kind: "lmi",
      constant: [
        [1, 0],
        [0, 0],
      ],
      coefficients: {
        0: [
          [-1, -3],
          [-3, 1],
        ],
        1: [
          [-3, -1],
          [-1, 3],
        ],
        2: [
          [-2, 2],
          [2, 2],
        ],
      },
    },
    { kind: "linear", rows: [[1, 1, 1, 1]], lower: [1e8] },
  ],
});

for (const outcome of [rows, loose, ray]) assertStatus(outcome, "infeasible");
