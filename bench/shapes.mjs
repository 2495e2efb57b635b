// Models whose nonzeros grow in proportion to n, each written in a way that invites quadratic work, and their optima.
import {
  constant,
  log,
  maximize,
  minimize,
  norm,
  parameter,
  scalar,
  stack,
  sum,
  sumSquares,
  vector,
} from "semidef/model";

const listOf = (count, item) => Array.from({ length: count }, (_, i) => item(i));

export const SHAPES = {
  /** Whittaker smoothing of a straight line. */
  "a five-diagonal quadratic"(n) {
    const entries = listOf(3 * (n - 2), (k) => [Math.floor(k / 3), Math.floor(k / 3) + (k % 3), [1, -2, 1][k % 3]]);
    const [rows, columns, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
    const [differences, x] = [constant({ size: [n - 2, n], rows, columns, values }), vector(n)];
    const misfit = sumSquares(x.minus(listOf(n, (i) => i / n)));
    return { model: minimize(misfit.plus(sumSquares(differences.times(x)).times(10))), optimum: 0 };
  },

  "logarithms, term by term"(n) {
    const [weights, x] = [listOf(n, (i) => 1 + (i % 7)), vector(n)];
    const total = weights.reduce((a, b) => a + b);
    const model = maximize(sum(weights.map((weight, i) => log(x.at(i)).times(weight))), [x.sum().le(n)]);
    return { model, optimum: weights.reduce((value, weight) => value + weight * Math.log((n * weight) / total), 0) };
  },

  "x minus its mean"(n) {
    const x = vector(n);
    const variance = sumSquares(x.minus(x.sum().times(1 / n)));
    return { model: minimize(variance, [x.ge(listOf(n, (i) => i / n)), x.le(10)]), optimum: 0 };
  },

  "strict scalars"(n) {
    const x = vector(n);
    const chain = listOf(n, (i) => x.at(i).succ(i ? x.at(i - 1).times(0.5) : 1));
    return { model: minimize(x.sum(), chain), optimum: 2 };
  },

  "nested stacks"(n) {
    let x = stack([scalar()]);
    for (let k = 1; k < n; k++) x = stack([x, scalar()]);
    return { model: minimize(x.sum(), [x.ge(1)]), optimum: n };
  },

  "a chain of parameters"(n) {
    const x = vector(2);
    const rotation = parameter([
      [0.6, 0.8],
      [-0.8, 0.6],
    ]);
    let state = x;
    for (let k = 0; k < n; k++) state = rotation.times(state);
    return { model: minimize(norm(state), [x.ge(1)]), optimum: Math.SQRT2 };
  },
};
