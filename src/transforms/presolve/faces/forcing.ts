// A row with no constant whose terms cannot be negative forces each of its variables to zero, as an equality in one
// variable does. Where such a variable was a diagonal entry of a block, that entry is then zero.

import { adjointOf } from "../../../form/adjoint.js";
import { type AffineRows, type Form, isExplicit, type Solution } from "../../../form/form.js";
import { denseOf } from "../../../wasm/factored.js";
import { indicesWhere, type Reduction } from "../reduction.js";
import { keepVariables } from "../variables.js";

/** coefficient·x_j ≤ 0 is a whole row of that `part` of `rowsOf`, or a whole diagonal entry of that block. */
interface Bound {
  isBlock: boolean;
  part: number;
  index: number;
  coefficient: number;
}

/** By variable. */
type Bounds = (Bound | undefined)[];

interface ForcingRow {
  part: "equalities" | "inequalities";
  row: number;
  /** That of its terms, and so of its multiplier. Zero for an equality in one variable. */
  sign: number;
}

function boundsOf({ variables: count, inequalities, cones, blocks }: Form): Bounds {
  const bounds: Bounds = new Array(count);
  const note = (part: number, { start, column, value, offset }: AffineRows, index: number): void => {
    if (start[index + 1] === start[index] + 1 && offset[index] === 0)
      bounds[column[start[index]]] = { isBlock: false, part, index, coefficient: value[start[index]] };
  };
  // A cone's bound takes the place of a row's, which may then force the variable by pointing the other way.
  for (let i = 0; i < inequalities.count; i++) note(1, inequalities, i);
  for (const [k, batch] of cones.entries()) for (const i of batch.kind.signedRows(batch)) note(2 + k, batch.rows, i);
  for (const [block, { size, variables, start, row, column, value }] of blocks.entries()) {
    const counts = new Int32Array(size);
    for (let k = 0; k < row.length; k++) if (row[k] === column[k]) counts[row[k]]++;
    for (let i = 0; i < variables.length; i++) {
      for (let at = start[i]; at < start[i + 1]; at++)
        if (row[at] === column[at] && counts[row[at]] === 1)
          bounds[variables[i]] = { isBlock: true, part: block, index: row[at], coefficient: value[at] };
    }
  }
  return bounds;
}

const termsOf = ({ start }: AffineRows, row: number): number[] =>
  Array.from({ length: start[row + 1] - start[row] }, (_, k) => start[row] + k);

/** No two of them share a variable. */
function forcingRows(form: Form, bounds: Bounds, isForced: Uint8Array): ForcingRow[] {
  const found: ForcingRow[] = [];
  for (const part of ["equalities", "inequalities"] as const) {
    const { count, start, column, value, offset } = form[part];
    const signOf = (k: number): number => -Math.sign(value[k] * (bounds[column[k]]?.coefficient ?? 0));
    for (let row = 0; row < count; row++) {
      if (offset[row] !== 0 || start[row] === start[row + 1]) continue;
      const isSingle = part === "equalities" && start[row + 1] === start[row] + 1;
      const sign = isSingle ? 0 : signOf(start[row]);
      if (!isSingle && (sign === 0 || (sign < 0 && part === "inequalities"))) continue;
      let agreeing = start[row];
      while (agreeing < start[row + 1] && !isForced[column[agreeing]] && (isSingle || signOf(agreeing) === sign))
        agreeing++;
      if (agreeing < start[row + 1]) continue;
      for (const k of termsOf(form[part], row)) isForced[column[k]] = 1;
      found.push({ part, row, sign });
    }
  }
  return found;
}

/** Raises the multipliers of the forcing rows and of the bounds until the forced variables are stationary. */
function settle(form: Form, rows: ForcingRow[], bounds: Bounds, given: Solution): Solution {
  const slopes = adjointOf(form, given).map((slope, j) => slope + form.objective.linear[j]);
  const solution = {
    ...given,
    equalities: given.equalities.slice(),
    inequalities: given.inequalities.slice(),
    cones: given.cones.map((y) => y.slice()),
    blocks: [...given.blocks],
  };
  const ofRows = [solution.equalities, solution.inequalities, ...solution.cones];
  for (const { part, row, sign } of rows) {
    const { column, value } = form[part];
    const terms = termsOf(form[part], row);
    const needs = terms.map((k) => -slopes[column[k]] / value[k]);
    const raise = sign === 0 ? needs[0] : sign * needs.reduce((most, need) => Math.max(most, sign * need), 0);
    solution[part][row] += raise;
    if (sign === 0) continue;
    for (const [t, k] of terms.entries()) {
      const { isBlock, part: block, index, coefficient } = bounds[column[k]] as Bound;
      const rest = ((needs[t] - raise) * value[k]) / coefficient;
      if (!isBlock) ofRows[block][index] += rest;
      else {
        if (solution.blocks[block] === given.blocks[block])
          solution.blocks[block] = denseOf(given.blocks[block]).slice();
        denseOf(solution.blocks[block])[index * (form.blocks[block].size + 1)] += rest;
      }
    }
  }
  return solution;
}

export function dropForcedVariables(form: Form): Reduction | undefined {
  const { equalities, inequalities, objective } = form;
  if (!isExplicit(form) || !(equalities.offset.includes(0) || inequalities.offset.includes(0))) return undefined;
  const isCurved = new Uint8Array(form.variables);
  for (const indices of [objective.quadratic?.row, objective.quadratic?.column])
    for (const j of indices ?? []) isCurved[j] = 1;
  const bounds = boundsOf(form);
  const isForced = isCurved.slice();
  const rows = forcingRows(form, bounds, isForced);
  if (rows.length === 0) return undefined;
  const reduction = keepVariables(
    form,
    indicesWhere(form.variables, (j) => isForced[j] === isCurved[j]),
  );
  return { ...reduction, restore: (solution) => settle(form, rows, bounds, reduction.restore(solution)) };
}
