// Answers are checked by their action on one random vector, which takes O(m²) and none of the kernels.
import { seeded } from "../../test/support/random.js";

export function randomVector(count: number): Float64Array {
  return Float64Array.from({ length: count }, seeded(count).normal);
}

/** Gaussian entries, with the spectrum within about 2 of `shift`. */
export function randomSymmetric(size: number, shift: number): Float64Array {
  const a = randomVector(size * size).map((entry) => entry / Math.sqrt(size));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) a[j * size + i] = a[i * size + j];
    a[i * size + i] += shift;
  }
  return a;
}

export function times(a: ArrayLike<number>, x: Float64Array): Float64Array {
  return x.map((_, i) => x.reduce((sum, entry, j) => sum + a[i * x.length + j] * entry, 0));
}

export function transposedTimes(a: ArrayLike<number>, x: Float64Array): Float64Array {
  return x.map((_, i) => x.reduce((sum, entry, j) => sum + a[j * x.length + i] * entry, 0));
}

export function relativeError(actual: Float64Array, expected: Float64Array): number {
  return Math.hypot(...actual.map((entry, i) => entry - expected[i])) / Math.hypot(...expected);
}
