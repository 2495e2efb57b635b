import { Workspace } from "./workspace.js";

/**
 * Factors the symmetric matrix that `fill` writes over zeros, and returns what `read` makes of the factor, which is in
 * the lower triangle. Undefined where the matrix is not positive definite. Neither callback may keep its array.
 */
export function withCholesky<T>(
  size: number,
  fill: (matrix: Float64Array) => void,
  read: (factor: Float64Array) => T,
): T | undefined {
  return Workspace.borrow((workspace) => {
    const pointer = workspace.allocate(size * size);
    const matrix = workspace.view(pointer, size * size);
    fill(matrix);
    return workspace.kernels.cholesky(size, pointer, size) === -1 ? read(matrix) : undefined;
  });
}
