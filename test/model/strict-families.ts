// Models with strict inequalities and small whole data, whose status is known exactly.

import { block, constant, largestEigenvalue, norm, sumSquares, symmetric, vector } from "semidef/model";
import * as m from "../support/matrices.js";

const pick = (random, list) => list[random.integer(0, list.length - 1)];

/** A whole matrix with a whole inverse, from row operations. */
function unimodular(random, size) {
  const [matrix, inverse] = [m.identity(size), m.identity(size)];
  for (let step = 0; step < 2 * size && size > 1; step++) {
    const i = random.integer(0, size - 1);
    const j = (i + random.integer(1, size - 1)) % size;
    const factor = pick(random, [-1, 1]);
    for (let k = 0; k < size; k++) {
      matrix[i][k] += factor * matrix[j][k];
      inverse[k][j] -= factor * inverse[k][i];
    }
  }
  return { matrix, inverse };
}

const below = (a, b, isStrict) => (isStrict ? a.prec(b) : a.preceq(b));
const above = (a, b, isStrict) => (isStrict ? a.succ(b) : a.succeq(b));
/** Whole vectors, each with its whole length. */
const PYTHAGOREAN = [
  [[3, 4, 0], 5],
  [[1, 2, 2], 3],
  [[2, -3, 6], 7],
  [[0, 0, 1], 1],
  [[-4, 4, 7], 9],
];

/** Each gives two sides in y that touch at gap = 0, overlap at 1 and miss at −1. One side or both are strict. */
const SHAPES = {
  rows(random, y, gap, [first, second]) {
    const weights = m.range(random.integer(1, 3)).map(() => random.integer(1, 4));
    const rows = weights.map((_, k) => above(y.at(k), 0, first && k === 0));
    return [rows, below(y.inner([...weights, 0, 0, 0].slice(0, 4)), gap, second)];
  },
  norms(random, y, gap, [first, second]) {
    const [direction, length] = pick(random, PYTHAGOREAN);
    const z = constant(m.identity(4).slice(0, 3)).times(y);
    const beyond = (level) => above(z.inner(direction).plus(gap), level, second);
    const signs = direction.map(Math.abs);
    return pick(random, [
      () => [below(norm(z), length, first), beyond(length ** 2)],
      () => [below(sumSquares(z), length ** 2, first), beyond(length ** 2)],
      () => [
        below(norm(z), length - 1 || 1, first),
        below(norm(z.minus(direction.map((d) => 2 * d))).minus(gap), 2 * length - (length - 1 || 1), second),
      ],
      () => [below(norm(z, 1), 2, first), beyond(2 * Math.max(...signs))],
      () => [below(norm(z, Infinity), 1, first), beyond(signs[0] + signs[1] + signs[2])],
    ])();
  },
  blocks(random, y, gap, [first, second]) {
    const turn = constant(unimodular(random, 3).matrix);
    const turned = (rows) => turn.T.times(block(rows)).times(turn);
    const [a, b, c] = m.range(3).map((k) => y.at(k));
    return pick(random, [
      () => [
        above(
          turned([
            [a, b, 0],
            [b, 1, c],
            [0, c, 2],
          ]),
          0,
          first,
        ),
        below(a, gap, second),
      ],
      // At gap = 0 the block forces a = 0, though a violation of ε leaves a margin of √ε.
      () => [
        turned([
          [gap, a, 0],
          [a, 1, b],
          [0, b, 2],
        ]).succeq(0),
        a.succ(0),
      ],
      // The same in two steps: a = 0, and then b = 0.
      () => [
        turned([
          [gap, a, 0],
          [a, 1, 0],
          [0, 0, 1],
        ]).succeq(0),
        turned([
          [a, b, 0],
          [b, 1, 0],
          [0, 0, 1],
        ]).succeq(0),
        b.succ(0),
      ],
      () => [
        above(
          turned([
            [a, b, 0],
            [b, c, 0],
            [0, 0, 1],
          ]),
          0,
          first,
        ),
        below(
          turned([
            [a.minus(gap), b, 0],
            [b, c.minus(2), 0],
            [0, 0, -1],
          ]),
          0,
          second,
        ),
      ],
      () => [
        below(
          largestEigenvalue(
            block([
              [a, b],
              [b, c],
            ]),
          ),
          1,
          first,
        ),
        above(a.plus(c).plus(gap), 2, second),
      ],
    ])();
  },
};

export const SHAPE_NAMES = Object.keys(SHAPES);

/** `gap` is a number or a parameter. The constraints can hold just where it is positive. */
export function twoSides(shape, random, gap) {
  const x = vector(4);
  const y = constant(unimodular(random, 4).matrix).times(x.minus(m.range(4).map(() => random.integer(-5, 5))));
  const strictness = pick(random, [
    [true, false],
    [false, true],
    [true, true],
  ]);
  const last = y.at(3);
  const aside = pick(random, [[], [last.eq(0)], [last.le(0), last.times(3).ge(0)], [norm(last).le(0)]]);
  const constraints = [SHAPES[shape](random, y, gap, strictness), aside];
  if (random.integer(0, 1)) return { objective: 0, constraints };
  return {
    objective: y.inner(m.range(4).map(() => random.integer(-3, 3))),
    constraints: [constraints, y.le(20), y.ge(-20)],
  };
}

/** The part of a plant that decides, and whether P ≻ 0 with AᵀP + PA ⪯ 0 exists. */
const CORES = {
  stable: {
    isBounded: true,
    cores: (w) => [
      [[-w]],
      [
        [-1, w],
        [-w, -1],
      ],
      [
        [-1, w],
        [0, -1],
      ],
    ],
  },
  marginal: {
    isBounded: true,
    cores: (w) => [
      [[0]],
      [
        [0, w],
        [-w, 0],
      ],
      [
        [0, 1],
        [-w, 0],
      ],
      [
        [0, 0],
        [0, 0],
      ],
    ],
  },
  Jordan: {
    isBounded: false,
    cores: (w) => [
      [
        [0, w],
        [0, 0],
      ],
      [
        [0, 1, 0],
        [0, 0, w],
        [0, 0, 0],
      ],
      [
        [0, w, 1, 0],
        [-w, 0, 0, 1],
        [0, 0, 0, w],
        [0, 0, -w, 0],
      ],
    ],
  },
};

export const PLANT_NAMES = Object.keys(CORES);

/** A block triangular plant in other whole coordinates, with P ≻ 0 or AᵀP + PA ≺ 0. */
export function oneSidedLyapunov(name, random) {
  const core = pick(random, CORES[name].cores(random.integer(1, 3)));
  const size = core.length + random.integer(1, 3);
  const triangle = m.build(size, size, (i, j) => {
    if (j < core.length) return core[i]?.[j] ?? 0;
    return i === j ? -random.integer(1, 3) : i < j ? random.integer(-1, 1) : 0;
  });
  const { matrix, inverse } = unimodular(random, size);
  const A = constant(m.multiply(m.multiply(matrix, triangle), inverse));
  const P = symmetric(size);
  const isDefinite = random.integer(0, 2) > 0;
  return {
    objective: random.integer(0, 1) ? 0 : P.trace(),
    constraints: [above(P, 0, isDefinite), below(A.T.times(P).plus(P.times(A)), 0, !isDefinite)],
    isFeasible: isDefinite ? CORES[name].isBounded : name === "stable",
  };
}
