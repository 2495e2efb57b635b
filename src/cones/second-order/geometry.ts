// Views of a batch of second-order cones, and of its multipliers.

import type { ConeBatch } from "../../form/cones.js";
import type { AffineBlock, AffineRows } from "../../form/form.js";
import { indices, joined, norm } from "../../vectors.js";

const outlines = new WeakMap<ConeBatch, AffineBlock>();
const combinations = new WeakMap<ConeBatch, AffineRows>();

function makeOutline({ count, first, rows }: ConeBatch, variableCount: number): AffineBlock {
  // Where each variable's entries begin, after those of the constant.
  const next = new Int32Array(variableCount + 2);
  for (let i = 0; i < rows.count; i++) if (rows.offset[i] !== 0) next[1]++;
  for (let k = 0; k < rows.start[rows.count]; k++) next[rows.column[k] + 2]++;
  const variables = indices(variableCount).filter((j) => next[j + 2] > 0);
  for (let j = 0; j <= variableCount; j++) next[j + 1] += next[j];
  const total = next[variableCount + 1];
  const start = joined(
    variables.map((j) => next[j + 1]),
    [total],
  );
  const row = new Int32Array(total);
  const column = new Int32Array(total);
  const value = new Float64Array(total);
  for (let c = 0; c < count; c++) {
    for (let i = first[c]; i < first[c + 1]; i++) {
      const ownRow = 2 * c + +(i !== first[c]);
      const ownColumn = 2 * c + +(i === first[c] + 1);
      for (let k = rows.start[i] - +(rows.offset[i] !== 0); k < rows.start[i + 1]; k++) {
        const isConstant = k < rows.start[i];
        const at = next[isConstant ? 0 : rows.column[k] + 1]++;
        row[at] = ownRow;
        column[at] = ownColumn;
        value[at] = isConstant ? rows.offset[i] : rows.value[k];
      }
    }
  }
  return { size: 2 * count, variables, start, row, column, value };
}

/** Two diagonal positions for each cone, and all of z at the position between them. */
export function outlineOf(cones: ConeBatch, variables: number): AffineBlock {
  const outline = outlines.get(cones) ?? makeOutline(cones, variables);
  outlines.set(cones, outline);
  return outline;
}

/** The a and b of each cone, from a number for each row. */
export function diagonalOfCones(
  { count, first }: Pick<ConeBatch, "count" | "first">,
  values: Float64Array,
): Float64Array {
  const diagonal = new Float64Array(2 * count);
  for (let k = 0; k < diagonal.length; k++) diagonal[k] = values[first[k >> 1] + (k & 1)];
  return diagonal;
}

/** What the congruence by that diagonal multiplies each row by. */
export function congruenceFactors(
  { count, first }: Pick<ConeBatch, "count" | "first">,
  diagonal: Float64Array,
): Float64Array {
  const factors = new Float64Array(first[count]);
  for (let c = 0; c < count; c++) {
    factors[first[c]] = diagonal[2 * c] ** 2;
    factors[first[c] + 1] = diagonal[2 * c + 1] ** 2;
    for (let i = first[c] + 2; i < first[c + 1]; i++) factors[i] = diagonal[2 * c] * diagonal[2 * c + 1];
  }
  return factors;
}

/** A number for each row: 1 for an a or a b, and `factor` for a z. */
export function tailFactors({ count, first }: ConeBatch, factor: number): Float64Array {
  const factors = new Float64Array(first[count]).fill(factor);
  for (let c = 0; c < count; c++) factors[first[c]] = factors[first[c] + 1] = 1;
  return factors;
}

/** The 2 × 2 matrix [a, ‖z‖; ‖z‖, b], which has the eigenvalues of that cone's share of `values`. */
export function asMatrix({ first }: ConeBatch, cone: number, values: Float64Array): Float64Array {
  const across = norm(values.subarray(first[cone] + 2, first[cone + 1]));
  return Float64Array.of(values[first[cone]], across, across, values[first[cone] + 1]);
}

function makeCombinations({ count, first, rows }: ConeBatch): AffineRows {
  const start = new Int32Array(2 * count + 1);
  const column = new Int32Array(2 * rows.start[rows.count]);
  let lastColumn = 0;
  for (let i = 0; i < rows.count; i++)
    if (rows.start[i + 1] > rows.start[i]) lastColumn = Math.max(lastColumn, rows.column[rows.start[i + 1] - 1]);
  const lastCone = new Int32Array(1 + lastColumn).fill(-1);
  for (let c = 0; c < count; c++) {
    const from = start[2 * c];
    let end = from;
    let isSorted = true;
    for (let k = rows.start[first[c]]; k < rows.start[first[c + 1]]; k++) {
      const j = rows.column[k];
      if (lastCone[j] === c) continue;
      lastCone[j] = c;
      if (end > from && j < column[end - 1]) isSorted = false;
      column[end++] = j;
    }
    if (!isSorted) column.subarray(from, end).sort();
    for (let k = from; k < end; k++) column[k + end - from] = column[k];
    start[2 * c + 1] = end;
    start[2 * c + 2] = 2 * end - from;
  }
  const total = start[2 * count];
  const value = new Float64Array(total);
  const offset = new Float64Array(2 * count);
  return { count: 2 * count, start, column: column.subarray(0, total), value, offset };
}

/** Two rows for each cone, on all of its variables, with no values. The same cones give the same object. */
export function combinationsOf(cones: ConeBatch): AffineRows {
  const rows = combinations.get(cones) ?? makeCombinations(cones);
  combinations.set(cones, rows);
  return rows;
}
