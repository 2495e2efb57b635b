import { componentsOf } from "../form/components.js";
import type { Triangle } from "../form/form.js";
import { withCholesky } from "./definite.js";

/** A Gram matrix of low rank has eigenvalues this far below zero, relative to its diagonal, from rounding alone. */
const LOCAL_NOISE = 1e-9;
/** The same relative to the largest entry, for a diagonal entry that cancelled. */
const GLOBAL_NOISE = 1e-13;

/** Whether the matrix is positive semidefinite up to rounding noise. */
export function isSemidefinite(matrix: Triangle, size: number): boolean {
  const { row, column, value } = matrix;
  const largest = value.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const diagonal = new Float64Array(size).fill(GLOBAL_NOISE);
  const offDiagonal = new Float64Array(size);
  for (let k = 0; k < value.length; k++) {
    const entry = value[k] / largest;
    if (row[k] === column[k]) diagonal[row[k]] += entry * (1 + LOCAL_NOISE);
    else {
      offDiagonal[row[k]] += Math.abs(entry);
      offDiagonal[column[k]] += Math.abs(entry);
    }
  }
  if (diagonal.some((entry) => entry < 0)) return false;

  // Only a component that is not diagonally dominant needs a factorisation.
  const { label, place, sizes } = componentsOf(matrix, size);
  const doubtful: (number[] | undefined)[] = sizes.map(() => undefined);
  for (let i = 0; i < size; i++) if (diagonal[i] < offDiagonal[i]) doubtful[label[i]] ??= [];
  for (let k = 0; k < value.length; k++) if (row[k] !== column[k]) doubtful[label[row[k]]]?.push(k);
  return doubtful.every((entries, component) => {
    if (!entries) return true;
    const order = sizes[component];
    const fill = (data: Float64Array): void => {
      for (const k of entries) {
        const [i, j] = [place[row[k]], place[column[k]]];
        data[i * order + j] = data[j * order + i] = value[k] / largest;
        data[i * order + i] = diagonal[row[k]];
        data[j * order + j] = diagonal[column[k]];
      }
    };
    return withCholesky(order, fill, () => true) ?? false;
  });
}
