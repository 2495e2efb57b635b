// x0 has a negative definite coefficient and the cost −1, so the problem is unbounded along x0. A large penalty on
// the slack x1 must not make it optimal.
import { solve } from "semidef";
import { assertStatus } from "../support/checks.mjs";

const result = solve({
  variables: 2,
  objective: { linear: [-1, 1e12] },
  constraints: [
    {
      kind: "lmi",
      constant: [
        [-1, 0, -3],
        [0, 2, 0],
        [-3, 0, 3],
      ],
      coefficients: [
        [
          [-3, 0, 0],
          [0, -1, 0],
          [0, 0, -1],
        ],
        [
          [-1, 0, 0],
          [0, -1, 0],
          [0, 0, -1],
        ],
      ],
    },
    { kind: "linear", rows: [[0, 1]], lower: [0] },
  ],
});

assertStatus(result, "unbounded");
