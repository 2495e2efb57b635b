// A row, cone or block without variables is dropped if it holds. One that does not stays, and yields the certificate.

import type { ConeBatch } from "../../form/cones.js";
import { zeroFactor } from "../../form/factor.js";
import type { AffineBlock, AffineRows, Form, Solution } from "../../form/form.js";
import { isSemidefinite } from "../../wasm/semidefinite.js";
import { gather, indicesWhere, type Reduction, scatter, selectCones, selectRows } from "./reduction.js";

function neededRows({ count, start, offset }: AffineRows, holds: (offset: number) => boolean): number[] {
  return indicesWhere(count, (i) => start[i + 1] > start[i] || !holds(offset[i]));
}

function isNeeded({ size, variables, row, column, value }: AffineBlock): boolean {
  return variables.length > 0 || !isSemidefinite({ row, column, value: value.map((entry) => -entry) }, size);
}

function neededCones(batch: ConeBatch): number[] {
  const { kind, count, first, rows } = batch;
  return indicesWhere(
    count,
    (c) => rows.start[first[c + 1]] > rows.start[first[c]] || !kind.holdsAsConstant?.(batch, c),
  );
}

export function dropConstants(form: Form): Reduction | undefined {
  const equalities = neededRows(form.equalities, (offset) => offset === 0);
  const inequalities = neededRows(form.inequalities, (offset) => offset <= 0);
  const blocks = indicesWhere(form.blocks.length, (b) => isNeeded(form.blocks[b]));
  const cones = form.cones.map(neededCones);
  const isWhole =
    equalities.length + inequalities.length + blocks.length ===
    form.equalities.count + form.inequalities.count + form.blocks.length;
  if (isWhole && cones.every(({ length }, k) => length === form.cones[k].count)) return undefined;
  const kept = form.cones.map((batch, k) => selectCones(batch, cones[k]));
  return {
    form: {
      ...form,
      equalities: selectRows(form.equalities, equalities),
      inequalities: selectRows(form.inequalities, inequalities),
      cones: kept.map((own) => own.cones),
      blocks: blocks.map((b) => form.blocks[b]),
    },
    restore(solution): Solution {
      let next = 0;
      return {
        ...solution,
        equalities: scatter(solution.equalities, equalities, form.equalities.count),
        inequalities: scatter(solution.inequalities, inequalities, form.inequalities.count),
        cones: kept.map(({ rows }, k) => scatter(solution.cones[k], rows, form.cones[k].rows.count)),
        blocks: form.blocks.map(({ size }, b) => (blocks[next] === b ? solution.blocks[next++] : zeroFactor(size))),
      };
    },
    reduce: (solution) => ({
      ...solution,
      equalities: gather(solution.equalities, equalities),
      inequalities: gather(solution.inequalities, inequalities),
      cones: kept.map(({ rows }, k) => gather(solution.cones[k], rows)),
      blocks: blocks.map((b) => solution.blocks[b]),
    }),
  };
}
