// The affine constraints of a form and their adjoint in plain loops, for work that is done once.

import { product } from "../vectors.js";
import { productWeights } from "./cones.js";
import { entriesOf } from "./factor.js";
import { type AffineBlock, type AffineRows, type Form, type FormMultipliers, rowsOf } from "./form.js";

/** The slopes in x of the multipliers times the affine constraints. */
export function adjointOf(form: Form, multipliers: FormMultipliers): Float64Array {
  const slopes = new Float64Array(form.variables);
  const ofCones = form.cones.map((batch, k) => product(multipliers.cones[k], productWeights(batch)));
  const all = [multipliers.equalities, multipliers.inequalities, ...ofCones];
  for (const [set, { count, start, column, value }] of rowsOf(form).entries())
    for (let i = 0; i < count; i++)
      for (let k = start[i]; k < start[i + 1]; k++) slopes[column[k]] += value[k] * all[set][i];
  for (const [b, { variables, start, row, column, value }] of form.blocks.entries()) {
    const entry = entriesOf(multipliers.blocks[b]);
    for (let i = 0; i < variables.length; i++)
      for (let k = start[i]; k < start[i + 1]; k++)
        slopes[variables[i]] += (row[k] === column[k] ? 1 : 2) * value[k] * entry(row[k], column[k]);
  }
  return slopes;
}

export function rowAt({ start, column, value, offset }: AffineRows, row: number, x: Float64Array): number {
  let total = offset[row];
  for (let k = start[row]; k < start[row + 1]; k++) total += value[k] * x[column[k]];
  return total;
}

/** Full and row-major. */
export function blockAt({ size, variables, start, row, column, value }: AffineBlock, x: Float64Array): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let part = 0, k = 0; part < start.length; part++) {
    const factor = part === 0 ? 1 : x[variables[part - 1]];
    for (; k < start[part]; k++)
      matrix[column[k] * size + row[k]] = matrix[row[k] * size + column[k]] += factor * value[k];
  }
  return matrix;
}
