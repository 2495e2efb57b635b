// A variable that appears nowhere is fixed at zero. One that has only a cost stays, and yields the ray.
import { type Form, isExplicit, rowsOf } from "../../form/form.js";
import { indicesWhere, type Reduction } from "./reduction.js";
import { keepVariables } from "./variables.js";

export function dropUnusedVariables(form: Form): Reduction | undefined {
  if (!isExplicit(form)) return undefined;
  const { linear, quadratic } = form.objective;
  const isUsed = new Uint8Array(form.variables);
  const mark = (variables: Int32Array): void => {
    for (let k = 0; k < variables.length; k++) isUsed[variables[k]] = 1;
  };
  for (const rows of rowsOf(form)) mark(rows.column);
  for (const block of form.blocks) mark(block.variables);
  if (quadratic) for (const indices of [quadratic.row, quadratic.column]) mark(indices);
  const kept = indicesWhere(form.variables, (j) => isUsed[j] === 1 || linear[j] !== 0);
  return kept.length < form.variables ? keepVariables(form, kept) : undefined;
}
