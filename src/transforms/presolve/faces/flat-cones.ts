// A cone with rows that are zero for every x may have no interior, and then comes down to equalities and inequalities.

import type { Fate } from "../../../cones/kind.js";
import { productWeights } from "../../../form/cones.js";
import { RowList } from "../../../form/entries.js";
import type { AffineRows, Form, Solution } from "../../../form/form.js";
import { concatenated, product, scaled } from "../../../vectors.js";
import { chain, gather, indicesWhere, type Reduction, resize, scatter, selectCones, selectRows } from "../reduction.js";

const negated = (rows: AffineRows): AffineRows => ({
  ...rows,
  value: scaled(-1, rows.value),
  offset: scaled(-1, rows.offset),
});

const joined = (...parts: AffineRows[]): AffineRows =>
  parts.reduce((list, part) => list.appendAll(part), new RowList()).finish();

function dropFromBatch(form: Form, index: number): Reduction | undefined {
  const batch = form.cones[index];
  const { kind, count, first, rows } = batch;
  const fates = Array.from({ length: count }, (_, cone) => kind.fatesOf(batch, cone));
  if (!fates.some(Boolean)) return undefined;
  const kept = selectCones(
    batch,
    indicesWhere(count, (cone) => !fates[cone]),
  );
  const having = (wanted: Fate): number[] =>
    fates.flatMap((own = [], cone) => own.flatMap((fate, k) => (fate === wanted ? [first[cone] + k] : [])));
  const [equal, below, above] = [having("equal"), having("below"), having("above")];
  const weights = productWeights(batch);
  const replaced = <T>(list: T[], item: T): T[] => list.map((own, k) => (k === index ? item : own));
  return {
    form: {
      ...form,
      equalities: joined(form.equalities, selectRows(rows, equal)),
      inequalities: joined(form.inequalities, selectRows(rows, below), negated(selectRows(rows, above))),
      cones: replaced(form.cones, kept.cones),
    },
    restore(solution): Solution {
      const y = scatter(solution.cones[index], kept.rows, rows.count);
      const added = solution.inequalities.subarray(form.inequalities.count);
      for (const [k, row] of equal.entries()) y[row] = solution.equalities[form.equalities.count + k] / weights[row];
      for (const [k, row] of below.entries()) y[row] = added[k] / weights[row];
      for (const [k, row] of above.entries()) y[row] = -added[below.length + k] / weights[row];
      for (const [cone, own] of fates.entries()) if (own) kind.complete(batch, cone, own, y);
      return {
        ...solution,
        equalities: resize(solution.equalities, form.equalities.count),
        inequalities: resize(solution.inequalities, form.inequalities.count),
        cones: replaced(solution.cones, y),
      };
    },
    reduce(solution): Solution {
      const y = product(solution.cones[index], weights);
      return {
        ...solution,
        equalities: concatenated([solution.equalities, gather(y, equal)]),
        inequalities: concatenated([solution.inequalities, gather(y, below), scaled(-1, gather(y, above))]),
        cones: replaced(solution.cones, gather(solution.cones[index], kept.rows)),
      };
    },
  };
}

export function dropFlatCones(form: Form): Reduction | undefined {
  const applied: Reduction[] = [];
  for (let index = form.cones.length - 1; index >= 0; index--) {
    const reduction = dropFromBatch(applied.at(-1)?.form ?? form, index);
    if (reduction) applied.push(reduction);
  }
  return applied.length > 0 ? chain(form, applied) : undefined;
}
