import type { DenseMatrix, SparseMatrix } from "../input/types.js";
import { requireMemory } from "../memory.js";

export function sparse(size: number, entries: [row: number, column: number, value: number][]): SparseMatrix {
  const [rows, columns, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return { size, rows, columns, values };
}

export function multipleOfIdentity(size: number, value: number): SparseMatrix {
  const indices = Array.from({ length: size }, (_, i) => i);
  return { size, rows: indices, columns: indices, values: indices.map(() => value) };
}

/** a I + b J, where J is all ones. */
export function identityPlusOnes(size: number, a: number, b: number): DenseMatrix {
  requireMemory(8 * size * size);
  const data = new Float64Array(size * size).fill(b);
  for (let i = 0; i < size; i++) data[i * (size + 1)] += a;
  return { size, data };
}
