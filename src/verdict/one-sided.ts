// A multiplier at zero can rise but not fall. So its coefficient, however large, excuses no part of a stationarity
// residual that only a fall would cure: x ≥ 0 must not hide a slope of 1e-11 that holds until x is 1e11.

import { batchesByRows, blocksAndCones, multiplierDiagonals } from "../form/cones.js";
import type { Form, FormMultipliers } from "../form/form.js";
import type { Lines } from "../form/lines.js";
import { ROUNDING, unitOf } from "./side.js";

/** A multiplier below this share of its unit counts as one at zero. */
const NEGLIGIBLE = 1e-3;

/** The multiplier is that of a row or of a diagonal position, and undefined where it may take either sign. */
type Visit = (variable: number, coefficient: number, multiplier?: number) => void;

function forEachTerm(form: Form, multipliers: FormMultipliers, visit: Visit): void {
  const { equalities, inequalities } = form;
  const diagonals = multiplierDiagonals(form, multipliers);
  for (const { column, value } of [equalities, ...batchesByRows(form).map(({ rows }) => rows)])
    for (let k = 0; k < column.length; k++) visit(column[k], value[k]);
  for (let i = 0; i < inequalities.count; i++)
    for (let k = inequalities.start[i]; k < inequalities.start[i + 1]; k++)
      visit(inequalities.column[k], inequalities.value[k], multipliers.inequalities[i]);
  for (const [b, { variables, start, row, column, value }] of blocksAndCones(form).entries()) {
    for (let i = 0; i < variables.length; i++)
      for (let k = start[i]; k < start[i + 1]; k++)
        if (row[k] === column[k]) visit(variables[i], value[k], diagonals[b][row[k]]);
        else visit(variables[i], 2 * value[k]);
  }
}

/** The worst part of a residual that is left wherever the negligible multipliers lie between zero and their values. */
export function oneSidedError(form: Form, multipliers: FormMultipliers, lines: Lines, residuals: Float64Array): number {
  const unit = unitOf(lines);
  // The range of each residual as those multipliers vary, and the sums of the coefficients that can lower or raise it.
  const lowest = residuals.slice();
  const highest = residuals.slice();
  const lowering = new Float64Array(residuals.length);
  const raising = new Float64Array(residuals.length);
  forEachTerm(form, multipliers, (j, coefficient, multiplier = Infinity) => {
    const isAtZero = multiplier <= NEGLIGIBLE * unit;
    if (coefficient < 0 || !isAtZero) lowering[j] += Math.abs(coefficient);
    if (coefficient > 0 || !isAtZero) raising[j] += Math.abs(coefficient);
    if (!isAtZero) return;
    const kept = coefficient * Math.max(0, multiplier);
    lowest[j] += Math.min(0, kept) - coefficient * multiplier;
    highest[j] += Math.max(0, kept) - coefficient * multiplier;
  });
  return residuals.reduce((worst, residual, j) => {
    const isPositive = lowest[j] > 0;
    const left = isPositive ? lowest[j] : -highest[j];
    const weight = isPositive ? lowering[j] : raising[j];
    const clear = left - ROUNDING * Math.abs(residual);
    return clear > 0 ? Math.max(worst, clear / (lines.constants[j] + lines.terms[j] + unit * weight)) : worst;
  }, 0);
}
