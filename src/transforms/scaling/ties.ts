// The lines of a cone cannot all be scaled freely.

import { linesOfBatches } from "../../form/cones.js";
import type { Form } from "../../form/form.js";
import type { Sides } from "./balance.js";

export function tieFactors(form: Form, lines: Float64Array): void {
  for (const [k, own] of linesOfBatches(form, lines).entries()) form.cones[k].kind.tie?.(form.cones[k], own);
}

/** Changes the largest entries of the lines so that normalising by them keeps the ties. */
export function tieLargest(form: Form, largest: Sides): Sides {
  for (const [k, own] of linesOfBatches(form, largest.lines).entries())
    form.cones[k].kind.tieLargest?.(form.cones[k], own);
  tieFactors(form, largest.lines);
  return largest;
}

export function pinFactors(form: Form, { lines, columns }: Sides, size: number): void {
  for (const [k, own] of linesOfBatches(form, lines).entries())
    form.cones[k].kind.pin?.(form.cones[k], own, columns, size);
}
