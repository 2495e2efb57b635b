// The sum-of-squares bound of a standard test polynomial of degree eight.
// Expected: its minimum, 3 at (0, -1).
import { constant, maximize, scalar, sum, symmetric } from "semidef/model";

const range = (n) => [...Array(n).keys()];

function monomials(n, d) {
  return n ? range(d + 1).flatMap((a) => monomials(n - 1, d - a).map((m) => [a, ...m])) : [[]];
}
// The sum of polynomial times expression, over the parts, is a sum of squares in the basis.
function isSos(parts, basis) {
  const G = symmetric(basis.length);
  const rows = new Map();
  const put = (powers, term) => rows.set(powers.join(), [...(rows.get(powers.join()) ?? []), term]);
  for (const [p, factor] of parts) for (const [c, ...e] of p) put(e, factor.times(c));
  for (const [i, a] of basis.entries())
    for (const [j, b] of basis.entries())
      put(
        a.map((e, k) => e + b[k]),
        G.at(i, j).negate(),
      );
  return [G.succeq(0), ...[...rows.values()].map((terms) => sum(terms).eq(0))];
}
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
const bound = scalar();
const model = maximize(
  bound,
  isSos(
    [
      [f, constant(1)],
      [[[-1, 0, 0]], bound],
    ],
    monomials(2, 4),
  ),
);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
