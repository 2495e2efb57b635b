import { eigenSymmetric } from "../linalg/index.js";
import { mapSpectrum, type Spectrum, sumOver } from "../model/spectral.js";
import { invalid } from "../problem/fields.js";
import { toDense } from "../problem/matrices.js";
import type { ConvexFunction, DenseMatrix, Matrix } from "../problem/types.js";
import { dot } from "../vectors.js";
import { type Formulation, formulation } from "./formulation.js";

const positivePart = (value: number): number => Math.max(value, 0);

/**
 * The correlation matrix nearest to A in the Frobenius norm:
 *
 *     minimise ‖X − A‖² / 2   subject to   diag X = 1,   X ⪰ 0.
 *
 * It is X = (A + Diag y)₊, where ₊ drops the negative eigenvalues and y solves the dual, which has no constraints and
 * one variable per row:
 *
 *     minimise ‖(A + Diag y)₊‖² / 2 − Σ y_i.
 */
export function nearestCorrelation(a: Matrix): Formulation<{ matrix: DenseMatrix; distance: number }> {
  const given = toDense(a, "a");
  const { size } = given;
  if (size === 0) throw invalid("a", "the matrix is empty");
  const spectrum = shiftedSpectrum(given);
  return formulation({ variables: size, objective: dualFunction(spectrum), constraints: [] }, ({ x }) => {
    const matrix = withUnitDiagonal(mapSpectrum(spectrum(x), positivePart));
    const difference = matrix.data.map((value, at) => value - given.data[at]);
    return { matrix, distance: Math.sqrt(dot(difference, difference)) };
  });
}

/** That of A with the diagonal 1 + y, since A's own has no bearing on X. The derivatives reuse the value's. */
function shiftedSpectrum({ size, data }: DenseMatrix): (y: Float64Array) => Spectrum {
  let last: { y: Float64Array; spectrum: Spectrum } | undefined;
  return (y) => {
    if (last?.y.every((value, i) => value === y[i])) return last.spectrum;
    const shifted = data.slice();
    for (let i = 0; i < size; i++) shifted[i * (size + 1)] = 1 + y[i];
    last = { y: y.slice(), spectrum: eigenSymmetric({ size, data: shifted }) };
    return last.spectrum;
  };
}

function dualFunction(spectrum: (y: Float64Array) => Spectrum): ConvexFunction {
  return {
    value: (y) => sumOver(spectrum(y).values, (value) => positivePart(value) ** 2 / 2) - sumOver(y, (value) => value),
    gradient(y): Float64Array {
      const { values, vectors } = spectrum(y);
      const { size, data: q } = vectors;
      return y.map((_, i) => values.reduce((sum, value, k) => sum + positivePart(value) * q[i * size + k] ** 2, -1));
    },
    hessian: (y) => hessian(spectrum(y)),
  };
}

/**
 * H_ij = Σ_ab D_ab p_a p_b, where p_a = Q_ia Q_ja and D holds the divided differences of the positive part: 1 between
 * positive eigenvalues, and 0 between the others.
 */
function hessian({ values, vectors: { size, data: q } }: Spectrum): DenseMatrix {
  const negatives = values.subarray(
    0,
    sumOver(values, (value) => Number(value <= 0)),
  );
  const mixed = Array.from(values.subarray(negatives.length), (a) => negatives.map((b) => a / (a - b)));
  const data = new Float64Array(size * size);
  const p = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      for (let a = 0; a < size; a++) p[a] = q[i * size + a] * q[j * size + a];
      let positive = 0;
      let across = 0;
      for (let a = 0; a < mixed.length; a++) {
        positive += p[negatives.length + a];
        across += p[negatives.length + a] * dot(mixed[a], p);
      }
      data[i * size + j] = data[j * size + i] = positive ** 2 + 2 * across;
    }
  }
  return { size, data };
}

/** By a congruence, which keeps the matrix semidefinite. */
function withUnitDiagonal({ size, data }: DenseMatrix): DenseMatrix {
  const root = (i: number): number => Math.sqrt(data[i * (size + 1)]);
  const entry = (value: number, i: number, j: number): number => (i === j ? 1 : value / (root(i) * root(j)));
  return { size, data: data.map((value, at) => entry(value, Math.floor(at / size), at % size)) };
}
