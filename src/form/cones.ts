// The batches of cones of a form, whatever their kind.

// biome-ignore lint/style/noRestrictedImports: a batch names its kind, and only as a type.
import type { ConeKind } from "../cones/kind.js";
import { diagonalOfMatrix } from "./factor.js";
import type { AffineBlock, AffineRows, Form, FormMultipliers } from "./form.js";

/** Cones of one kind, each of which holds minus its rows. The multipliers are a number for each row. */
export interface ConeBatch {
  kind: ConeKind;
  count: number;
  /** For each cone, and once more at the end, its first row. */
  first: Int32Array;
  /** One for each cone, such as its exponent, or none. */
  parameters: Float64Array;
  rows: AffineRows;
}

export const hasCones = ({ cones }: Form): boolean => cones.some(({ count }) => count > 0);

export const rowsOfCone = ({ first }: ConeBatch, cone: number): number[] =>
  Array.from({ length: first[cone + 1] - first[cone] }, (_, k) => first[cone] + k);

/** The same cones on other rows. */
export const mapCones = ({ cones }: Form, map: (rows: AffineRows, index: number) => AffineRows): ConeBatch[] =>
  cones.map((batch, index) => ({ ...batch, rows: map(batch.rows, index) }));

/** What each row counts for in the product with a multiplier. */
export const productWeights = (batch: ConeBatch): Float64Array =>
  batch.kind.productWeights?.(batch) ?? new Float64Array(batch.rows.count).fill(1);

/** The batches in which each row is a line of its own. They are the first of the list. */
export const batchesByRows = ({ cones }: Form): ConeBatch[] => cones.filter(({ kind }) => !kind.outline);

/** The outlines of the other batches, and then the blocks. They serve what looks at entries one by one, such as their sizes. */
export function blocksAndCones({ variables, cones, blocks }: Form): AffineBlock[] {
  const outlines = cones.flatMap((batch) => (batch.count > 0 && batch.kind.outline?.block(batch, variables)) || []);
  return outlines.length === 0 ? blocks : outlines.concat(blocks);
}

/** The diagonal of the multiplier of each of `blocksAndCones`. */
export function multiplierDiagonals({ cones }: Form, multipliers: FormMultipliers): Float64Array[] {
  return cones
    .flatMap((batch, k) => (batch.count > 0 && batch.kind.outline?.diagonal(batch, multipliers.cones[k])) || [])
    .concat(multipliers.blocks.map(diagonalOfMatrix));
}

/** A multiplier for each line but the equalities. */
export function lineMultipliers(form: Form, multipliers: FormMultipliers): Float64Array[] {
  const ofRows = multipliers.cones.slice(0, batchesByRows(form).length);
  return [multipliers.inequalities, ...ofRows].concat(multiplierDiagonals(form, multipliers));
}

/** Each batch's share of a number for each line. */
export function linesOfBatches(
  { variables, equalities, inequalities, cones }: Form,
  lines: Float64Array,
): Float64Array[] {
  let end = equalities.count + inequalities.count;
  return cones.map((batch) => {
    const from = end;
    if (batch.count > 0) end += batch.kind.outline?.block(batch, variables).size ?? batch.rows.count;
    return lines.subarray(from, end);
  });
}
