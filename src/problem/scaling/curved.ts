// Units for what is not affine. Such a function has no entries to go by, so its slope is sampled.
import { largest, scaled } from "../../vectors.js";
import type { AffineBlock, CallbackMap, ConvexMap, FormObjective, TraceTerm } from "../form.js";
import { powerOfTwo } from "../power-of-two.js";

/** A sample is a rough guide, and the methods are at ease between these slopes, so only those outside are changed. */
const GENTLEST = 2 ** -6;
const STEEPEST = 2 ** 8;

/** A power of four, so that its root is exact, and only where all the samples agree on it. */
function factorFor(slopes: number[], gentlest: number): number {
  const known = slopes.filter((slope) => slope > 0 && slope < Infinity);
  if (known.length === 0) return 1;
  const [least, most] = [Math.min(...known), Math.max(...known)];
  const typical = least > STEEPEST ? least : most < gentlest ? most : 1;
  return powerOfTwo(-2 * Math.round(Math.log2(typical) / 2));
}

/** The value counts as well, since the gradient vanishes in the middle of a feasible set. NaN outside the domain. */
function callbackSlope(map: CallbackMap, x: Float64Array): number {
  const value = map.value(x);
  return value ? Math.max(largest(map.jacobian(x)), largest(value) / (1 + largest(x))) : Number.NaN;
}

function largestCoefficient({ value, start }: AffineBlock, index?: number): number {
  return largest(index === undefined ? value.subarray(start[0]) : value.subarray(start[index], start[index + 1]));
}

function slopeOf(map: ConvexMap, x: Float64Array): number {
  if (map.kind === "callback") return callbackSlope(map, x);
  if (map.kind === "weighted-sum") {
    const term = (j: number, i: number): number =>
      callbackSlope(map.weights[j], x) * largestCoefficient(map.matrices, i);
    return Array.from(map.matrices.variables, term).reduce((most, slope) => Math.max(most, slope), 0);
  }
  // A logarithm has no unit.
  if (map.kind === "negative-log") return 1;
  const square = largestCoefficient(map.argument) * largest(map.argument.value);
  return Math.max(square, largestCoefficient(map.rest), largest(map.rest.value) / (1 + largest(x)));
}

export function mapFactor(map: ConvexMap, samples: Float64Array[]): number {
  return factorFor(
    samples.map((x) => slopeOf(map, x)),
    GENTLEST,
  );
}

/** Never above 1: a gentle slope may only mean that the sample is near the minimum. */
export function curvedObjectiveFactor({ linear, terms }: FormObjective, samples: Float64Array[]): number {
  const slope = (term: TraceTerm | CallbackMap, x: Float64Array): number =>
    term.kind !== "callback" ? term.weight : term.value(x) ? largest(term.jacobian(x)) : Number.NaN;
  return factorFor(
    samples.map((x) => terms.reduce((most, term) => Math.max(most, slope(term, x)), largest(linear))),
    0,
  );
}

function scaleCallback(map: CallbackMap, factor: number): CallbackMap {
  const { curvature } = map;
  return {
    ...map,
    value: (x) => map.value(x)?.map((entry) => factor * entry),
    jacobian: (x) => scaled(factor, map.jacobian(x)),
    adjoint: (x, multiplier) => map.adjoint(x, scaled(factor, multiplier)),
    curvature: curvature && ((x, multiplier): Float64Array => curvature(x, scaled(factor, multiplier))),
  };
}

export function scaleTerm(term: TraceTerm | CallbackMap, factor: number): TraceTerm | CallbackMap {
  if (factor === 1) return term;
  return term.kind === "callback" ? scaleCallback(term, factor) : { ...term, weight: factor * term.weight };
}

export function scaleMap(map: ConvexMap, factor: number): ConvexMap {
  const times = (by: number, block: AffineBlock): AffineBlock => ({ ...block, value: scaled(by, block.value) });
  if (factor === 1) return map;
  if (map.kind === "callback") return scaleCallback(map, factor);
  if (map.kind === "weighted-sum") return { ...map, matrices: times(factor, map.matrices) };
  return { ...map, argument: times(Math.sqrt(factor), map.argument), rest: times(factor, map.rest) };
}
