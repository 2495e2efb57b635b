import type { DenseMatrix } from "../problem/types.js";

export interface Spectrum {
  values: Float64Array;
  vectors: DenseMatrix;
}

/** Q f(Λ) Qᵀ. */
export function mapSpectrum({ values, vectors }: Spectrum, f: (value: number) => number): DenseMatrix {
  const { size, data: q } = vectors;
  const mapped = values.map((value) => f(value));
  const data = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += q[i * size + k] * mapped[k] * q[j * size + k];
      data[i * size + j] = data[j * size + i] = sum;
    }
  }
  return { size, data };
}

export function sumOver(values: Float64Array, f: (value: number) => number): number {
  return values.reduce((sum, value) => sum + f(value), 0);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}
