// An exponential or power cone is kept by any factors λ of a and μ of b, if z follows: by the factor λ^α μ^(1−α) in a
// power cone, and as μ(z + log(λ/μ)·b) in an exponential one. These are the only changes of units that round.
import type { ConeBatch } from "../../form/cones.js";
import { RowList } from "../../form/entries.js";
import type { AffineRows } from "../../form/form.js";
import { bounded } from "../../form/power-of-two.js";
import type { ConeUnits } from "../kind.js";

/** Gives each z the factor that follows from those of its a and b. */
export function tie({ parameters: exponents }: ConeBatch, lines: Float64Array): void {
  for (const [c, exponent] of exponents.entries())
    lines[3 * c + 2] = lines[3 * c + 1] * (lines[3 * c] / lines[3 * c + 1]) ** exponent;
}

export function tieLargest({ parameters: exponents }: ConeBatch, lines: Float64Array): void {
  for (const [c, exponent] of exponents.entries()) {
    lines[3 * c] = Math.max(lines[3 * c], exponent > 0 ? lines[3 * c + 2] : 0) || 1;
    lines[3 * c + 1] = Math.max(lines[3 * c + 1], lines[3 * c + 2]) || 1;
  }
}

/**
 * An exponent z/b is near 1 in any units. So where b is a constant, it is the unit of z, and the variables of z are no
 * larger than that allows, whatever the `size` of the rest.
 */
export function pin(
  { parameters: exponents, rows }: ConeBatch,
  lines: Float64Array,
  columns: Float64Array,
  size: number,
): void {
  for (const [c, exponent] of exponents.entries()) {
    const b = 3 * c + 1;
    const z = 3 * c + 2;
    if (exponent > 0 || rows.start[z] > rows.start[b] || rows.offset[b] === 0) continue;
    const unit = Math.max(Math.abs(rows.offset[b]), Math.abs(rows.offset[z]));
    lines[b] = lines[z] = bounded(Math.sqrt(size / unit));
    for (let k = rows.start[z]; k < rows.start[z + 1]; k++)
      columns[rows.column[k]] = Math.min(columns[rows.column[k]], bounded(unit / size / Math.abs(rows.value[k])));
  }
}

function shearRows(rows: AffineRows, shears: Float64Array): AffineRows {
  if (shears.every((shear) => shear === 0)) return rows;
  const { start, column, value, offset } = rows;
  const list = new RowList();
  for (const [c, shear] of shears.entries()) {
    const b = 3 * c + 1;
    const z = 3 * c + 2;
    list.append(rows, 3 * c);
    list.append(rows, b);
    for (let i = start[b], k = start[z]; i < start[z] || k < start[z + 1]; ) {
      const j = Math.min(i < start[z] ? column[i] : Infinity, k < start[z + 1] ? column[k] : Infinity);
      const ofB = i < start[z] && column[i] === j ? shear * value[i++] : 0;
      const entry = ofB + (k < start[z + 1] && column[k] === j ? value[k++] : 0);
      if (entry !== 0) list.term(j, entry);
    }
    list.end(offset[z] + shear * offset[b]);
  }
  return list.finish();
}

function shearMultipliers(multipliers: Float64Array, shears: Float64Array, sign: number): Float64Array {
  const sheared = multipliers.slice();
  for (const [c, shear] of shears.entries()) sheared[3 * c + 1] += sign * shear * multipliers[3 * c + 2];
  return sheared;
}

export function units({ parameters: exponents }: ConeBatch, factors: Float64Array): ConeUnits {
  // For each cone, the multiple of b that its z gains.
  const shears = exponents.map((exponent, c) => (exponent > 0 ? 0 : Math.log(factors[3 * c] / factors[3 * c + 1])));
  return { factors, shear: { amounts: shears, rows: shearRows, multipliers: shearMultipliers } };
}
