// Which blocks of G are worth factoring as sparse matrices.
import { countingOrder, RowList } from "../../form/entries.js";
import type { AffineBlock } from "../../form/form.js";
import { ownersOf } from "../../transforms/presolve/submatrix.js";
import { analyzePattern } from "../../wasm/sparse-cholesky.js";
import type { SparseBlock } from "../../wasm/sparse-slack.js";

/** A smaller block is factored faster as a dense one, whatever its pattern. */
const SMALLEST_SPARSE = 48;
/** Of the lower triangle: the most that the data may fill, with repeats, and the most flops of a dense factorisation. */
const FULLEST = 0.5;
const MOST_FLOPS = 0.7;

/** Undefined where the block is better left dense. */
export function sparseBlock(block: AffineBlock): SparseBlock | undefined {
  const { size, row, column, value, start, variables } = block;
  if (size < SMALLEST_SPARSE || start[variables.length] > (FULLEST * size * size) / 2) return undefined;
  const owners = ownersOf(block);
  const order = countingOrder(row, size, countingOrder(column, size));
  const [entries, rowStart, columns] = [new RowList(), new Int32Array(size + 1), [] as number[]];
  for (let i = 0, next = 0; i < size; rowStart[++i] = columns.length)
    for (let j = -1; j < i; ) {
      // Every row ends with its diagonal, even where the data have none.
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
  return analysis.flops <= (MOST_FLOPS * size ** 3) / 3 ? { analysis, entries: entries.finish() } : undefined;
}
