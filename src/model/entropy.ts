// Entropy in a constraint. The plain problem has no data for that, so it is stated by callbacks.

import type { ConvexConstraint, DenseMatrix } from "../input/types.js";
import { eigenSymmetric } from "../linalg/index.js";
import { dot } from "../vectors.js";
import type { SparseAffineMatrix, Triplets } from "./columns.js";
import { mapSpectrum, type Spectrum, sumOver } from "./spectral.js";

const xLogX = (u: number): number => (u > 0 ? u * Math.log(u) : Infinity);
const slope = (u: number): number => Math.log(u) + 1;

/** The divided difference of `slope`, in a form that is accurate where the two are close. */
const bend = (u: number, v: number): number =>
  u === v ? 1 / u : Math.log1p(Math.abs(u - v) / Math.min(u, v)) / Math.abs(u - v);

/** weight × trace(M log M) + rest ≤ 0, where M is `argument` and `rest` is 1 × 1. */
export function entropyBound(argument: SparseAffineMatrix, weight: number, rest: SparseAffineMatrix): ConvexConstraint {
  const spectrum = (x: Float64Array): Spectrum => eigenSymmetric(valueAt(argument, x));
  return {
    kind: "convex",
    value: (x) => weight * sumOver(spectrum(x).values, xLogX) + valueAt(rest, x).data[0],
    gradient(x): Float64Array {
      const { size, data } = mapSpectrum(spectrum(x), slope);
      const gradient = new Float64Array(x.length);
      for (const [j, { values }] of coefficientsOf(rest)) gradient[j] = values[0];
      for (const [j, a] of coefficientsOf(argument)) {
        forEachEntry(a, (row, column, value) => {
          gradient[j] += weight * value * data[row * size + column];
        });
      }
      return gradient;
    },
    hessian(x): DenseMatrix {
      const eigen = spectrum(x);
      const factors = coefficientsOf(argument).map(([j, a]) => ({ j, factor: hessianFactor(a, eigen) }));
      const data = new Float64Array(x.length ** 2);
      for (const a of factors) for (const b of factors) data[a.j * x.length + b.j] = weight * dot(a.factor, b.factor);
      return { size: x.length, data };
    },
  };
}

function coefficientsOf(matrix: SparseAffineMatrix): [number, Triplets][] {
  return Object.entries(matrix.coefficients).map(([j, a]) => [Number(j), a]);
}

/** Visits both triangles. */
function forEachEntry(a: Triplets, visit: (row: number, column: number, value: number) => void): void {
  for (const [k, value] of a.values.entries()) {
    visit(a.rows[k], a.columns[k], value);
    if (a.rows[k] !== a.columns[k]) visit(a.columns[k], a.rows[k], value);
  }
}

function valueAt(matrix: SparseAffineMatrix, x: Float64Array): DenseMatrix {
  const { size } = matrix.constant;
  const data = new Float64Array(size * size);
  const addMultiple = (a: Triplets, factor: number): void =>
    forEachEntry(a, (row, column, value) => {
      data[row * size + column] += factor * value;
    });
  addMultiple(matrix.constant, 1);
  for (const [j, a] of coefficientsOf(matrix)) addMultiple(a, x[j]);
  return { size, data };
}

/** √D ∘ QᵀAQ, with D the divided differences. The Hessian holds the inner products of these. */
function hessianFactor(a: Triplets, { values, vectors: { size, data: q } }: Spectrum): Float64Array {
  const rotated = new Float64Array(size * size);
  forEachEntry(a, (row, column, value) => {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) rotated[i * size + j] += value * q[row * size + i] * q[column * size + j];
    }
  });
  return rotated.map((value, at) => value * Math.sqrt(bend(values[Math.floor(at / size)], values[at % size])));
}
