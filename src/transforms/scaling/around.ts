// A scaling from a point that a method has reached, which knows the sizes that the data do not show.
import { blocksAndCones, lineMultipliers } from "../../form/cones.js";
import { callbacksOf, type Form, hasCallbacks, isExplicit, linesOf, type Solution } from "../../form/form.js";
import { constraintLines } from "../../form/lines.js";
import { concatenated, largest, product } from "../../vectors.js";
import { largestCoefficients, normalize } from "./balance.js";
import { curvedObjectiveFactor, probe } from "./curved.js";
import { toScaling } from "./equilibrate.js";
import type { Scaling } from "./index.js";
import { tieFactors } from "./ties.js";

/** A method starts at about 1,000 units, and an x that nothing constrains stays there. So a unit is this share of a term. */
const REACHED = 1e-4;

/** The lengths that are tried along a variable of a callback, over the whole range of units. */
const LENGTHS = Array.from({ length: 34 }, (_, k) => 8 ** (k - 16));

/** For each variable its size, or if that is more, the distance over which some callback's slope changes by half. */
function probedUnits(form: Form, { x }: Solution): Float64Array {
  const traceOf = (size: number): Float64Array => new Float64Array(size * size).map((_, k) => +(k % (size + 1) === 0));
  const probes = callbacksOf(form).map((map) => {
    const weights = traceOf(map.size);
    const slopes = (at: Float64Array): Float64Array | undefined =>
      map.value(at) && probe(() => map.adjoint(at, weights));
    return { slopes, here: slopes(x) };
  });
  return x.map((value, j) => {
    const sloped = probes.filter(({ here }) => here?.[j]);
    const hasChanged = (length: number): boolean =>
      sloped.some(({ slopes, here = x }) => {
        const there = slopes(x.map((entry, k) => (k === j ? entry - Math.sign(here[j]) * length : entry)));
        return !there || Math.abs(there[j] / here[j] - 1) > 0.5;
      });
    return Math.max(Math.abs(value), LENGTHS.find(hasChanged) ?? 0) || 1;
  });
}

/** Each constraint gets the unit of its own terms at the point, and the largest of the multipliers becomes 1. */
export function scalingAround(form: Form, point: Solution): Scaling {
  const blocks = blocksAndCones(form);
  const { constants, terms } = constraintLines(form, point.x);
  const sizes = constants.map((constant, i) => constant + terms[i] || 1);
  const factors = {
    lines: sizes.map((size) => 1 / Math.sqrt(size)),
    columns: hasCallbacks(form) ? probedUnits(form, point) : point.x.map((value) => Math.abs(value) || 1),
  };
  tieFactors(form, factors.lines);
  if (isExplicit(form))
    normalize(factors.columns, largestCoefficients({ rows: linesOf(form), blocks }, factors).columns, 1);
  const multipliers = concatenated([point.equalities, ...lineMultipliers(form, point)]);
  const worth = largest(product(multipliers, sizes));
  const size = isExplicit(form) ? REACHED : 1;
  const samples = [point.x];
  const weight = isExplicit(form)
    ? 1 / (worth || 1)
    : curvedObjectiveFactor(form.objective, factors.columns, samples, true);
  return toScaling(form, factors, { size, weight: weight / size, samples });
}
