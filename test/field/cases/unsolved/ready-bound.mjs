// The ready-made sum-of-squares bound of a standard test polynomial of degree eight.
// Expected: its minimum, 3 at (0, -1).
import { solve } from "semidef";
import { sumOfSquaresBound } from "semidef/problems";

// A polynomial is a list of [coefficient, ...powers].
function product(...factors) {
  return factors.reduce((p, q) => {
    const terms = new Map();
    for (const [a, ...e] of p)
      for (const [b, ...f] of q) {
        const key = e.map((power, i) => power + f[i]).join();
        terms.set(key, (terms.get(key) ?? 0) + a * b);
      }
    return [...terms].map(([key, c]) => [c, ...key.split(",").map(Number)]);
  });
}

const [s, t] = [
  [
    [1, 1, 0],
    [1, 0, 1],
    [1, 0, 0],
  ],
  [
    [2, 1, 0],
    [-3, 0, 1],
  ],
];
const f = product(
  [
    [1, 0, 0],
    ...product(s, s, [
      [19, 0, 0],
      [-14, 1, 0],
      [3, 2, 0],
      [-14, 0, 1],
      [6, 1, 1],
      [3, 0, 2],
    ]),
  ],
  [
    [30, 0, 0],
    ...product(t, t, [
      [18, 0, 0],
      [-32, 1, 0],
      [12, 2, 0],
      [48, 0, 1],
      [-36, 1, 1],
      [27, 0, 2],
    ]),
  ],
);
const expected = 3;

const { problem, read } = sumOfSquaresBound(f.map(([coefficient, ...powers]) => ({ coefficient, powers })));
const got = solve(problem, { timeLimit: 20 });
const bound = got.status === "optimal" ? read(got).bound : Number.NaN;
const ok = Math.abs(bound - expected) <= 1e-4;
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${bound}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
