import { expect, it } from "vitest";
import { checkDerivatives } from "../../src/input/check-derivatives.js";
import type { Problem } from "../../src/input/types.js";

type Point = number[];
type Multiplier = { data: number[] };
const check = (parts: object, x = [0.5, 2]) =>
  checkDerivatives({ variables: 2, constraints: [], ...parts } as Problem, Float64Array.from(x));

const scalar = {
  value: ([a, b]: Point) => -Math.log(a) + (a + b) ** 2,
  gradient: ([a, b]: Point) => [-1 / a + 2 * (a + b), 2 * (a + b)],
  hessian: ([a]: Point) => [
    [a ** -2 + 2, 2],
    [2, 2],
  ],
};
const matrix = {
  kind: "convex-matrix",
  size: 2,
  value: ([a, b]: Point) => [
    [a * a, a * b],
    [a * b, b * b],
  ],
  derivative: ([a, b]: Point, [g, h]: Point) => [
    [2 * a * g, a * h + b * g],
    [a * h + b * g, 2 * b * h],
  ],
  adjoint: ([a, b]: Point, { data: y }: Multiplier) => [2 * (a * y[0] + b * y[1]), 2 * (a * y[1] + b * y[3])],
  curvature: (_: Point, { data }: Multiplier) => ({ size: 2, data: data.map((y) => 2 * y) }),
};

it.each([
  [0.5, 2],
  [1e-7, 0],
  [1e6, -1e6],
  [3, 1e5],
])("accepts right derivatives at (%d, %d)", (a, b) => {
  expect(() => check({ objective: scalar, constraints: [matrix] }, [a, b])).not.toThrow();
});

it("accepts a kink in the second derivative, and a point on the edge of the domain", () => {
  const objective = {
    value: ([a, b]: Point) => (b < 0 ? Infinity : Math.max(a, 0) ** 2 + b * b),
    gradient: ([a, b]: Point) => [2 * Math.max(a, 0), b < 0 ? Number.NaN : 2 * b],
    hessian: ([a]: Point) => [
      [a > 0 ? 2 : 0, 0],
      [0, 2],
    ],
  };
  expect(() => check({ objective }, [0, 0])).not.toThrow();
});

const wrongGradient = { ...scalar, gradient: () => [3, 5.01] };
it.each([
  [{ objective: wrongGradient }, "objective.gradient: entry 1 is 5.01, but differences give 5"],
  [
    {
      objective: {
        ...scalar,
        hessian: () => [
          [6, 0],
          [0, 2],
        ],
      },
    },
    "objective.hessian: entry (0, 1) is 0, but differences give 2",
  ],
  [
    { constraints: [{ kind: "weighted-sum", constant: [[0]], terms: [{ weight: wrongGradient, matrix: [[1]] }] }] },
    "constraints[0].terms[0].weight.gradient: entry 1",
  ],
  [
    {
      constraints: [
        { kind: "linear", rows: [] },
        {
          ...matrix,
          derivative: () => [
            [1, 0],
            [0, 0],
          ],
        },
      ],
    },
    "constraints[1].derivative: the derivative of entry (0, 1) along x[0] is 0",
  ],
  [
    { constraints: [{ ...matrix, adjoint: (x: Point, y: Multiplier) => matrix.adjoint(x, y).map((v) => v / 2) }] },
    "constraints[0].adjoint: the derivative of entry (0, 0)",
  ],
  [
    { constraints: [{ ...matrix, curvature: (_: Point, y: Multiplier) => y }] },
    "constraints[0].curvature: entry (0, 0)",
  ],
  [{ objective: { ...scalar, value: () => Number.NaN } }, "objective: the start is outside its domain"],
])("names wrong entry %#", (parts, message) => {
  expect(() => check(parts)).toThrow(message);
});
