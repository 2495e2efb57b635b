// Fixes variables at zero and takes them out of a form.

import { mapCones } from "../../form/cones.js";
import { RowList } from "../../form/entries.js";
import type { AffineBlock, AffineRows, Form } from "../../form/form.js";
import { indices } from "../../vectors.js";
import { gather, indicesWhere, type Reduction, scatter } from "./reduction.js";
import { extractBlock, ownersOf } from "./submatrix.js";

/** `place` holds each variable's new index, or −1. */
function renumberRows({ count, start, column, value, offset }: AffineRows, place: Int32Array): AffineRows {
  const list = new RowList();
  for (let i = 0; i < count; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) if (place[column[k]] >= 0) list.term(place[column[k]], value[k]);
    list.end(offset[i]);
  }
  return list.finish();
}

function renumberBlock(block: AffineBlock, place: Int32Array): AffineBlock {
  let rest = block;
  if (block.variables.some((j) => place[j] < 0)) {
    const owners = ownersOf(block);
    const entries = new Int32Array(indicesWhere(owners.length, (k) => k < block.start[0] || place[owners[k]] >= 0));
    const unmoved = indices(block.size);
    rest = extractBlock(block, owners, entries, unmoved, block.size);
  }
  return { ...rest, variables: rest.variables.map((j) => place[j]) };
}

/** The form must be explicit, and `kept` must ascend and hold every variable of the quadratic. */
export function keepVariables(form: Form, kept: number[]): Required<Reduction> {
  const place = new Int32Array(form.variables).fill(-1);
  for (let k = 0; k < kept.length; k++) place[kept[k]] = k;
  const { linear, quadratic } = form.objective;
  const renumber = (indices: Int32Array): Int32Array => indices.map((j) => place[j]);
  const restoreX = (x: Float64Array): Float64Array => scatter(x, kept, form.variables);
  return {
    form: {
      variables: kept.length,
      objective: {
        ...form.objective,
        linear: gather(linear, kept),
        quadratic: quadratic && { ...quadratic, row: renumber(quadratic.row), column: renumber(quadratic.column) },
      },
      equalities: renumberRows(form.equalities, place),
      inequalities: renumberRows(form.inequalities, place),
      cones: mapCones(form, (rows) => renumberRows(rows, place)),
      blocks: form.blocks.map((block) => renumberBlock(block, place)),
      maps: form.maps,
    },
    restore: (solution) => ({ ...solution, x: restoreX(solution.x) }),
    restoreX,
    reduce: (solution) => ({ ...solution, x: gather(solution.x, kept) }),
  };
}
