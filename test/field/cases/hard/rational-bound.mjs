// The least z on the surface z q(x, y) = p(x, y), by sums of squares with a free multiplier.
// Expected: p - q is a sum of squares that vanishes at 0, so the value is 1.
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

const [p, q, degree] = [
  [
    [1, 0, 0],
    [54, 2, 0],
    [81, 4, 0],
    [54, 0, 2],
    [486, 2, 2],
    [81, 0, 4],
  ],
  [
    [1, 0, 0],
    [6, 2, 0],
    [1, 4, 0],
    [6, 0, 2],
    [6, 2, 2],
    [1, 0, 4],
  ],
  10,
];
const surface = [...p.map(([c, i, j]) => [-c, i, j, 0]), ...q.map(([c, i, j]) => [c, i, j, 1])];
const expected = 1;
const bound = scalar();
const parts = [
  [[[1, 0, 0, 1]], constant(1)],
  [[[-1, 0, 0, 0]], bound],
  ...monomials(3, degree - 5).map((m) => [product(surface, [[1, ...m]]), scalar()]),
];
const model = maximize(bound, isSos(parts, monomials(3, degree / 2)));

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
