import type { Form } from "../form.js";
import { dropConstants } from "./constants.js";
import { dropDependentVariables } from "./dependent.js";
import { reduceFaces } from "./faces.js";
import { mergeParallelRows } from "./parallel.js";
import type { Reduction } from "./reduction.js";
import { splitBlocks } from "./split.js";
import { dropUnusedVariables } from "./unused.js";

/** Each makes work only for those after it, so one pass is enough. */
const REDUCTIONS = [
  reduceFaces,
  splitBlocks,
  dropConstants,
  mergeParallelRows,
  dropUnusedVariables,
  dropDependentVariables,
];

/**
 * Returns `original` itself as the form where no reduction applies. No reduction shifts x or reads the objective on the
 * way back, so a certificate or a ray is restored as a solution is.
 */
export function presolve(original: Form, keepsFaces = false): Required<Reduction> {
  const applied: Reduction[] = [];
  let form = original;
  for (const attempt of REDUCTIONS) {
    const reduction = keepsFaces && attempt === reduceFaces ? undefined : attempt(form);
    if (!reduction) continue;
    applied.push(reduction);
    form = reduction.form;
  }
  return {
    form,
    restore: (solution) => applied.reduceRight((current, step) => step.restore(current), solution),
    restoreX: (x) => applied.reduceRight((current, step) => step.restoreX?.(current) ?? current, x),
    reduce: (solution) => applied.reduce((current, step) => step.reduce(current), solution),
  };
}
