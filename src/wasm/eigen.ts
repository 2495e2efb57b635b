// The symmetric eigensolver on ordinary arrays, which hold a full row-major matrix and are left unchanged.

import { SemidefError } from "../error.js";
import { requireMemory } from "../memory.js";
import { Workspace } from "./workspace.js";

const NOT_FINITE = 1;

function requireSuccess(code: number): void {
  if (code === 0) return;
  throw new SemidefError(
    code === NOT_FINITE ? "the matrix has an entry that is not finite" : "the eigenvalue iteration did not converge",
  );
}

/** The values ascend, and column k of the row-major `vectors` belongs to `values[k]`. */
export function eigenDecomposition(size: number, data: Float64Array): { values: Float64Array; vectors: Float64Array } {
  requireMemory(3 * 8 * size * size);
  return Workspace.borrow((workspace) => {
    const values = workspace.allocate(size);
    const vectors = workspace.allocate(size * size);
    const scratch = workspace.allocate(workspace.kernels.eigenScratch(size));
    requireSuccess(workspace.kernels.eigenSymmetric(size, workspace.store(data), values, vectors, scratch));
    return { values: workspace.read(values, size), vectors: workspace.read(vectors, size * size) };
  });
}

/** In ascending order. */
export function eigenvalues(size: number, data: Float64Array): Float64Array {
  return Workspace.borrow((workspace) => {
    const values = workspace.allocate(size);
    const scratch = workspace.allocate(workspace.kernels.eigenvaluesScratch(size));
    requireSuccess(workspace.kernels.eigenvalues(size, workspace.store(data), values, scratch));
    return workspace.read(values, size);
  });
}
