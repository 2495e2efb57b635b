// A slack variable has the unit of the rows that define it. In s = 1e-11·(y − 3), s ≥ 0, an s of −1e-11 is no small error.

import type { Form } from "./form.js";
import { linesOf } from "./form.js";
import { blocksAndCones } from "./second-order.js";

/**
 * For each variable, the share of the common unit that is its own: 1, or less where its coefficient dwarfs the rest of
 * every row that it shares with other variables, and it shares no diagonal position of a block.
 */
export function unitShares(form: Form, x: Float64Array): Float64Array {
  const shares = new Float64Array(form.variables);
  for (const { count, start, column, value, offset } of linesOf(form)) {
    for (let i = 0; i < count; i++) {
      if (start[i + 1] - start[i] < 2) continue;
      let [first, second] = [Math.abs(offset[i]), 0];
      const termAt = (k: number): number => Math.abs(value[k]) * Math.max(1, Math.abs(x[column[k]]));
      for (let k = start[i]; k < start[i + 1]; k++) {
        second = Math.max(second, Math.min(first, termAt(k)));
        first = Math.max(first, termAt(k));
      }
      for (let k = start[i]; k < start[i + 1]; k++)
        shares[column[k]] = Math.max(shares[column[k]], (termAt(k) === first ? second : first) / Math.abs(value[k]));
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
