// The units that bring all entries nearest to 1, in the least squares of their logarithms (Curtis and Reid). The scaled
// entries are the same in whatever units the problem was written, so this finds graded units that a maximum norm takes
// for decay: a companion matrix, the moments of a distant point. It also takes decay for units, so it never comes first.
import { conjugateGradient, type ImplicitSystem } from "../../descent/conjugate-gradient.js";
import type { Form } from "../../form/form.js";
import { bounded } from "../../form/power-of-two.js";
import { product, scaled } from "../../vectors.js";
import type { Sides, Table } from "./balance.js";
import { heldByBounds } from "./sizes.js";

/** In bits for each unknown. A grading is pinned by few entries, so it shows late in the iteration. */
const GOAL = 0.05;
const MOST_PRODUCTS = 40;

/** In bits: the root mean square of the scaled logarithms of a tight fit, and the largest of them. */
const TIGHT_SPREAD = 2;
const TIGHT_PEAK = 6;

export interface Fit extends Sides {
  /** The sizes of x and of the objective under those factors. */
  size: number;
  cost: number;
  /** Whether the problem is a well scaled one in those units. */
  isTight: boolean;
}

/** An entry is scaled by the factors of three unknowns: its two lines, and its column. */
type Visit = (first: number, second: number, column: number, value: number) => void;

/** The unknowns are the lines, the objective's line, the variables, and the column of the constants. */
function forEachEntry(form: Form, { rows, blocks }: Table, lines: number, visit: Visit): void {
  const firstColumn = lines + 1;
  const constants = lines + 1 + form.variables;
  const isHeld = heldByBounds(form);
  // An inequality that x = 0 meets, or the cost of a variable that its own bound holds, says nothing of any unit.
  for (const [j, cost] of form.objective.linear.entries())
    if (cost && !isHeld[j]) visit(lines, lines, firstColumn + j, cost);
  let line = 0;
  for (const [part, { count, start, column, value, offset }] of rows.entries()) {
    for (let i = 0; i < count; i++, line++) {
      for (let k = start[i]; k < start[i + 1]; k++) visit(line, line, firstColumn + column[k], value[k]);
      if (offset[i] > 0 || (offset[i] < 0 && part === 0)) visit(line, line, constants, offset[i]);
    }
  }
  for (const { size, variables, start, row, column, value } of blocks) {
    for (let i = 0, k = 0; i < start.length; i++)
      for (; k < start[i]; k++)
        visit(line + row[k], line + column[k], i === 0 ? constants : firstColumn + variables[i - 1], value[k]);
    line += size;
  }
}

/** For each entry its three unknowns, and its logarithm. */
function listEntries(form: Form, table: Table, lines: number): { places: Int32Array; logarithms: Float64Array } {
  let count = 0;
  forEachEntry(form, table, lines, () => count++);
  const places = new Int32Array(3 * count);
  const logarithms = new Float64Array(count);
  count = 0;
  forEachEntry(form, table, lines, (first, second, column, value) => {
    places[3 * count] = first;
    places[3 * count + 1] = second;
    places[3 * count + 2] = column;
    logarithms[count++] = Math.log2(Math.abs(value) || 1);
  });
  return { places, logarithms };
}

/** For each unknown, the sum of the scaled logarithms of its entries, or with no `logarithms` of their changes. */
function sumsByUnknown(places: Int32Array, exponents: Float64Array, logarithms?: Float64Array): Float64Array {
  const sums = new Float64Array(exponents.length);
  for (let k = 0; k < places.length; k += 3) {
    const first = places[k];
    const second = places[k + 1];
    const column = places[k + 2];
    const term = exponents[first] + exponents[second] + exponents[column] + (logarithms ? logarithms[k / 3] : 0);
    sums[first] += term;
    sums[second] += term;
    sums[column] += term;
  }
  return sums;
}

function isTight(places: Int32Array, exponents: Float64Array, logarithms: Float64Array): boolean {
  let squares = 0;
  let peak = 0;
  for (let k = 0; k < places.length; k += 3) {
    const left = logarithms[k / 3] + exponents[places[k]] + exponents[places[k + 1]] + exponents[places[k + 2]];
    squares += left * left;
    peak = Math.max(peak, left);
  }
  return peak <= TIGHT_PEAK && squares <= TIGHT_SPREAD ** 2 * logarithms.length;
}

export function fitLogarithms(form: Form, table: Table, lines: number): Fit {
  const unknowns = lines + form.variables + 2;
  const { places, logarithms } = listEntries(form, table, lines);
  const preconditioner = sumsByUnknown(places, new Float64Array(unknowns).fill(1)).map((count) => 1 / (count || 1));
  const descent = scaled(-1, sumsByUnknown(places, new Float64Array(unknowns), logarithms));
  const system: ImplicitSystem = {
    times: (h) => sumsByUnknown(places, h),
    precondition: (b) => ({ x: product(b, preconditioner), equalities: new Float64Array(0) }),
    addEqualityAdjoint: (_, out) => out,
  };
  const { x: exponents } = conjugateGradient(system, descent, GOAL * Math.sqrt(unknowns), MOST_PRODUCTS);
  const factors = exponents.map((exponent) => bounded(2 ** exponent));
  const size = 1 / factors[unknowns - 1];
  return {
    lines: factors.slice(0, lines),
    columns: factors.slice(lines + 1, -1),
    size,
    cost: size / factors[lines] ** 2,
    isTight: isTight(places, exponents, logarithms),
  };
}
