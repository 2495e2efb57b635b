// Which blocks of G are worth factoring as sparse matrices.

import type { AffineBlock } from "../../form/form.js";
import { analyzeBlock } from "../../transforms/block-pattern.js";
import type { SparseBlock } from "../../wasm/sparse-slack.js";

/** A smaller block is factored faster as a dense one, whatever its pattern. */
const SMALLEST_SPARSE = 48;
/** Of the lower triangle: the most that the data may fill, with repeats, and the most flops of a dense factorisation. */
const FULLEST = 0.5;
const MOST_FLOPS = 0.7;

/** Undefined where the block is better left dense. */
export function sparseBlock(block: AffineBlock): SparseBlock | undefined {
  const { size, start, variables } = block;
  if (size < SMALLEST_SPARSE || start[variables.length] > (FULLEST * size * size) / 2) return undefined;
  const sparse = analyzeBlock(block);
  return sparse.analysis.flops <= (MOST_FLOPS * size ** 3) / 3 ? sparse : undefined;
}
