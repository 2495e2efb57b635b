// Each cone has three rows, which are −a, −b and −z with a, b ≥ 0. Its parameter is the exponent α. With α = 0 it is the
// exponential cone z ≤ b log(a/b), and otherwise the power cone |z| ≤ a^α b^(1−α).

import type { ConeBatch } from "../../form/cones.js";
import { largest } from "../../vectors.js";
import type { ConeKind, Interval } from "../kind.js";
import { NonSymmetricCone } from "./cone.js";
import { complete, exposedFace, fatesOf } from "./faces.js";
import { multiplierSizes, shareOutside, triangleRows, unitPoints } from "./geometry.js";
import { pin, tie, tieLargest, units } from "./units.js";

/** The last entry of a multiplier can be far larger than one of the first two, which then stays. */
function clean({ parameters: exponents }: ConeBatch, given: Float64Array, threshold: number): Float64Array {
  const values = given.slice();
  for (const [c, exponent] of exponents.entries()) {
    const triple = values.subarray(3 * c, 3 * c + 3);
    if (Math.abs(triple[2]) >= threshold) continue;
    if (exponent === 0 || triple[0] < threshold || triple[1] < threshold) triple[2] = 0;
    for (const k of [0, 1]) if (triple[k] < threshold) triple[k] = 0;
  }
  return values;
}

/** The language leaves the accuracy of its logarithm open. Every host's is within a few roundings, and this allows 400. */
const LOGARITHM_ERROR = 1e-13;

/** A lower bound on Σ weight·log(value), for positive values. */
function sumOfLogarithms(...terms: [weight: number, value: number][]): number {
  const parts = terms.map(([weight, value]) => weight * Math.log(value));
  return parts.reduce((sum, part) => sum + part - LOGARITHM_ERROR * Math.abs(part), -LOGARITHM_ERROR);
}

/** Compares logarithms, which cannot overflow. b log(a/b) is concave in b, so it is least at an end of b's interval. */
function isProvedInside({ parameters: exponents }: ConeBatch, cone: number, [a, b, z]: Interval[]): boolean {
  const exponent = exponents[cone];
  if (!(a.lower > 0 && b.lower > 0)) return false;
  if (exponent > 0) {
    const magnitude = Math.max(-z.lower, z.upper, Number.MIN_VALUE);
    return sumOfLogarithms([exponent, a.lower], [1 - exponent, b.lower], [-1, magnitude]) > 0;
  }
  return [b.lower, b.upper].every((end) => {
    const ratio = z.upper / end;
    return sumOfLogarithms([1, a.lower], [-1, end]) > ratio + LOGARITHM_ERROR * Math.abs(ratio);
  });
}

export const NON_SYMMETRIC: ConeKind = {
  load: (workspace, form, index) => new NonSymmetricCone(workspace, form, index),
  weightedRows: (batch) => [{ rows: triangleRows(batch) }],
  unit: unitPoints,
  multiplierSizes,
  tie,
  tieLargest,
  pin,
  units,
  signedRows: ({ count }) => Array.from({ length: 2 * count }, (_, k) => 3 * (k >> 1) + (k & 1)),
  fatesOf,
  complete,
  exposedFace,
  dualViolation: (batch, y) => shareOutside(batch, y, multiplierSizes(batch, y), true),
  clean,
  weighRay: (batch, slack, terms, note) => note(shareOutside(batch, slack, terms), largest(terms)),
  isProvedInside,
};
