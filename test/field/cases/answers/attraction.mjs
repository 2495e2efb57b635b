// The largest disc inside U < 1, the region of attraction of dx/dt = (U - 1) grad U, by sums of squares.
// Expected: U is largest on the second axis, so the squared radius is 1 / c. A multiplier of degree 8 may leave it undecided.
import { constant, maximize, scalar } from "semidef/model";
import { assertOptimum, assertReached } from "../support/checks.mjs";
import { monomials, product, sumOfSquares } from "../support/polynomials.mjs";

const a = 10;
const b = 28;
const c = 20;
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
const expected = 1 / c;

function model(degree) {
  const power = product(...Array(degree / 2 + 3).fill(V));
  const level = scalar();
  const parts = [
    [product(power, V), constant(1)],
    [power, level.negate()],
    ...monomials(2, degree).map((m) => [product(rate, [[1, ...m]]), scalar()]),
  ];
  return maximize(level, sumOfSquares(parts, monomials(2, degree / 2 + 4)));
}

assertOptimum(model(6).solve(), expected, 1e-4);
assertReached(model(8).solve(), expected, 1e-4);
