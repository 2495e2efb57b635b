// A block whose pattern is not connected is several smaller blocks, and a block of size 1 is an inequality.
import { type Components, componentsOf } from "../../form/components.js";
import { countingOrder, RowList } from "../../form/entries.js";
import type { AffineBlock, Form, Solution } from "../../form/form.js";
import { type Reduction, resize } from "./reduction.js";
import { extractBlock, extractRow, gatherMatrix, ownersOf, scatterMatrix } from "./submatrix.js";

/** The indices of the original block that a piece holds. With one of them, `target` is an inequality; else a block. */
interface Piece {
  indices: number[];
  target: number;
}

/** For each original block, its pieces, or its new index where it stays whole. */
type Cuts = (Piece[] | number)[];

function cut(block: AffineBlock, { label, place, sizes }: Components, blocks: AffineBlock[], rows: RowList): Piece[] {
  const members: number[][] = sizes.map(() => []);
  for (let i = 0; i < block.size; i++) members[label[i]].push(i);
  const owners = ownersOf(block);
  const labels = block.row.map((i) => label[i]);
  const order = countingOrder(labels, sizes.length);
  let end = 0;
  return members.map((indices, component) => {
    const from = end;
    while (end < order.length && labels[order[end]] === component) end++;
    const entries = order.subarray(from, end);
    if (indices.length === 1) return { indices, target: extractRow(block, owners, entries, rows) };
    return { indices, target: blocks.push(extractBlock(block, owners, entries, place, indices.length)) - 1 };
  });
}

function restore(original: Form, cuts: Cuts, solution: Solution): Solution {
  const blocks = cuts.map((pieces, b) => {
    if (typeof pieces === "number") return solution.blocks[pieces];
    const { size } = original.blocks[b];
    const matrix = new Float64Array(size * size);
    for (const { indices, target } of pieces) {
      if (indices.length === 1) matrix[indices[0] * (size + 1)] = solution.inequalities[target];
      else scatterMatrix(solution.blocks[target], matrix, size, indices);
    }
    return matrix;
  });
  return { ...solution, blocks, inequalities: resize(solution.inequalities, original.inequalities.count) };
}

function reduce(original: Form, cuts: Cuts, solution: Solution, inequalityCount: number): Solution {
  const inequalities = resize(solution.inequalities, inequalityCount);
  const blocks: Float64Array[] = [];
  cuts.forEach((pieces, b) => {
    const matrix = solution.blocks[b];
    const { size } = original.blocks[b];
    if (typeof pieces === "number") blocks.push(matrix);
    else {
      for (const { indices, target } of pieces) {
        if (indices.length === 1) inequalities[target] = matrix[indices[0] * (size + 1)];
        else blocks.push(gatherMatrix(matrix, size, indices));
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
    reduce: (solution) => reduce(form, cuts, solution, inequalities.count),
  };
}
