// A row of rounding errors, left where terms should have cancelled, constrains x like any other row.

import { type Form, rowsOf } from "../../form/form.js";
import { largest, tabulate } from "../../vectors.js";

/** A row this small beside the median one is likely rounding noise. */
const NOISE = 1e-12;

/** The largest magnitude in each row, for each of `rowsOf(form)`, and last in each block. */
export function sizesOf(form: Form): Float64Array[] {
  const ofRows = rowsOf(form).map(({ count, start, value, offset }) =>
    tabulate(count, (i) => Math.max(largest(value.subarray(start[i], start[i + 1])), Math.abs(offset[i]))),
  );
  return [...ofRows, Float64Array.from(form.blocks, ({ value }) => largest(value))];
}

/**
 * A sentence on the row of noise with the largest multiplier, or "". `sizes` are those of all constraints, and begin with the
 * rows that have the `multipliers`.
 */
export function noteOnNoise(sizes: Float64Array, multipliers: Float64Array, nameOf: (row: number) => string): string {
  const sorted = sizes.filter((size) => size > 0).sort();
  const median = sorted[sorted.length >> 1];
  const weights = multipliers.map((own, i) => (sizes[i] > 0 && sizes[i] <= NOISE * median ? Math.abs(own) : 0));
  if (!(largest(weights) > 0)) return "";
  const row = weights.indexOf(largest(weights));
  const share = (sizes[row] / median).toExponential(0);
  return ` It rests on ${nameOf(row)}, which is ${share} of the other rows and likely rounding noise: drop it if so.`;
}
