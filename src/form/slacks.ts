// A slack variable has the unit of the rows that define it. In s = 1e-11·(y − 3), s ≥ 0, an s of −1e-11 is no small error.

import { tabulate } from "../vectors.js";
import { blocksAndCones } from "./cones.js";
import type { Form } from "./form.js";
import { linesOf } from "./form.js";

/**
 * For each variable, the share of the common unit that is its own: 1, or less where its coefficient dwarfs the rest of
 * every row that it shares with other variables, and it shares no diagonal position of a block.
 */
export function unitShares(form: Form, x: Float64Array): Float64Array {
  const shares = new Float64Array(form.variables);
  const sizes = tabulate(form.variables, (j) => Math.max(1, Math.abs(x[j])));
  for (const { count, start, column, value, offset } of linesOf(form)) {
    for (let i = 0; i < count; i++) {
      if (start[i + 1] - start[i] < 2) continue;
      const from = start[i];
      const to = start[i + 1];
      // The largest term of the row, and the next largest.
      let first = Math.abs(offset[i]);
      let second = 0;
      for (let k = from; k < to; k++) {
        const term = Math.abs(value[k]) * sizes[column[k]];
        if (term > second) second = Math.min(first, term);
        if (term > first) first = term;
      }
      for (let k = from; k < to; k++) {
        const j = column[k];
        if (shares[j] >= 1) continue;
        const coefficient = Math.abs(value[k]);
        shares[j] = Math.max(shares[j], (coefficient * sizes[j] === first ? second : first) / coefficient);
      }
    }
  }
  for (const { size, variables: own, start, row, column } of blocksAndCones(form)) {
    const holders = new Int32Array(size).fill(-1);
    for (let i = 0; i < own.length; i++) {
      for (let k = start[i]; k < start[i + 1]; k++) {
        if (row[k] !== column[k]) continue;
        if (holders[row[k]] >= 0) for (const j of [holders[row[k]], own[i]]) shares[j] = 1;
        holders[row[k]] = own[i];
      }
    }
  }
  return shares.map((share) => Math.min(1, share || 1));
}
