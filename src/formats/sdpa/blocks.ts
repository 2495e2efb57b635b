// A problem's constraints as the blocks of an SDPA file, for writing the problem or its solution.

import { SECOND_ORDER } from "../../cones/second-order/index.js";
import type { ConeBatch } from "../../form/cones.js";
import { EntryList, RowList } from "../../form/entries.js";
import type { AffineBlock, AffineRows, FormObjective } from "../../form/form.js";
import { type Fields, invalid } from "../../input/fields.js";
import { appendLinear } from "../../input/linear.js";
import { standardize } from "../../input/standardize.js";
import type { Problem } from "../../input/types.js";

/** One finite bound of a linear constraint: sign × (row `index` of `rows`) ≤ 0. */
export interface Bound {
  rows: AffineRows;
  index: number;
  sign: number;
  /** The user's row, and 1 for its upper bound or −1 for its lower one. */
  source: number;
  side: number;
}

/** A matrix block, or a diagonal block with one entry per bound. */
export type SdpaBlock = AffineBlock | Bound[];

export interface SdpaForm {
  objective: FormObjective;
  blocks: SdpaBlock[];
}

/** As in a file's header, where a diagonal block has a negative size. */
export const signedSize = (block: SdpaBlock): number => (Array.isArray(block) ? -block.length : block.size);

function toBounds(constraint: Fields, path: string, variables: number): Bound[] {
  const lists = { equalities: new RowList(), inequalities: new RowList() };
  const { equality, lower, upper } = appendLinear({ variables, scratch: new EntryList() }, constraint, path, lists);
  const equalities = lists.equalities.finish();
  const inequalities = lists.inequalities.finish();
  const bounds: Bound[] = [];
  for (let source = 0; source < equality.length; source++) {
    for (const side of [-1, 1]) {
      const index = (side < 0 ? lower : upper)[source];
      if (index >= 0) bounds.push({ rows: inequalities, index, sign: 1, source, side });
      if (equality[source] >= 0) bounds.push({ rows: equalities, index: equality[source], sign: side, source, side });
    }
  }
  return bounds;
}

/** The cone as −[a, zᵀ; z, bI] ⪯ 0. */
function toArrow({ first, rows }: ConeBatch, cone: number): AffineBlock {
  const size = first[cone + 1] - first[cone] - 1;
  // By variable, where −1 stands for the constant.
  const parts = new Map<number, number[][]>([[-1, []]]);
  const put = (source: number, i: number, j: number): void => {
    if (rows.offset[source] !== 0) parts.get(-1)?.push([i, j, rows.offset[source]]);
    for (let k = rows.start[source]; k < rows.start[source + 1]; k++) {
      if (!parts.has(rows.column[k])) parts.set(rows.column[k], []);
      parts.get(rows.column[k])?.push([i, j, rows.value[k]]);
    }
  };
  put(first[cone], 0, 0);
  for (let i = 1; i < size; i++) {
    put(first[cone] + 1 + i, i, 0);
    put(first[cone] + 1, i, i);
  }
  const owners = Int32Array.from(parts.keys()).sort();
  const entries = new EntryList();
  const start = owners.map((owner) => {
    for (const [i, j, value] of parts.get(owner) ?? []) entries.push(i, j, value);
    return entries.length;
  });
  return { size, variables: owners.subarray(1), start, ...entries.copy() };
}

/** Validates the problem, and gives one block per constraint or cone. Throws where a constraint is not affine. */
export function toSdpaBlocks(problem: Problem): SdpaForm {
  const { form } = standardize(problem);
  const cones = form.cones.find(({ kind }) => kind === SECOND_ORDER) as ConeBatch;
  let nextBlock = 0;
  let nextCone = 0;
  const blocks = problem.constraints.flatMap((constraint, c): SdpaBlock[] => {
    const path = `constraints[${c}]`;
    if (constraint.kind === "lmi") return [form.blocks[nextBlock++]];
    if (constraint.kind === "second-order")
      return Array.from({ length: constraint.sizes?.length ?? 1 }, () => toArrow(cones, nextCone++));
    if (constraint.kind === "linear") return [toBounds({ ...constraint }, path, form.variables)];
    throw invalid(
      path,
      `the SDPA format holds only "lmi", "second-order" and "linear" constraints, not "${constraint.kind}"`,
    );
  });
  return { objective: form.objective, blocks };
}

/** The same, where a solution file can hold the multipliers: one block for each constraint. */
export function toSolutionBlocks(problem: Problem): SdpaForm {
  const converted = toSdpaBlocks(problem);
  const cone = problem.constraints.findIndex(({ kind }) => kind === "second-order");
  if (cone < 0) return converted;
  throw invalid(`constraints[${cone}]`, "a solution file holds no cones; solve parseSdpa(writeSdpa(problem)) instead");
}
