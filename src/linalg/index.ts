import { toDense } from "../input/matrices.js";
import type { DenseMatrix, Matrix } from "../input/types.js";
import { eigenDecomposition } from "../wasm/eigen.js";

/**
 * The eigenvalues of a symmetric matrix in ascending order, and its orthonormal eigenvectors: column k of `vectors`
 * belongs to `values[k]`. Throws a `SemidefError` for a matrix that is not square, symmetric and finite.
 */
export function eigenSymmetric(a: Matrix): { values: Float64Array; vectors: DenseMatrix } {
  const { size, data } = toDense(a, "a");
  const { values, vectors } = eigenDecomposition(size, data);
  return { values, vectors: { size, data: vectors } };
}
