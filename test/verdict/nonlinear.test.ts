import { describe, expect, it } from "vitest";
import {
  type Constraint,
  type ConvexFunction,
  type DenseMatrix,
  type Options,
  type Problem,
  solve,
} from "../../src/index.js";
import { diagonal, dot, identity, scale } from "../support/matrices.js";

const METHODS: Options[] = [{}, { method: "penalty" }, { method: "barrier" }, { presolve: false }];

const disc = (a: number, b: number, radius: number): ConvexFunction => ({
  value: ([x, y]) => (x - a) ** 2 + (y - b) ** 2 - radius ** 2,
  gradient: ([x, y]) => [2 * (x - a), 2 * (y - b)],
});
const convex = (f: ConvexFunction): Constraint => ({ kind: "convex", ...f });
const squareOf = (j: number) => ({
  weight: {
    value: (x: Float64Array) => x[j] ** 2,
    gradient: (x: Float64Array) => x.map((v, k) => (k === j ? 2 * v : 0)),
  },
  matrix: diagonal([1 - j, j]),
});
const plane = (...constraints: Constraint[]): Problem => ({ variables: 2, objective: { linear: [1, 2] }, constraints });
const farRight: Constraint = { kind: "linear", rows: [[1, 0]], lower: [3] };
const DIAGONAL = { constant: diagonal([0, 0]), coefficients: [diagonal([1, 0]), diagonal([0, 1])] };

describe.each(METHODS)("with %j", (options) => {
  it.each([
    ["two discs apart", [disc(0, 0, 1), disc(3, 1, 1)]],
    ["two discs apart, inside a third", [disc(10, 20, 1), disc(12, 21, 1.2), disc(0, 0, 100)]],
    ["a positive function", [{ ...disc(1, 2, 0), value: (x: Float64Array) => disc(1, 2, 0).value(x) + 1 }]],
  ])("proves %s infeasible", (_, functions) => {
    const { status, certificate, x } = solve(plane(...functions.map(convex)), options);
    expect(status).toBe("infeasible");
    const y = certificate?.kind === "infeasible" ? (certificate.multipliers as number[]) : [];
    const combined = (part: (f: ConvexFunction) => number) => dot(y, functions.map(part));
    expect(Math.min(...y)).toBeGreaterThanOrEqual(0);
    expect(combined((f) => f.value(x))).toBeCloseTo(1, 9);
    for (const j of [0, 1]) expect(Math.abs(combined((f) => f.gradient(x)[j]))).toBeLessThan(1e-6);
  });

  it.each<Constraint>([
    { kind: "square", argument: DIAGONAL, constant: scale(-1, identity(2)) },
    { kind: "weighted-sum", constant: scale(-1, identity(2)), terms: [0, 1].map(squareOf) },
    {
      kind: "convex-matrix",
      size: 2,
      value: ([x, y]) => diagonal([x * x - 1, y * y - 1]),
      adjoint: ([x, y], { data }) => [2 * x * data[0], 2 * y * data[3]],
    },
  ])("proves that a $kind constraint x² ≤ 1 contradicts x ≥ 3", (constraint) => {
    const { status, multipliers, x } = solve(plane(constraint, farRight), options);
    expect(status).toBe("infeasible");
    const [{ data }, [bound]] = multipliers as [DenseMatrix, Float64Array];
    expect(2 * x[0] * data[0] + bound).toBeCloseTo(0, 5);
    expect(x[1] * data[3]).toBeCloseTo(0, 5);
    expect(data[0] * (x[0] ** 2 - 1) + data[3] * (x[1] ** 2 - 1) + bound * (x[0] - 3)).toBeCloseTo(1, 5);
  });

  it("does not call a distant disc, or two that touch, infeasible", () => {
    const distant: ConvexFunction = {
      value: ([x, y]) => (x / 1e9 - 1) ** 2 + y * y - 0.01,
      gradient: ([x, y]) => [2e-9 * (x / 1e9 - 1), 2 * y],
    };
    expect(solve(plane(convex(distant)), options).status).not.toBe("infeasible");
    expect(solve(plane(convex(disc(0, 0, 1)), convex(disc(2, 0, 1))), options).status).not.toBe("infeasible");
  });

  it("finds a ray along which −log det falls", () => {
    const { status, certificate } = solve(
      {
        variables: 2,
        objective: { terms: [{ kind: "negative-log-det", argument: DIAGONAL }] },
        constraints: [{ kind: "linear", rows: [[1, 0]], upper: [1] }],
      },
      options,
    );
    expect(status).toBe("unbounded");
    expect(certificate).toMatchObject({ ray: Float64Array.of(0, 1) });
  });

  it("finds a ray that a square does not see", () => {
    const argument = { constant: [[0]], coefficients: [[[1]], [[-1]]] };
    const { status, certificate } = solve(plane({ kind: "square", argument, constant: [[-1]] }), options);
    expect(status).toBe("unbounded");
    for (const entry of certificate?.kind === "unbounded" ? certificate.ray : [0]) expect(entry).toBeCloseTo(-1, 11);
  });

  it("claims no ray of a callback", () => {
    const falling = { value: ([x]: Float64Array) => x, gradient: () => [1, 0] };
    expect(solve(plane(convex(falling)), options).status).toBe("stalled");
  });

  it("names the constraint that is not convex", () => {
    const outside: ConvexFunction = { value: ([x, y]) => 1 - x * x - y * y, gradient: ([x, y]) => [-2 * x, -2 * y] };
    const { status, message } = solve(plane(convex(disc(0, 0, 2)), convex(outside)), options);
    expect(status).toBe("stalled");
    expect(message).toContain("constraints[1] is not convex");
  });
});

it("says so where the logarithms have no domain", () => {
  const argument = { constant: diagonal([0, -1]), coefficients: [diagonal([1, -1])] };
  const result = solve({
    variables: 1,
    objective: { terms: [{ kind: "negative-log-det", argument }] },
    constraints: [],
  });
  expect(result.status).toBe("stalled");
  expect(result.message).toContain("logarithm");
});
