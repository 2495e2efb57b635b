// A block as a sparse matrix whose entries are affine functions.

import { countingOrder, RowList } from "../form/entries.js";
import type { AffineBlock } from "../form/form.js";
import { analyzePattern } from "../wasm/sparse-cholesky.js";
import type { SparseBlock } from "../wasm/sparse-slack.js";
import { ownersOf } from "./presolve/submatrix.js";

/** Each row of the pattern ends with its diagonal. */
export function analyzeBlock(block: AffineBlock): SparseBlock {
  const { size, row, column, value, start } = block;
  const owners = ownersOf(block);
  const order = countingOrder(row, size, countingOrder(column, size));
  const [entries, rowStart, columns] = [new RowList(), new Int32Array(size + 1), [] as number[]];
  for (let i = 0, next = 0; i < size; rowStart[++i] = columns.length)
    for (let j = -1; j < i; ) {
      j = row[order[next]] === i ? column[order[next]] : i;
      let offset = 0;
      for (; row[order[next]] === i && column[order[next]] === j; next++) {
        const k = order[next];
        if (k < start[0]) offset = value[k];
        else entries.term(owners[k], value[k]);
      }
      entries.end(offset);
      columns.push(j);
    }
  const analysis = analyzePattern({ size, rowStart, columns: Int32Array.from(columns) });
  return { analysis, entries: entries.finish() };
}
