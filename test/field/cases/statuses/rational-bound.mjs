// The least z on the surface z q(x, y) = p(x, y), by sums of squares with a free multiplier.
// Expected: p - q is a sum of squares that vanishes at 0, so the value is 1.
import { constant, maximize, scalar } from "semidef/model";
import { assertReached } from "../support/checks.mjs";
import { monomials, product, sumOfSquares } from "../support/polynomials.mjs";

const p = [
  [1, 0, 0],
  [54, 2, 0],
  [81, 4, 0],
  [54, 0, 2],
  [486, 2, 2],
  [81, 0, 4],
];
const q = [
  [1, 0, 0],
  [6, 2, 0],
  [1, 4, 0],
  [6, 0, 2],
  [6, 2, 2],
  [1, 0, 4],
];
const degree = 10;
const surface = [...p.map(([c, i, j]) => [-c, i, j, 0]), ...q.map(([c, i, j]) => [c, i, j, 1])];
const expected = 1;
const bound = scalar();
const parts = [
  [[[1, 0, 0, 1]], constant(1)],
  [[[-1, 0, 0, 0]], bound],
  ...monomials(3, degree - 5).map((m) => [product(surface, [[1, ...m]]), scalar()]),
];
const model = maximize(bound, sumOfSquares(parts, monomials(3, degree / 2)));

assertReached(model.solve(), expected, 1e-4);
