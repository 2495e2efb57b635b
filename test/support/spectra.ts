// Eigenvalues and matrix functions in plain arithmetic, by Jacobi rotations.
import * as m from "./matrices.js";

/** A = Q diag(values) Qᵀ, with the values in no order. */
export function decompose(matrix: m.Rows) {
  const a = matrix.map((row) => row.slice());
  const vectors = m.identity(a.length);
  const negligible = 1e-19 * m.largest(a);
  for (let hasTurned = true, sweep = 0; hasTurned && sweep < 50; sweep++) {
    hasTurned = false;
    for (let p = 0; p < a.length; p++)
      for (let q = 0; q < p; q++) {
        if (Math.abs(a[p][q]) <= negligible) continue;
        hasTurned = true;
        const angle = 0.5 * Math.atan((2 * a[p][q]) / (a[p][p] - a[q][q]));
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (const row of [...a, ...vectors]) [row[p], row[q]] = [c * row[p] + s * row[q], c * row[q] - s * row[p]];
        [a[p], a[q]] = [a[p].map((v, j) => c * v + s * a[q][j]), a[q].map((v, j) => c * v - s * a[p][j])];
        a[p][q] = a[q][p] = 0;
      }
  }
  return { values: a.map((row, i) => row[i]), vectors };
}

export const largestEigenvalue = (a: m.Rows) => Math.max(...decompose(a).values);

/** f°(A) of (2.10). */
export function matrixFunction(a: m.Rows, f: (value: number) => number) {
  const { values, vectors } = decompose(a);
  return m.withSpectrum(vectors, values.map(f));
}

/** The derivative of a power at A, as a function of the direction. The power 0 is the logarithm. */
export function powerSlope(a: m.Rows, p: number) {
  const { values, vectors } = decompose(a);
  const turn = (q: m.Rows, e: m.Rows) => m.multiply(m.multiply(q, e), m.transpose(q));
  const rise = (logRatio: number) => (p === 0 ? logRatio : Math.expm1(p * logRatio));
  const difference = (s: number, t: number) =>
    s === t ? (p || 1) * s ** (p - 1) : (t ** p * rise(Math.log1p((s - t) / t))) / (s - t);
  return (e: m.Rows) => {
    const rotated = turn(m.transpose(vectors), e);
    return turn(
      vectors,
      rotated.map((row, i) => row.map((entry, j) => entry * difference(values[i], values[j]))),
    );
  };
}
