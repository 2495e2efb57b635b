// Facial reduction of the dual. A variable with c_j = 0 whose coefficients A_j are all semidefinite, with one sign, gives
// A_j·Y = 0: every Y vanishes on the range of A_j, and so has no interior. A needless monomial does that to a sum of squares.
import type { AffineBlock, Form } from "../../../form/form.js";
import { isExplicit } from "../../../form/form.js";
import { principalPart } from "../submatrix.js";
import { isClearlyDefinite, type NullVector, nullVectors } from "./null-vectors.js";

/** The coefficient of a variable in one block. */
export interface Action {
  block: number;
  /** Its place among the block's parts, where the constant is the first. */
  part: number;
  /** The indices at which it has entries. */
  support: number[];
  /** Its null space there. */
  vectors: NullVector[];
}

export interface FreeDirection {
  /** The way in which the variable relaxes. */
  sign: number;
  actions: Action[];
}

/** The sign in which each variable lowers every diagonal entry that it stands in; NaN where it has none, or is held. */
function relaxingSigns({ objective, equalities, inequalities, cones, blocks }: Form): Float64Array {
  const signs = objective.linear.map((cost) => (cost === 0 ? 0 : Number.NaN));
  for (const held of [
    equalities.column,
    ...cones.map(({ rows }) => rows.column),
    objective.quadratic?.row,
    objective.quadratic?.column,
  ])
    for (const j of held ?? []) signs[j] = Number.NaN;
  const note = (j: number, entry: number): void => {
    signs[j] = signs[j] * entry <= 0 ? -Math.sign(entry) : Number.NaN;
  };
  for (let k = 0; k < inequalities.column.length; k++) note(inequalities.column[k], inequalities.value[k]);
  for (const { size, variables, start, row, column, value } of blocks) {
    const lastSeen = new Int32Array(size).fill(-1);
    for (const [i, j] of variables.entries()) {
      // Entries are sorted by rows, so both diagonal entries of any other one are known at the end of its row.
      for (let k = start[i]; k < start[i + 1] && !Number.isNaN(signs[j]); k++) {
        const endsRow = k + 1 === start[i + 1] || row[k + 1] !== row[k];
        if (row[k] === column[k]) note(j, value[k]);
        else if (endsRow || lastSeen[column[k]] !== i) signs[j] = Number.NaN;
        if (endsRow) lastSeen[row[k]] = i;
      }
    }
  }
  return signs;
}

/** Of a full matrix on those indices. Undefined where the matrix does not qualify. */
type NullSpace = (matrix: Float64Array, indices: number[]) => NullVector[] | undefined;

function actionOf(
  blocks: AffineBlock[],
  block: number,
  part: number,
  sign: number,
  nullSpace: NullSpace,
): Action | undefined {
  const { start, row, column } = blocks[block];
  const support: number[] = [];
  for (let k = start[part - 1]; k < start[part]; k++) if (row[k] === column[k]) support.push(row[k]);
  const isDiagonal = support.length === start[part] - start[part - 1];
  const vectors = isDiagonal ? [] : nullSpace(principalPart(blocks[block], part, support, -sign), support);
  return vectors && { block, part, support, vectors };
}

function directionsOf(form: Form, nullSpace: NullSpace): Map<number, FreeDirection> {
  const found = new Map<number, FreeDirection>();
  if (!isExplicit(form) || !form.objective.linear.includes(0)) return found;
  for (const [j, sign] of relaxingSigns(form).entries()) if (sign) found.set(j, { sign, actions: [] });
  if (found.size === 0) return found;
  for (const [b, { variables }] of form.blocks.entries()) {
    for (const [i, j] of variables.entries()) {
      const direction = found.get(j);
      const action = direction && actionOf(form.blocks, b, i + 1, direction.sign, nullSpace);
      if (action) direction.actions.push(action);
      else found.delete(j);
    }
  }
  return found;
}

/** By their variables. */
export const freeDirections = (form: Form): Map<number, FreeDirection> => directionsOf(form, nullVectors);

/** Those whose coefficients are all definite where they have entries. */
export const definiteDirections = (form: Form): Map<number, FreeDirection> =>
  directionsOf(form, (matrix, { length }) => (isClearlyDefinite(matrix, length) ? [] : undefined));
