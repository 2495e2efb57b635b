import { eigenSymmetric } from "semidef/linalg";
import { describe, expect, it } from "vitest";
import { SemidefError } from "../../src/error.js";
import { eigenvalues } from "../../src/wasm/eigen.js";
import { distance, toRows, withSpectrum } from "../support/matrices.js";
import { gap } from "./flat.js";

const rows = [
  [2, 1, 0],
  [1, 2, 0],
  [0, 0, -5],
];
const dense = { size: 3, data: Float64Array.from(rows.flat()) };
const sparse = { size: 3, rows: [0, 1, 1, 2], columns: [0, 0, 1, 2], values: [2, 1, 2, -5] };

describe("eigenSymmetric", () => {
  it.each(Object.entries({ rows, dense, sparse }))("takes the %s form and leaves it unchanged", (_, matrix) => {
    const before = structuredClone(matrix);
    const { values, vectors } = eigenSymmetric(matrix);
    expect(gap(values, [-5, 1, 3])).toBeLessThan(1e-15);
    expect(distance(withSpectrum(toRows(vectors), [...values]), rows)).toBeLessThan(1e-14);
    expect(matrix).toEqual(before);
  });

  it("takes an empty matrix", () => {
    const empty = new Float64Array(0);
    expect(eigenSymmetric([])).toEqual({ values: empty, vectors: { size: 0, data: empty } });
  });

  it("refuses a matrix that is not square, symmetric and finite", () => {
    for (const bad of [
      [[1, 2]],
      [
        [1, 2],
        [3, 4],
      ],
      [[Number.NaN]],
    ])
      expect(() => eigenSymmetric(bad)).toThrow(SemidefError);
  });
});

it("gives eigenvalues alone, and throws rather than return those of a matrix that is not finite", () => {
  expect(gap(eigenvalues(3, dense.data), [-5, 1, 3])).toBeLessThan(1e-14);
  expect(() => eigenvalues(1, Float64Array.of(Number.NaN))).toThrow("not finite");
});
