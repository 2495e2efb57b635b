import { Workspace } from "./workspace.js";

/**
 * Whether the textbook Cholesky factorisation, whose rounding errors have a known bound, runs to its end on the lower
 * triangle that `fill` writes over zeros.
 */
export function textbookCholeskySucceeds(size: number, fill: (matrix: Float64Array) => void): boolean {
  return Workspace.borrow((workspace) => {
    const matrix = workspace.allocate(size * size);
    fill(workspace.view(matrix, size * size));
    return workspace.kernels.textbookCholesky(size, matrix) === -1;
  });
}
