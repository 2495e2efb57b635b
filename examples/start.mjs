// The smallest t, over all y, for which t·I − A(y) is positive semidefinite: the least possible largest eigenvalue of
//
//          ⎡ 2  1  y ⎤
//   A(y) = ⎢ 1  2  1 ⎥
//          ⎣ y  1  2 ⎦
//
// The answer is t = 3, at y = −1.
import { solve } from "semidef";

const symmetric = (rows, columns, values) => ({ size: 3, rows, columns, values });

const result = solve({
  variables: 2, // x = (t, y)
  objective: { linear: [1, 0] },
  constraints: [
    {
      kind: "lmi", // constant + t·coefficients[0] + y·coefficients[1] ⪯ 0
      constant: [
        [2, 1, 0],
        [1, 2, 1],
        [0, 1, 2],
      ],
      coefficients: [symmetric([0, 1, 2], [0, 1, 2], [-1, -1, -1]), symmetric([2], [0], [1])],
    },
  ],
});

const [t, y] = result.x;
console.log("Choose y to minimise the largest eigenvalue of [[2, 1, y], [1, 2, 1], [y, 1, 2]].");
console.log(`${result.status}: the eigenvalue is ${t.toFixed(6)} at y = ${y.toFixed(3)}`);
console.log(`${result.iterations} iterations of ${result.method}, worst error ${result.errors.worst.toExponential(1)}`);
if (result.status !== "optimal") process.exitCode = 1;
