// The magnitudes of the terms that the constraints, and the conditions of stationarity, are sums of.

import { batchesByRows, blocksAndCones, multiplierDiagonals } from "./cones.js";
import type { AffineBlock, AffineRows, Form, FormMultipliers } from "./form.js";
import { linesOf } from "./form.js";
import { unitShares } from "./slacks.js";

/** Magnitudes, one for each line. */
export interface Lines {
  constants: Float64Array;
  /** The sum of the coefficients. */
  weights: Float64Array;
  /** The sum of the coefficients times the unknowns. */
  terms: Float64Array;
  /** The size of the unknowns that the constants between the lines, off the diagonal of a block, ask for. */
  coupling?: number;
}

const newLines = (count: number): Lines => ({
  constants: new Float64Array(count),
  weights: new Float64Array(count),
  terms: new Float64Array(count),
});

export function rootsOf(diagonal: Float64Array): Float64Array {
  return diagonal.map((entry) => Math.sqrt(Math.max(0, entry)));
}

function addDiagonalTerms(
  { constants, weights, terms }: Lines,
  first: number,
  block: AffineBlock,
  x: Float64Array,
  shares: Float64Array,
): void {
  const { size, variables, start, row, column, value } = block;
  for (let k = 0; k < start[0]; k++) if (row[k] === column[k]) constants[first + row[k]] = Math.abs(value[k]);
  for (let i = 0; i < variables.length; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      if (row[k] !== column[k]) continue;
      weights[first + row[k]] += Math.abs(value[k]) * shares[variables[i]];
      terms[first + row[k]] += Math.abs(value[k] * x[variables[i]]);
    }
  }
  const isEmpty = weights.subarray(first, first + size).map((weight, i) => +(weight + constants[first + i] === 0));
  if (!isEmpty.includes(1)) return;
  // A position that is zero for every x is weighed by the rest of its row.
  for (let k = 0; k < value.length; k++) {
    if (isEmpty[row[k]]) weights[first + row[k]] += Math.abs(value[k]);
    if (isEmpty[column[k]]) weights[first + column[k]] += Math.abs(value[k]);
  }
}

function couplingOf({ start, row, column, value }: AffineBlock, weights: Float64Array): number {
  let most = 0;
  for (let k = 0; k < start[0]; k++) {
    const weight = weights[row[k]] * weights[column[k]];
    if (weight > 0) most = Math.max(most, (value[k] * value[k]) / weight);
  }
  return Math.sqrt(most);
}

/** The rows of `linesOf`, and then the diagonals of `blocksAndCones`, of an affine form. */
export function constraintLines(form: Form, x: Float64Array): Lines {
  const rows = linesOf(form);
  const blocks = blocksAndCones(form);
  const shares = unitShares(form, x);
  const rowCount = rows.reduce((sum, { count }) => sum + count, 0);
  const lines = newLines(blocks.reduce((sum, { size }) => sum + size, rowCount));
  let line = 0;
  for (const { count, start, column, value, offset } of rows) {
    for (let i = 0; i < count; i++, line++) {
      lines.constants[line] = Math.abs(offset[i]);
      let weight = 0;
      let term = 0;
      for (let k = start[i], end = start[i + 1]; k < end; k++) {
        weight += Math.abs(value[k]) * shares[column[k]];
        term += Math.abs(value[k] * x[column[k]]);
      }
      lines.weights[line] = weight;
      lines.terms[line] = term;
    }
  }
  for (const block of blocks) {
    addDiagonalTerms(lines, line, block, x, shares);
    lines.coupling = Math.max(lines.coupling ?? 0, couplingOf(block, lines.weights.subarray(line)));
    line += block.size;
  }
  return lines;
}

function addRowTerms({ weights, terms }: Lines, rows: AffineRows, multipliers: Float64Array): void {
  const { count, start, column, value, offset } = rows;
  for (let i = 0; i < count; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      weights[column[k]] += Math.abs(value[k]);
      terms[column[k]] += Math.abs(value[k] * multipliers[i]);
    }
    terms[terms.length - 1] += Math.abs(offset[i] * multipliers[i]);
  }
}

/** An entry Y_ik counts as √(Y_ii Y_kk), which is what a small congruence can change it by. */
function addBlockTerms({ weights, terms }: Lines, block: AffineBlock, roots: Float64Array): void {
  const { variables, start, row, column, value } = block;
  for (let i = 0, k = 0; i < start.length; i++) {
    const j = i === 0 ? terms.length - 1 : variables[i - 1];
    for (; k < start[i]; k++) {
      const weight = (row[k] === column[k] ? 1 : 2) * Math.abs(value[k]);
      weights[j] += weight;
      terms[j] += weight * roots[row[k]] * roots[column[k]];
    }
  }
}

/** The terms of A_j·Y for each variable of an affine form, followed by those of B·Y. The constants are left zero. */
export function adjointLines(form: Form, multipliers: FormMultipliers): Lines {
  const lines = newLines(form.variables + 1);
  addRowTerms(lines, form.equalities, multipliers.equalities);
  addRowTerms(lines, form.inequalities, multipliers.inequalities);
  for (const [k, batch] of batchesByRows(form).entries())
    addRowTerms(lines, batch.rows, batch.kind.multiplierSizes?.(batch, multipliers.cones[k]) ?? multipliers.cones[k]);
  const roots = multiplierDiagonals(form, multipliers).map(rootsOf);
  for (const [b, block] of blocksAndCones(form).entries()) addBlockTerms(lines, block, roots[b]);
  return lines;
}
