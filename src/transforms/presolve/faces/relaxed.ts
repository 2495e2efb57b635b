// Drops the rows and the indices of blocks that a free direction relaxes, and on the way back moves x along it until
// they hold.

import { neededDiagonal } from "../../../cones/matrix/completion.js";
import { blockAt, rowAt } from "../../../form/adjoint.js";
import { gatherMatrix, scatterMatrix } from "../../../form/factor.js";
import type { AffineBlock, Form, Solution } from "../../../form/form.js";
import { eigenvalues } from "../../../wasm/eigen.js";
import { denseOf } from "../../../wasm/factored.js";
import { gather, indicesWhere, type Reduction, scatter, selectRows } from "../reduction.js";
import { keepIndices, principalPart } from "../submatrix.js";
import { keepVariables } from "../variables.js";
import { type Turn, turnBlock, turnBlocks } from "./congruence.js";
import { type Action, definiteDirections, type FreeDirection, freeDirections } from "./free-directions.js";

/** x goes this many times as far as it must, which leaves room for rounding, and for the completions that follow. */
const ROOM = 2;

/** A singular coefficient is first turned into a definite one on fewer indices. One for each block at a time. */
export function turnFreeDirections(form: Form): Reduction | undefined {
  const turns = form.blocks.map((): Turn | undefined => undefined);
  for (const { actions } of freeDirections(form).values()) {
    for (const { block, vectors } of actions) {
      const turned = vectors.length > 0 && !turns[block] ? turnBlock(form.blocks[block], vectors) : undefined;
      if (turned) turns[block] = { block: turned, vectors };
    }
  }
  return turnBlocks(form, turns);
}

/** A diagonal, over the support, that the coefficient relaxes by at least. */
function gainsOf(block: AffineBlock, { part, support }: Action): number[] {
  const { start, row, column, value } = block;
  const diagonal = Array.from(value.subarray(start[part - 1], start[part])).filter(
    (_, k) => row[start[part - 1] + k] === column[start[part - 1] + k],
  );
  if (diagonal.length === start[part] - start[part - 1]) return diagonal.map(Math.abs);
  const size = support.length;
  const roots = diagonal.map((entry) => Math.sqrt(Math.abs(entry)));
  const matrix = principalPart(block, part, support, Math.sign(diagonal[0]));
  const [least] = eigenvalues(
    size,
    matrix.map((entry, k) => entry / roots[k % size] / roots[Math.floor(k / size)]),
  );
  return diagonal.map((entry) => least * Math.abs(entry));
}

interface Dropped {
  directions: Map<number, FreeDirection>;
  /** The rows that go, and for each block the indices that go and those that stay. */
  rows: number[];
  blocks: { dropped: number[]; kept: number[] }[];
}

/** `x` is zero in the free directions. */
function complete(form: Form, { directions, rows, blocks }: Dropped, x: Float64Array): Float64Array {
  const { inequalities } = form;
  const moved = x.slice();
  const reach = (j: number, distance: number): void => {
    const { sign } = directions.get(j) as FreeDirection;
    moved[j] = sign * Math.max(sign * moved[j], ROOM * distance);
  };
  for (const i of rows) {
    let k = inequalities.start[i];
    while (!directions.has(inequalities.column[k])) k++;
    reach(inequalities.column[k], rowAt(inequalities, i, x) / Math.abs(inequalities.value[k]));
  }
  const shortfalls = blocks.map(({ dropped, kept }, b) => {
    if (dropped.length === 0) return undefined;
    const slack = blockAt(form.blocks[b], x).map((entry) => -entry);
    const needed = neededDiagonal(slack, kept, dropped);
    return new Map(dropped.map((i, k) => [i, needed[k] - slack[i * (form.blocks[b].size + 1)]]));
  });
  for (const [j, { actions }] of directions) {
    for (const action of actions) {
      const gains = gainsOf(form.blocks[action.block], action);
      for (const [k, i] of action.support.entries()) reach(j, (shortfalls[action.block]?.get(i) as number) / gains[k]);
    }
  }
  return moved;
}

export function dropRelaxedParts(form: Form): Reduction | undefined {
  const directions = definiteDirections(form);
  if (directions.size === 0) return undefined;
  const { count, start, column } = form.inequalities;
  const isRelaxed = (i: number): boolean => column.subarray(start[i], start[i + 1]).some((j) => directions.has(j));
  const keptRows = indicesWhere(count, (i) => !isRelaxed(i));
  const isDropped = form.blocks.map(({ size }) => new Uint8Array(size));
  for (const { actions } of directions.values())
    for (const { block, support } of actions) for (const i of support) isDropped[block][i] = 1;
  const blocks = isDropped.map((marks) => ({
    dropped: indicesWhere(marks.length, (i) => marks[i] === 1),
    kept: indicesWhere(marks.length, (i) => marks[i] === 0),
  }));
  const parts = { directions, rows: indicesWhere(count, isRelaxed), blocks };
  const smaller = {
    ...form,
    inequalities: selectRows(form.inequalities, keptRows),
    blocks: form.blocks.map((block, b) => keepIndices(block, blocks[b].kept)),
  };
  const variables = keepVariables(
    smaller,
    indicesWhere(form.variables, (j) => !directions.has(j)),
  );
  const restoreX = (x: Float64Array): Float64Array => complete(form, parts, variables.restoreX(x));
  const padded = (part: Float64Array, b: number): Float64Array => {
    if (blocks[b].dropped.length === 0) return part;
    const { size } = form.blocks[b];
    const matrix = new Float64Array(size * size);
    scatterMatrix(part, matrix, size, blocks[b].kept);
    return matrix;
  };
  return {
    form: variables.form,
    restoreX,
    restore: (solution) => ({
      ...solution,
      x: restoreX(solution.x),
      inequalities: scatter(solution.inequalities, keptRows, count),
      blocks: solution.blocks.map(denseOf).map(padded),
    }),
    reduce: (solution): Solution =>
      variables.reduce({
        ...solution,
        inequalities: gather(solution.inequalities, keptRows),
        blocks: solution.blocks.map((matrix, b) => gatherMatrix(matrix, blocks[b].kept)),
      }),
  };
}
