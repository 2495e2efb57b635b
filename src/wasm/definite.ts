import type { Part } from "../form/components.js";
import { analyzePattern, SparseCholesky } from "./sparse-cholesky.js";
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

/** Up to this size a dense factorisation takes less time than ordering a sparse one. */
const ALWAYS_DENSE = 100;
/** With more than this share of its entries, a matrix has a factor that is all but full. */
const DENSEST = 1 / 20;

export const isSparse = ({ size, value }: Part): boolean => size > ALWAYS_DENSE && value.length < DENSEST * size * size;

/** As `withCholesky`, for a part whose entries are sorted by row, with `shifts` added to its diagonal. */
export function withSparseCholesky<T>(
  { size, row, column, value }: Part,
  shifts: Float64Array,
  read: (factor: SparseCholesky) => T,
): T | undefined {
  const rowStart = new Int32Array(size + 1);
  const columns = new Int32Array(value.length + size);
  const values = new Float64Array(columns.length);
  for (let i = 0, k = 0; i < size; i++) {
    for (; row[k] === i; k++) {
      columns[k + i] = column[k];
      values[k + i] = value[k];
    }
    columns[k + i] = i;
    values[k + i] = shifts[i];
    rowStart[i + 1] = k + i + 1;
  }
  const analysis = analyzePattern({ size, rowStart, columns });
  return Workspace.borrow((workspace) => {
    const factor = new SparseCholesky(workspace, analysis);
    return factor.factor(workspace.store(values)) ? read(factor) : undefined;
  });
}

/** Whether the part is positive definite once `shifts` are added to its diagonal. */
export function isDefinite(part: Part, shifts: Float64Array): boolean {
  const { size, row, column, value } = part;
  const fill = (data: Float64Array): void => {
    for (let k = 0; k < value.length; k++) data[row[k] * size + column[k]] = value[k];
    for (let i = 0; i < size; i++) data[i * (size + 1)] += shifts[i];
  };
  const succeed = (): boolean => true;
  return (isSparse(part) ? withSparseCholesky(part, shifts, succeed) : withCholesky(size, fill, succeed)) ?? false;
}
