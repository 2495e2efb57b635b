// A small backward error does not show that a certificate is near an exact one. Points that lie 1 apart at a distance of
// 1/σ from the origin give rows (1, p, p²) with the singular values 1, σ and σ². The last passes for zero, and so fakes a
// certificate; the one before it gives that away.

import { countingOrder, RowList } from "../../form/entries.js";
import { type AffineBlock, type AffineRows, type Form, linearObjective, rowsOf } from "../../form/form.js";
import { NO_ROWS } from "../../form/patterns.js";
import { leastSquaresSystem } from "../../newton/choice.js";
import { Oracle } from "../../oracle/oracle.js";
import { normalNumbers } from "../../random.js";
import { largest, sum, tabulate } from "../../vectors.js";
import { Workspace } from "../../wasm/workspace.js";

/** A singular value counts as small where its square is below this many backward errors. */
const MARGIN = 100;
/** Below this it counts as zero, as between rows that are dependent but for rounding. */
const ZERO = 1e-11;
/** A slack or a multiplier below this share counts as zero in a `Support`: the backward error could explain it. */
export const NEGLIGIBLE = 1e-9;

/** The part of the data that a certificate rests on. */
export interface Support {
  /** For each of `rowsOf(form)`, a number for each row, which is zero where that takes no part. */
  rows: Float64Array[];
  /** In groups, whose entries are judged together. */
  blocks: AffineBlock[][];
  /** The same for the variables. Absent for all. */
  variables?: Float64Array;
}

/** A row for each position of the blocks that holds a variable. */
function entryRows(blocks: AffineBlock[]): AffineRows {
  const list = new RowList();
  for (const { size, variables, start, row, column, value } of blocks) {
    const owners = new Int32Array(value.length);
    for (const [i, j] of variables.entries()) owners.fill(j, start[i], start[i + 1]);
    const order = countingOrder(row, size, countingOrder(column, size)).filter((k) => k >= start[0]);
    order.forEach((k, place) => {
      const next = order[place + 1];
      list.term(owners[k], value[k]);
      if (row[next] !== row[k] || column[next] !== column[k]) list.end(0);
    });
  }
  return list.finish();
}

/** The rows as the equalities of a form in the variables that take part. Each row and then each column has unit size. */
function asEqualities({ count, start, column, value }: AffineRows, takesPart: Float64Array | undefined): Form {
  const kept = value.map((entry, k) => (takesPart?.[column[k]] === 0 ? 0 : entry));
  const used = [...new Set(column.filter((_, k) => kept[k] !== 0))].sort((a, b) => a - b);
  const numbers = new Map(used.map((j, number) => [j, number]));
  const list = new RowList();
  for (let i = 0; i < count; i++) {
    const size = largest(kept.subarray(start[i], start[i + 1]));
    for (let k = start[i]; k < start[i + 1]; k++)
      if (kept[k] !== 0) list.term(numbers.get(column[k]) as number, kept[k] / size);
    if (size > 0) list.end(0);
  }
  const equalities = list.finish();
  const squares = new Float64Array(used.length);
  for (const [k, j] of equalities.column.entries()) squares[j] += equalities.value[k] ** 2;
  for (const [k, j] of equalities.column.entries()) equalities.value[k] /= Math.sqrt(squares[j]);
  const objective = linearObjective(new Float64Array(used.length));
  return { variables: used.length, objective, equalities, inequalities: NO_ROWS, cones: [], blocks: [], maps: [] };
}

/**
 * Iterated Tikhonov regularisation: x ← x − (AᵀA + δI)⁻¹AᵀAx multiplies the part of Ax along the singular value σ by
 * δ / (σ² + δ). So Ax stops halving just where some σ² < δ.
 */
function hasSmallSingularValue(form: Form, damping: number): boolean {
  return Workspace.borrow((workspace) => {
    const { equalities } = new Oracle(workspace, form);
    const system = leastSquaresSystem(workspace, form);
    equalities.addProducts(system.matrix, new Float64Array(equalities.count).fill(1));
    system.matrix.addIdentity(damping);
    if (!system.factorize()) return false;
    let x = tabulate(form.variables, normalNumbers(1));
    for (let last = Infinity; ; ) {
      const image = equalities.apply(x, 0);
      const size = largest(image);
      if (!(size > ZERO && size < last / 2)) return size > ZERO;
      last = size;
      x = sum(x, -1, system.solve(equalities.adjoint(image).subarray(0, form.variables)).x);
    }
  });
}

/** Whether the rows, or the entries of a group of blocks, are so nearly dependent that they could fake a certificate of `form`. */
export function isIllConditioned(form: Form, support: Support, backwardError: number): boolean {
  const list = new RowList();
  for (const [set, rows] of rowsOf(form).entries())
    for (let i = 0; i < rows.count; i++) if (support.rows[set][i] !== 0) list.append(rows, i);
  const hasSmall = (rows: AffineRows, takesPart = support.variables): boolean => {
    const own = asEqualities(rows, takesPart);
    const { count, value } = own.equalities;
    const isOrthogonal = count < 2 || value.length === count || value.length === own.variables;
    return !isOrthogonal && hasSmallSingularValue(own, MARGIN * (backwardError + Number.EPSILON));
  };
  const rows = list.finish();
  // The entries of a matrix variable are slacks, which make any rows independent.
  const others = support.variables?.slice() ?? new Float64Array(form.variables).fill(1);
  const blocks = support.blocks.flat();
  for (const { variables } of blocks) for (const j of variables) others[j] = 0;
  if (hasSmall(rows) || (blocks.length > 0 && hasSmall(rows, others))) return true;
  return support.blocks.some((group) => hasSmall(entryRows(group)));
}
