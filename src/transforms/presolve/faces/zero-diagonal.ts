// Where a diagonal entry of G(x) is zero for every x, G(x) ⪯ 0 forces its whole row to zero, and has no interior.
// That row becomes equalities, and the block loses the index.

import { neededDiagonal } from "../../../cones/matrix/completion.js";
import { countingOrder, RowList } from "../../../form/entries.js";
import { entriesOf, gatherMatrix, scatterMatrix } from "../../../form/factor.js";
import type { AffineBlock, Form, Solution } from "../../../form/form.js";
import { denseOf } from "../../../wasm/factored.js";
import { indicesWhere, type Reduction, resize } from "../reduction.js";
import { extractRow, keepIndices, ownersOf } from "../submatrix.js";

interface Face {
  kept: number[];
  removed: number[];
  /** The positions that became equalities. */
  positions: { row: number; column: number; equality: number }[];
  rest: AffineBlock;
}

const OFF_DIAGONAL = 1;
const DIAGONAL = 2;

/** The indices with entries in their row but none on the diagonal. */
function forcedIndices({ size, row, column }: AffineBlock): number[] {
  const seen = new Uint8Array(size);
  for (let k = 0; k < row.length; k++) {
    const kind = row[k] === column[k] ? DIAGONAL : OFF_DIAGONAL;
    seen[row[k]] |= kind;
    seen[column[k]] |= kind;
  }
  return indicesWhere(size, (i) => seen[i] === OFF_DIAGONAL);
}

function toFace(block: AffineBlock, removed: number[], equalities: RowList): Face {
  const { size, row, column } = block;
  const place = new Int32Array(size);
  for (const i of removed) place[i] = -1;
  const kept = indicesWhere(size, (i) => place[i] === 0);
  const stays = (k: number): boolean => place[row[k]] >= 0 && place[column[k]] >= 0;

  const owners = ownersOf(block);
  const leaving = countingOrder(row, size, countingOrder(column, size)).filter((k) => !stays(k));
  const positions: Face["positions"] = [];
  for (let from = 0, end = 0; from < leaving.length; from = end) {
    const i = row[leaving[from]];
    const j = column[leaving[from]];
    while (end < leaving.length && row[leaving[end]] === i && column[leaving[end]] === j) end++;
    positions.push({ row: i, column: j, equality: extractRow(block, owners, leaving.subarray(from, end), equalities) });
  }
  return { kept, removed, positions, rest: keepIndices(block, kept) };
}

function restoreBlock({ kept, removed, positions }: Face, rest: Float64Array, equalities: Float64Array): Float64Array {
  const size = kept.length + removed.length;
  const matrix = new Float64Array(size * size);
  scatterMatrix(rest, matrix, size, kept);
  for (const { row, column, equality } of positions) {
    matrix[row * size + column] = matrix[column * size + row] = equalities[equality] / 2;
  }
  for (const [k, entry] of neededDiagonal(matrix, kept, removed).entries()) matrix[removed[k] * (size + 1)] = entry;
  return matrix;
}

export function dropZeroDiagonals(form: Form): Reduction | undefined {
  const forced = form.blocks.map(forcedIndices);
  if (forced.every((indices) => indices.length === 0)) return undefined;
  const rows = new RowList().appendAll(form.equalities);
  const faces = forced.map((removed, b) => (removed.length > 0 ? toFace(form.blocks[b], removed, rows) : undefined));
  const reduced = { ...form, equalities: rows.finish(), blocks: faces.map((face, b) => face?.rest ?? form.blocks[b]) };
  return {
    form: reduced,
    restore: (solution) => ({
      ...solution,
      equalities: resize(solution.equalities, form.equalities.count),
      blocks: faces.map((face, b) =>
        face ? restoreBlock(face, denseOf(solution.blocks[b]), solution.equalities) : solution.blocks[b],
      ),
    }),
    reduce(solution): Solution {
      const equalities = resize(solution.equalities, reduced.equalities.count);
      const blocks = faces.map((face, b) => {
        const matrix = solution.blocks[b];
        if (!face) return matrix;
        const entry = entriesOf(matrix);
        for (const { row, column, equality } of face.positions) equalities[equality] = 2 * entry(row, column);
        return gatherMatrix(matrix, face.kept);
      });
      return { ...solution, equalities, blocks };
    },
  };
}
