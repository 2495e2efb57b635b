import { inverse, Matrix } from "ml-matrix";
import { dOptimalDesign, minimumVolumeEllipsoid, nearestCorrelation } from "semidef/problems";
import { describe, expect, it } from "vitest";
import { expectNear } from "../model/support.js";
import { add, build, dot, multiply, randomSymmetric, range, scale, toRows } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { answer, eigenvalues } from "./support.js";

const form = (matrix, v) => dot(v, multiply([v], matrix)[0]);

describe("nearestCorrelation", () => {
  it("gives Higham's example", () => {
    const { matrix, distance } = answer(nearestCorrelation(build(3, 3, (i, j) => Number(Math.abs(i - j) < 2))));
    expectNear([matrix.data[1], matrix.data[2], matrix.data[5], distance], [0.7607, 0.1573, 0.7607, 0.5278], 1e-4);
  });

  it.each([
    [1, 1],
    [10, 0.05],
    [20, 100],
    [50, 1],
  ])("meets the optimality conditions at size %i and scale %d", (size, spread) => {
    const a = scale(spread, randomSymmetric(seeded(size), size));
    const x = toRows(answer(nearestCorrelation(a)).matrix);
    expect(x.map((row, i) => row[i])).toEqual(Array(size).fill(1));
    expect(eigenvalues(x)[0]).toBeGreaterThan(-1e-12);
    // Z = X − A − Diag y must be semidefinite with ZX = 0, and the diagonal of ZX = 0 determines y.
    const z = add(x, a, -1).map((row, i) => row.map((value, j) => (i === j ? value - dot(row, x[i]) : value)));
    expect(eigenvalues(z)[0]).toBeGreaterThan(-1e-5 * spread);
    expectNear(multiply(z, x), scale(0, x), 1e-5 * Math.max(spread, 1));
  });
});

it("the nearest correlation matrix has the Hessian of its gradient", () => {
  const { objective } = nearestCorrelation(randomSymmetric(seeded(3), 30)).problem;
  const step = Float64Array.from(range(30), seeded(4).normal);
  const [ahead, behind] = [1e-5, -1e-5].map((length) => objective.gradient(step.map((value) => length * value)));
  const [predicted] = multiply([[...step]], toRows(objective.hessian(new Float64Array(30))));
  expectNear(
    predicted,
    range(30).map((i) => (ahead[i] - behind[i]) / 2e-5),
  );
});

describe("dOptimalDesign", () => {
  it("puts a quadratic regression on the ends and the middle", () => {
    const grid = range(11).map((k) => 1000 + 20 * k);
    const { weights } = answer(dOptimalDesign(grid.map((t) => [1, t, t * t])));
    expectNear(
      [...weights],
      grid.map((_, k) => (k % 5 === 0 ? 1 / 3 : 0)),
      1e-5,
    );
  });

  it.each([
    [4, 4],
    [12, 6],
    [200, 4],
  ])("satisfies the equivalence theorem with %i candidates in dimension %i", (count, size) => {
    const candidates = build(count, size, seeded(count).normal);
    const design = dOptimalDesign(candidates);
    expect(design.problem.variables).toBe(Math.min(count, (size * (size + 1)) / 2));
    const covariance = inverse(new Matrix(toRows(answer(design).information))).to2DArray();
    expectNear(Math.max(...candidates.map((v) => form(covariance, v))) / size, 1, 1e-5);
  });

  it("refuses candidates that do not span", () => {
    expect(() => dOptimalDesign(build(5, 2, (i, j) => i * (j + 1)))).toThrow("do not span");
  });
});

describe("minimumVolumeEllipsoid", () => {
  it("has 4π / √27 times the area of a triangle, far from the origin", () => {
    const points = [
      [0, 0],
      [600, 0],
      [0, 3],
      [100, 1],
    ].map(([x, y]) => [x + 1e6, y - 1e6]);
    const { center, volume } = answer(minimumVolumeEllipsoid(points));
    expectNear(
      [volume / 900, (center[0] - 1e6) / 600, (center[1] + 1e6) / 3],
      [(4 * Math.PI) / Math.sqrt(27), 1 / 3, 1 / 3],
      1e-5,
    );
  });

  it("is the ball around a cube, and the interval around numbers", () => {
    const ball = answer(minimumVolumeEllipsoid(build(8, 3, (i, j) => (i >> j) & 1)));
    expectNear(ball.volume, (Math.PI * Math.sqrt(3)) / 2, 1e-5);
    expectNear(
      toRows(ball.matrix),
      build(3, 3, (i, j) => (i === j ? 4 / 3 : 0)),
      1e-5,
    );
    expectNear(answer(minimumVolumeEllipsoid([[1], [2], [5]])).volume, 4, 1e-5);
  });

  it("holds every point and touches three, for 100 sets of a dozen", () => {
    for (const seed of range(100)) {
      const points = scale(400, build(12, 2, seeded(seed).uniform));
      const { center, matrix } = answer(minimumVolumeEllipsoid(points));
      const levels = points.map((p) => form(toRows(matrix), add([p], [center], -1)[0])).sort((a, b) => b - a);
      expectNear(levels[0], 1, 1e-10);
      expectNear(levels[2], 1, 1e-4);
    }
  });

  it("refuses flat point sets", () => {
    for (const slope of [0, 0.3]) {
      expect(() => minimumVolumeEllipsoid(range(7).map((t) => [t, 0.1 + slope * t]))).toThrow("one hyperplane");
    }
  });
});
