// A row or block without variables is dropped if it holds. One that does not stays, and yields the certificate.
import type { AffineBlock, AffineRows, Form, Solution } from "../../form/form.js";
import { isSemidefinite } from "../../wasm/semidefinite.js";
import { gather, indicesWhere, type Reduction, scatter, selectRows } from "./reduction.js";

function neededRows({ count, start, offset }: AffineRows, holds: (offset: number) => boolean): number[] {
  return indicesWhere(count, (i) => start[i + 1] > start[i] || !holds(offset[i]));
}

function isNeeded({ size, variables, row, column, value }: AffineBlock): boolean {
  return variables.length > 0 || !isSemidefinite({ row, column, value: value.map((entry) => -entry) }, size);
}

export function dropConstants(form: Form): Reduction | undefined {
  const equalities = neededRows(form.equalities, (offset) => offset === 0);
  const inequalities = neededRows(form.inequalities, (offset) => offset <= 0);
  const blocks = indicesWhere(form.blocks.length, (b) => isNeeded(form.blocks[b]));
  const before = form.equalities.count + form.inequalities.count + form.blocks.length;
  if (equalities.length + inequalities.length + blocks.length === before) return undefined;
  return {
    form: {
      ...form,
      equalities: selectRows(form.equalities, equalities),
      inequalities: selectRows(form.inequalities, inequalities),
      blocks: blocks.map((b) => form.blocks[b]),
    },
    restore(solution): Solution {
      let next = 0;
      return {
        ...solution,
        equalities: scatter(solution.equalities, equalities, form.equalities.count),
        inequalities: scatter(solution.inequalities, inequalities, form.inequalities.count),
        blocks: form.blocks.map(({ size }, b) =>
          blocks[next] === b ? solution.blocks[next++] : new Float64Array(size * size),
        ),
      };
    },
    reduce: (solution) => ({
      ...solution,
      equalities: gather(solution.equalities, equalities),
      inequalities: gather(solution.inequalities, inequalities),
      blocks: blocks.map((b) => solution.blocks[b]),
    }),
  };
}
