// Ellipses around a few points with whole coordinates, far from the origin. The optimum does not depend on the offset.

import {
  block,
  constant,
  logDet,
  maximize,
  minimize,
  norm,
  quadForm,
  scalar,
  smallestEigenvalue,
  symmetric,
  vector,
} from "semidef/model";
import { range } from "../support/matrices.js";

/** { p : pᵀZp − 2zᵀp + s ≤ 1 } holds the points, by the S-procedure. */
function enclosing(points) {
  const [Z, z, s] = [symmetric(2), vector(2), scalar()];
  const levels = points.map((p) => quadForm(p, Z).minus(z.inner(p).times(2)).plus(s));
  const whole = block([
    [s, z.T],
    [z, Z],
  ]);
  return { Z, levels, constraints: [whole.succeq(0), levels.map((level) => level.le(1))] };
}

export const PHRASINGS = {
  volume(points) {
    const { Z, constraints } = enclosing(points);
    return maximize(logDet(Z), constraints);
  },
  trace(points, dualize) {
    const { Z, constraints } = enclosing(points);
    return maximize(Z.trace(), constraints, { dualize });
  },
  radius(points, dualize) {
    const { Z, constraints } = enclosing(points);
    return maximize(smallestEigenvalue(Z), constraints, { dualize });
  },
  feasibility(points, dualize) {
    const { Z, constraints } = enclosing(points);
    return minimize(0, [constraints, Z.succeq(1e-3)], { dualize });
  },
  rows(points, dualize) {
    const { Z, levels } = enclosing(points);
    const isDiagonal = [Z.at(0, 1).eq(0), Z.at(0, 0).ge(0), Z.at(1, 1).ge(0)];
    return maximize(Z.trace(), [isDiagonal, levels.map((level) => [level.ge(0), level.le(1)])], { dualize });
  },
  norms(points) {
    const [A, b] = [symmetric(2), vector(2)];
    return maximize(
      logDet(A),
      points.map((p) => norm(A.times(p).plus(b)).le(1)),
    );
  },
  design(points) {
    const weights = vector(points.length);
    const moments = points.map((p, k) =>
      constant([...p, 1].map((a) => [...p, 1].map((b) => a * b))).times(weights.at(k)),
    );
    return maximize(logDet(moments.reduce((a, b) => a.plus(b))), [weights.ge(0), weights.sum().eq(1)]);
  },
};

/** The corners of a rectangle, its centre, and a few more points. */
export function ellipsePoints(random) {
  const [width, height] = [2 * random.integer(1, 3), 2 * random.integer(1, 3)];
  const corners = [
    [0, 0],
    [width, 0],
    [0, height],
    [width, height],
    [width / 2, height / 2],
  ];
  const near = [...corners, ...range(random.integer(0, 4)).map(() => [random.integer(-3, 8), random.integer(-3, 8)])];
  const farthest = 10 ** (8 * random.uniform() ** 0.3);
  const offset = [Math.round(farthest), Math.round(farthest * (2 * random.uniform() - 1))];
  return { near, far: near.map((p) => p.map((coordinate, i) => coordinate + offset[i])), farthest };
}
