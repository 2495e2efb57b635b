import { rotationSynchronization } from "semidef/problems";
import { describe, expect, it } from "vitest";
import { noisyRotations } from "../low-rank/problems.js";
import { add, distance, identity, inner, multiply, range, transpose } from "../support/matrices.js";
import { answer } from "./support.js";

const turn = (angle) => [
  [Math.cos(angle), -Math.sin(angle)],
  [Math.sin(angle), Math.cos(angle)],
];
const determinant = ([a, b, c]) =>
  range(3).reduce((sum, k) => sum + a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]), 0);
const costOf = (rotations, measurements) =>
  measurements
    .map(([i, j, ratio]) => add(rotations[j], multiply(rotations[i], ratio), -1))
    .reduce((sum, miss) => sum + inner(miss, miss), 0);

function expectRotations(rotations) {
  for (const rotation of rotations) {
    expect(distance(multiply(rotation, transpose(rotation)), identity(3))).toBeLessThan(1e-12);
    expect(determinant(rotation)).toBeCloseTo(1, 12);
  }
}

describe("rotationSynchronization", () => {
  it.each([
    [5, false],
    [200, false],
    [200, true],
  ])("recovers %d rotations from exact measurements, where factored is %s", (count, factored) => {
    const { truth, measurements } = noisyRotations(count, 1, 0);
    const { rotations, isCertified } = answer(rotationSynchronization(count, measurements), { factored });
    expect(isCertified).toBe(true);
    for (const [i, rotation] of rotations.entries())
      expect(distance(multiply(truth[0], rotation), truth[i])).toBeLessThan(1e-4);
  });

  it("certifies rotations that cost less than the true ones", () => {
    const { truth, measurements } = noisyRotations(300, 2, 0.1);
    const { rotations, cost, bound, isCertified } = answer(rotationSynchronization(300, measurements), {
      factored: true,
    });
    expectRotations(rotations);
    expect(cost).toBeCloseTo(costOf(rotations, measurements), 9);
    expect([isCertified, bound <= cost, cost < costOf(truth, measurements)]).toEqual([true, true, true]);
  });

  it("gives rotations and a bound, but no certificate, where the noise is large", () => {
    const { rotations, cost, bound, isCertified } = answer(
      rotationSynchronization(60, noisyRotations(60, 3, 2).measurements),
    );
    expectRotations(rotations);
    expect([isCertified, bound < 0.99 * cost]).toEqual([false, true]);
  });

  it("shares the error of a planar cycle among its edges, and adds up repeated ones", () => {
    const halves = range(5).flatMap((i) => [
      [i, (i + 1) % 5, turn(0.1), 0.5],
      [(i + 1) % 5, i, turn(-0.1), 0.5],
    ]);
    const { cost, rotations, isCertified } = answer(rotationSynchronization(5, halves));
    expect([isCertified, cost]).toEqual([true, expect.closeTo(5 * 4 * (1 - Math.cos(0.1)), 6)]);
    expect(distance(rotations[3], identity(2))).toBeLessThan(1e-4);
  });

  it("does not certify a reflection", () => {
    const { isCertified, cost } = answer(
      rotationSynchronization(2, [
        [
          0,
          1,
          [
            [1, 0],
            [0, -1],
          ],
        ],
      ]),
    );
    expect([isCertified, cost]).toEqual([false, expect.closeTo(4, 6)]);
  });

  it.each([
    [2, [], /measurements: there must be at least one/],
    [3, [[0, 1, turn(0)]], /joins rotation 2 to rotation 0/],
    [2, [[0, 2, turn(0)]], /measurements\[0\]: expected indices from 0 to 1/],
    [2, [[1, 1, turn(0)]], /to itself/],
    [2, [[0, 1]], /two indices, a rotation/],
    [2, [[0, 1, turn(0), 0]], /a positive weight/],
    [
      2,
      [
        [0, 1, turn(0)],
        [0, 1, identity(3)],
      ],
      /measurements\[1\]\[2\]: expected a 2×2 matrix/,
    ],
  ])("refuses %d rotations with %j", (count, measurements, message) => {
    expect(() => rotationSynchronization(count, measurements)).toThrow(message);
  });
});
