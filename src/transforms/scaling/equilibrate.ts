// Chooses a scaling: the coefficients are balanced, x and the objective get their sizes, and then a constant or a cost
// that still stands out is made to scale its own line or variable.

import { blocksAndCones, linesOfBatches } from "../../form/cones.js";
import { type AffineBlock, type Form, hasCallbacks, isExplicit, linesOf } from "../../form/form.js";
import { bounded, powerOfTwo } from "../../form/power-of-two.js";
import { largest, product, scaled } from "../../vectors.js";
import { balance, largestCoefficients, normalize, type Sides, type Table } from "./balance.js";
import { argumentsOf, curvedObjectiveFactor, mapFactor } from "./curved.js";
import { type Fit, fitLogarithms } from "./fit.js";
import type { Scaling } from "./index.js";
import { geometricMean, heldByBounds, largestConstants, Suggestions } from "./sizes.js";
import { pinFactors, tieFactors, tieLargest } from "./ties.js";

/** A congruence whose factors lie within this ratio of their mean gains too little to give up a block's symmetries for. */
const UNIFORM = 4;

export interface Policy {
  /** Points at which the slopes of curved functions are taken. */
  samples?: Float64Array[];
  /**
   * Whether x and the multipliers are expected to be as large as any one constant or cost demands (the default), or as
   * near the user's units as any allows. The first suits large units, and the second one distant row.
   */
  heedsDemands?: boolean;
  /**
   * How many times larger still x and the multipliers are expected to be. Too large a guess costs a few steps, and too
   * small a one the solve.
   */
  headroom?: number;
  /** Whether to begin from a fit of the entries' logarithms, and not from the user's units. */
  isFitted?: boolean;
}

const nearestPower = (factor: number): number => powerOfTwo(Math.round(Math.log2(bounded(factor))));

/** The root of the quadratic's diagonal, which scales like a row and bounds the rest of the matrix. */
function curvatureRoots({ variables, objective: { quadratic } }: Form): Float64Array {
  const roots = new Float64Array(variables);
  const { row = [], column = [], value = [] } = quadratic ?? {};
  for (let k = 0; k < row.length; k++) if (row[k] === column[k]) roots[row[k]] = Math.sqrt(Math.abs(value[k]));
  return roots;
}

function raise(values: Float64Array, factor: number, others: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] = Math.max(values[i], factor * Math.abs(others[i]));
}

/** Makes nearly uniform congruences uniform, and moves the factor of the largest block into the columns. */
function flatten({ lines, columns }: Sides, firstLine: number, blocks: AffineBlock[]): number {
  let line = firstLine;
  let largestSize = 0;
  let shift = 1;
  for (const { size } of blocks) {
    const own = lines.subarray(line, line + size);
    const mean = geometricMean(own);
    if (own.every((factor) => factor <= UNIFORM * mean && mean <= UNIFORM * factor)) own.fill(mean);
    if (size > largestSize) {
      largestSize = size;
      shift = mean;
    }
    line += size;
  }
  for (let i = 0; i < lines.length; i++) lines[i] /= shift;
  for (let j = 0; j < columns.length; j++) columns[j] *= shift * shift;
  return shift * shift;
}

/** The size of x, in the units that `factors` gives it. */
function chooseSize(form: Form, table: Table, factors: Sides, heedsDemands: boolean, fit?: Fit): number {
  const { linear, terms } = form.objective;
  const { lines } = largestCoefficients(table, factors);
  const { any, violated } = largestConstants(table, factors.lines);
  const usual = fit
    ? (fit.size * geometricMean(fit.columns)) / geometricMean(factors.columns)
    : 1 / geometricMean(factors.columns);
  const sizes = new Suggestions();
  for (let i = 0; i < lines.length; i++) {
    sizes.add(any[i] / lines[i], false);
    sizes.add(violated[i] / lines[i], true);
  }
  // A curved objective suggests the size at which its slope meets the cost.
  const cost = largest(product(linear, factors.columns));
  sizes.add(cost / largest(product(curvatureRoots(form), factors.columns)) ** 2, false);
  for (const term of terms) if (term.kind === "negative-log-det") sizes.add(term.weight / cost, false);
  if (hasCallbacks(form)) sizes.add(usual, false);
  return sizes.choose(usual, heedsDemands);
}

/** The size of an explicit objective, where x_j has the size units[j]. */
function chooseCost(form: Form, units: Float64Array, heedsDemands: boolean, fit?: Fit): number {
  const isHeld = heldByBounds(form);
  const costs = new Suggestions();
  for (const [j, cost] of form.objective.linear.entries()) costs.add(Math.abs(cost) * units[j], !isHeld[j]);
  costs.add(largest(product(curvatureRoots(form), units)) ** 2, true);
  return costs.choose(fit?.cost ?? geometricMean(units), heedsDemands);
}

/** Rounds to powers of two. `weight` is the objective's factor. */
export function toScaling(
  form: Form,
  factors: Sides,
  { size, weight, samples }: { size: number; weight: number; samples: Float64Array[] },
): Scaling {
  const { equalities, inequalities, cones, blocks, maps } = form;
  const rowCount = linesOf(form).reduce((sum, { count }) => sum + count, 0);
  const lines = factors.lines.map((factor, i) => nearestPower(i < rowCount ? factor * factor : factor));
  tieFactors(form, lines);
  let line = 0;
  const next = (count: number): Float64Array => {
    line += count;
    return lines.subarray(line - count, line);
  };
  const variables = factors.columns.map(nearestPower);
  return {
    variables,
    size: nearestPower(size),
    equalities: next(equalities.count),
    inequalities: next(inequalities.count),
    cones: linesOfBatches(form, lines).map(({ length }, k) => cones[k].kind.units(cones[k], next(length))),
    blocks: blocks.map((block) => next(block.size)),
    maps: maps.map((map) => mapFactor(map, scaled(nearestPower(size), variables), samples)),
    objective: nearestPower(weight),
  };
}

export function equilibrate(form: Form, policy: Policy = {}): Scaling {
  const { samples = [], heedsDemands = true, headroom = 1, isFitted = false } = policy;
  const { variables, blocks, objective } = form;
  const table = { rows: linesOf(form), blocks: blocksAndCones(form).concat(argumentsOf(form)) };
  const rowCount = table.rows.reduce((sum, { count }) => sum + count, 0);
  const ones = (count: number): Float64Array => new Float64Array(count).fill(1);
  const lineCount = table.blocks.reduce((sum, { size }) => sum + size, rowCount);
  const fit = isFitted && !hasCallbacks(form) ? fitLogarithms(form, table, lineCount) : undefined;
  const factors = { lines: fit?.lines.slice() ?? ones(lineCount), columns: fit?.columns.slice() ?? ones(variables) };
  tieFactors(form, factors.lines);
  const roots = curvatureRoots(form);
  const steepest = largest(roots);
  const isOpaque = hasCallbacks(form);

  const coefficients = (): Sides => {
    const found = largestCoefficients(table, factors);
    if (steepest > 0) raise(found.columns, 1 / steepest, product(roots, factors.columns));
    // A callback has no entries, and counts as if each were 1 in the user's units.
    if (isOpaque) raise(found.columns, 1, factors.columns);
    return tieLargest(form, found);
  };
  balance(factors, coefficients, 0.5);

  const size = chooseSize(form, table, factors, heedsDemands, fit);
  pinFactors(form, factors, size);
  const units = factors.columns.map((factor) => factor * size);
  const weight = isExplicit(form)
    ? 1 / chooseCost(form, units, heedsDemands, fit)
    : curvedObjectiveFactor(objective, units, samples);

  const withCosts = (columns: Float64Array): Float64Array => {
    raise(columns, weight * size, product(objective.linear, factors.columns));
    return columns;
  };
  const withConstants = (): Sides => {
    const found = largestCoefficients(table, factors);
    raise(found.lines, 1 / size, largestConstants(table, factors.lines).any);
    return tieLargest(form, found);
  };
  normalize(factors.columns, withCosts(ones(variables)), 1);
  balance(factors, withConstants, 1);
  normalize(factors.columns, withCosts(coefficients().columns), 1);

  const firstOfBlocks = linesOfBatches(form, factors.lines).reduce(
    (sum, { length }) => sum + length,
    form.equalities.count + form.inequalities.count,
  );
  const shift = flatten(factors, firstOfBlocks, blocks);
  const scaling = toScaling(form, factors, {
    size: (headroom * size) / shift,
    weight: weight / headroom ** 2,
    samples,
  });
  return { ...scaling, isTight: fit?.isTight };
}
