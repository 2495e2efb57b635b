// Ruiz's equilibration in the maximum norm, which tiny entries cannot mislead.

import type { AffineBlock, AffineRows } from "../../form/form.js";
import { bounded } from "../../form/power-of-two.js";

/** Each sweep halves the imbalance, so this many bring 2¹⁰⁰ within a factor of two. */
const MOST_SWEEPS = 8;

/** Affine data whose lines are numbered in turn: every row, and then every diagonal position of every block. */
export interface Table {
  rows: AffineRows[];
  blocks: AffineBlock[];
}

/** A number for each line and for each variable. As factors, an entry gets its variable's and those of its two lines. */
export interface Sides {
  lines: Float64Array;
  columns: Float64Array;
}

/** The largest scaled coefficient of each line and of each variable. */
export function largestCoefficients({ rows, blocks }: Table, factors: Sides): Sides {
  const lines = new Float64Array(factors.lines.length);
  const columns = new Float64Array(factors.columns.length);
  const { lines: lineFactors, columns: columnFactors } = factors;
  let line = 0;
  for (const { count, start, column, value, offset } of rows) {
    for (let i = 0; i < count; i++, line++) {
      // A sign constraint is the same in any unit, so it says nothing of its variable's.
      const isSign = start[i + 1] === start[i] + 1 && offset[i] === 0;
      const factor = lineFactors[line] * lineFactors[line];
      let most = 0;
      for (let k = start[i], end = start[i + 1]; k < end; k++) {
        const j = column[k];
        const entry = Math.abs(value[k]) * columnFactors[j] * factor;
        if (entry > most) most = entry;
        if (entry > columns[j] && !isSign) columns[j] = entry;
      }
      lines[line] = most;
    }
  }
  for (const { size, variables, start, row, column, value } of blocks) {
    for (let i = 0; i < variables.length; i++) {
      const j = variables[i];
      for (let k = start[i]; k < start[i + 1]; k++) {
        const a = line + row[k];
        const b = line + column[k];
        const entry = Math.abs(value[k]) * columnFactors[j] * lineFactors[a] * lineFactors[b];
        if (entry > lines[a]) lines[a] = entry;
        if (entry > lines[b]) lines[b] = entry;
        if (entry > columns[j]) columns[j] = entry;
      }
    }
    line += size;
  }
  return { lines, columns };
}

/** Moves each factor by that power of its largest entry. Returns whether any entry was off by over a factor of two. */
export function normalize(factors: Float64Array, largest: Float64Array, power: number): boolean {
  let isOff = false;
  for (let i = 0; i < factors.length; i++) {
    if (largest[i] === 0 || largest[i] === 1) continue;
    factors[i] = bounded(
      factors[i] / (power === 1 ? largest[i] : power === 0.5 ? Math.sqrt(largest[i]) : largest[i] ** power),
    );
    isOff ||= largest[i] > 2 || largest[i] < 0.5;
  }
  return isOff;
}

/** Changes `factors` until the entries that `largest` reports are near 1. Lines take `lineShare` of each correction. */
export function balance(factors: Sides, largest: () => Sides, lineShare: number): void {
  for (let sweep = 0, isOff = true; isOff && sweep < MOST_SWEEPS; sweep++) {
    const { lines, columns } = largest();
    isOff = normalize(factors.lines, lines, lineShare / 2);
    if (lineShare < 1) isOff = normalize(factors.columns, columns, 1 - lineShare) || isOff;
  }
}
