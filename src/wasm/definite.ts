import { Workspace } from "./workspace.js";

/** Whether the Cholesky factorisation succeeds on the full matrix that `fill` writes over zeros. */
export function isPositiveDefinite(size: number, fill: (data: Float64Array) => void): boolean {
  return Workspace.borrow((workspace) => {
    const matrix = workspace.allocate(size * size);
    fill(workspace.view(matrix, size * size));
    return workspace.kernels.textbookCholesky(size, matrix) === -1;
  });
}
