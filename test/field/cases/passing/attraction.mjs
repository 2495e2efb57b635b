// The largest disc inside U < 1, the region of attraction of dx/dt = (U - 1) grad U, by sums of squares.
// Expected: U is largest on the second axis, so the squared radius is 1 / c.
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

const [a, b, c, degree] = [10, 28, 20, 6];
const U = product(
  [
    [a, 2, 0],
    [b, 1, 1],
    [c, 0, 2],
  ],
  [
    [a, 2, 0],
    [-b, 1, 1],
    [c, 0, 2],
  ],
);
const V = [
  [1, 2, 0],
  [1, 0, 2],
];
const rate = product([...U, [-1, 0, 0]], U, [[8, 0, 0]]);
const power = product(...Array(degree / 2 + 3).fill(V));
const expected = 1 / c;
const level = scalar();
const parts = [
  [product(power, V), constant(1)],
  [power, level.negate()],
  ...monomials(2, degree).map((m) => [product(rate, [[1, ...m]]), scalar()]),
];
const model = maximize(level, isSos(parts, monomials(2, degree / 2 + 4)));

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.0001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
