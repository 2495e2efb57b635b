// A block whose pattern is not connected is several smaller blocks, and a block of size 1 is an inequality.

import { type Components, componentsOf, membersOf } from "../../form/components.js";
import { countingOrder, RowList } from "../../form/entries.js";
import type { BlockMultiplier } from "../../form/factor.js";
import { entriesOf, gatherMatrix, isFactor, joinFactors, orderOf, scatterMatrix } from "../../form/factor.js";
import type { AffineBlock, Form, Solution } from "../../form/form.js";
import { denseOf, factorOf } from "../../wasm/factored.js";
import { type Reduction, resize } from "./reduction.js";
import { extractBlock, extractRow, ownersOf } from "./submatrix.js";

/** The indices of the original block that a piece holds. With one of them, `target` is an inequality; else a block. */
interface Piece {
  indices: number[];
  target: number;
}

/** For each original block, its pieces, or its new index where it stays whole. */
type Cuts = (Piece[] | number)[];

function cut(block: AffineBlock, components: Components, blocks: AffineBlock[], rows: RowList): Piece[] {
  const { label, place, sizes } = components;
  const owners = ownersOf(block);
  const labels = block.row.map((i) => label[i]);
  const order = countingOrder(labels, sizes.length);
  let end = 0;
  return membersOf(components).map((indices, component) => {
    const from = end;
    while (end < order.length && labels[order[end]] === component) end++;
    const entries = order.subarray(from, end);
    if (indices.length === 1) return { indices, target: extractRow(block, owners, entries, rows) };
    return { indices, target: blocks.push(extractBlock(block, owners, entries, place, indices.length)) - 1 };
  });
}

/** A larger block with no large, full piece is put together as a factor, which is then far smaller than the full matrix. */
const LARGEST_FULL = 2048;

function joinPieces(size: number, pieces: Piece[], solution: Solution): BlockMultiplier {
  const parts = pieces.map(({ indices, target }) =>
    indices.length === 1 ? solution.inequalities.subarray(target, target + 1) : solution.blocks[target],
  );
  const isSmall = (part: BlockMultiplier): boolean => isFactor(part) || 4 * orderOf(part) < size;
  if ((size > LARGEST_FULL && parts.every(isSmall)) || parts.some((part) => isFactor(part) && part.rank > 0))
    return joinFactors(
      size,
      pieces.map(({ indices }, k) => ({ part: factorOf(parts[k]), indices })),
    );
  const matrix = new Float64Array(size * size);
  for (const [k, { indices }] of pieces.entries()) scatterMatrix(denseOf(parts[k]), matrix, size, indices);
  return matrix;
}

function restore(original: Form, cuts: Cuts, solution: Solution): Solution {
  const blocks = cuts.map((pieces, b) =>
    typeof pieces === "number" ? solution.blocks[pieces] : joinPieces(original.blocks[b].size, pieces, solution),
  );
  return { ...solution, blocks, inequalities: resize(solution.inequalities, original.inequalities.count) };
}

function reduce(cuts: Cuts, solution: Solution, inequalityCount: number): Solution {
  const inequalities = resize(solution.inequalities, inequalityCount);
  const blocks: BlockMultiplier[] = [];
  cuts.forEach((pieces, b) => {
    const matrix = solution.blocks[b];
    if (typeof pieces === "number") blocks.push(matrix);
    else {
      const entry = entriesOf(matrix);
      for (const { indices, target } of pieces) {
        if (indices.length === 1) inequalities[target] = entry(indices[0], indices[0]);
        else blocks.push(gatherMatrix(matrix, indices));
      }
    }
  });
  return { ...solution, blocks, inequalities };
}

export function splitBlocks(form: Form): Reduction | undefined {
  const components = form.blocks.map((block) => {
    const found = componentsOf(block, block.size);
    return found.sizes.length === 1 && block.size > 1 ? undefined : found;
  });
  if (!components.some(Boolean)) return undefined;
  const rows = new RowList().appendAll(form.inequalities);
  const blocks: AffineBlock[] = [];
  const cuts = components.map((found, b) =>
    found ? cut(form.blocks[b], found, blocks, rows) : blocks.push(form.blocks[b]) - 1,
  );
  const inequalities = rows.finish();
  return {
    form: { ...form, blocks, inequalities },
    restore: (solution) => restore(form, cuts, solution),
    reduce: (solution) => reduce(cuts, solution, inequalities.count),
  };
}
