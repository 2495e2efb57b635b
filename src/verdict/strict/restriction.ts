// A cone on one of its faces.

import type { Combination } from "../../cones/exact/piece.js";
import { RowList } from "../../form/entries.js";
import type { Form } from "../../form/form.js";
import { indicesWhere, selectCones, selectRows } from "../../transforms/presolve/reduction.js";
import { keepIndices } from "../../transforms/presolve/submatrix.js";
import { type ExactCone, FIRST_BATCH, firstBlock, INEQUALITIES } from "./combination.js";
import type { Face } from "./face.js";

/** A coefficient whose terms cancel to one part in this many is rounding in the data, which must not become a constraint. */
const CANCELLED = 10n ** 13n;

export interface Restricted {
  cone: Form;
  /** For each block, its index before. */
  blocks: number[];
  /** Whether no coefficient was rounded. */
  isExact: boolean;
}

export function restrict(exact: ExactCone, { pieces }: Face): Restricted {
  const { form, unit } = exact;
  let isExact = true;
  const append = (list: RowList, combination: Combination): void => {
    const terms = exact.coefficients(combination, true);
    let count = 0;
    for (const [j, sum] of [...exact.coefficients(combination)].sort(([a], [b]) => a - b)) {
      const isNoise = (sum < 0n ? -sum : sum) * CANCELLED < (terms.get(j) as bigint);
      const value = isNoise ? 0 : Number(sum) / unit;
      isExact &&= Number.isFinite(value) && BigInt(value * unit) === sum;
      if (value !== 0) list.term(j, value);
      count += +(value !== 0);
    }
    if (count > 0) list.end(0);
  };
  const kept = (part: number, count: number): number[] => {
    const exposed = new Set(pieces.filter((piece) => piece.part === part).map(({ index }) => index));
    return indicesWhere(count, (index) => !exposed.has(index));
  };
  const equalities = new RowList().appendAll(form.equalities);
  const inequalities = new RowList().appendAll(
    selectRows(form.inequalities, kept(INEQUALITIES, form.inequalities.count)),
  );
  const blocks = form.blocks.slice();
  for (const { part, index, zeros, rest, basis } of pieces) {
    for (const combination of zeros) append(equalities, combination);
    for (const combination of rest) append(inequalities, combination);
    if (part < firstBlock(form)) continue;
    const pivots = new Set(basis?.map(([[pivot]]) => pivot));
    blocks[index] = keepIndices(
      blocks[index],
      indicesWhere(blocks[index].size, (i) => !pivots.has(i)),
    );
  }
  const left = indicesWhere(blocks.length, (b) => blocks[b].size > 0);
  const cone = {
    ...form,
    equalities: equalities.finish(),
    inequalities: inequalities.finish(),
    cones: form.cones.map((batch, k) => selectCones(batch, kept(FIRST_BATCH + k, batch.count)).cones),
    blocks: left.map((b) => blocks[b]),
  };
  return { cone, blocks: left, isExact };
}
