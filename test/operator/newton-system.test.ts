import { expect, it } from "vitest";
import { standardize } from "../../src/input/standardize.js";
import { DenseSystem } from "../../src/newton/dense.js";
import { DenseFactor } from "../../src/wasm/factor.js";
import type { Workspace } from "../../src/wasm/workspace.js";
import { describeBuilds } from "../kernels/builds.js";
import { relativeError } from "../support/cones.js";
import * as m from "../support/matrices.js";
import { seeded } from "../support/random.js";

const SIZE = 12;
const times = (a: m.Rows, x: ArrayLike<number>) => a.map((row) => m.dot(row, x));

function systemOf(workspace: Workspace, hessian: m.Rows, rows: m.Rows) {
  const zero = rows.map(() => 0);
  const { form } = standardize({ variables: SIZE, constraints: [{ kind: "linear", rows, lower: zero, upper: zero }] });
  const system = new DenseSystem(workspace, new DenseFactor(workspace, SIZE), form.equalities);
  system.matrix.addFull(1, Float64Array.from(hessian.flat()));
  return system;
}

const EQUALITIES: Record<string, (rows: m.Rows) => m.Rows> = {
  independent: (rows) => rows,
  repeated: (rows) => [...rows, ...rows],
  "badly scaled": (rows) => rows.map((row, i) => row.map((v) => v * 1e3 ** (i - 2))),
  "more than the variables": (rows) => m.multiply(m.build(2 * SIZE, rows.length, seeded(0).normal), rows),
};

describeBuilds("the Newton system", (fresh) => {
  const cases = Object.keys(EQUALITIES).flatMap((kind) => [SIZE, SIZE - 3].map((rank) => ({ kind, rank })));

  it.each(cases)("solves with equalities that are $kind, and H of rank $rank", ({ kind, rank }) => {
    for (const seed of m.range(10)) {
      const random = seeded(seed + 1);
      const rows = EQUALITIES[kind](m.build(4, SIZE, random.normal));
      const values = m.range(SIZE).map((i) => (i < rank ? 0.1 + random.uniform() : 0));
      const hessian = m.withSpectrum(m.randomOrthogonal(random, SIZE), values);
      const x = m.range(SIZE).map(random.normal);
      const left = (dx: ArrayLike<number>, multipliers: ArrayLike<number>) =>
        m.add([times(hessian, dx)], [times(m.transpose(rows), multipliers)])[0];
      const b = left(
        x,
        rows.map((row) => random.normal() / Math.hypot(...row)),
      );
      const system = systemOf(fresh(), hessian, rows);
      expect(system.factorize()).toBe(true);
      const step = system.solve(Float64Array.from(b), Float64Array.from(times(rows, x)));
      expect(relativeError([...step.x], x)).toBeLessThan(1e-10);
      expect(relativeError(left(step.x, step.equalities), b)).toBeLessThan(1e-10);
    }
  });

  it("solves a singular system that is consistent", () => {
    const hessian = m.build(SIZE, SIZE, (i, j) => i * j);
    const system = systemOf(fresh(), hessian, []);
    const b = times(hessian, m.range(SIZE));
    expect(system.factorize()).toBe(true);
    expect(relativeError(times(hessian, system.solve(Float64Array.from(b)).x), b)).toBeLessThan(1e-12);
  });

  it.each([0, 1])("refuses a matrix with NaN at distance %d from the diagonal", (distance) => {
    const hessian = m.identity(SIZE);
    hessian[3][3 - distance] = Number.NaN;
    expect(systemOf(fresh(), hessian, []).factorize()).toBe(false);
  });
});
