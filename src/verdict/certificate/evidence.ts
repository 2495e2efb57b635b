// When a combination of constraints, or a ray, counts as a certificate.
import { eigenvalues } from "../../wasm/eigen.js";

/**
 * A certificate must be exact for data that differ from the problem's by this share of each entry. A method's
 * tolerance would not do: it cannot tell an infeasible problem from one whose solution is large.
 */
export const LARGEST_FLAW = 1e-12;
/** A value this small beside its own terms is what rounding leaves on a feasible problem with no interior. */
const SMALLEST_VALUE = 1e-9;
/** After equilibration, where x and Y are expected near 1, a certificate must rule out all of them up to this size. */
const REACH = 1e8;
/**
 * A margin may be tiny beside the rest of a problem. Then the reach is measured by the constants that take part, and
 * this much of the other kind only shows that they are not noise.
 */
const LEAST_REACH = 1e3;
/** A guess that does not reach this far is not worth polishing. */
const PROMISING_REACH = 100;
/** One that cancels this well is, whatever its value: that may be a margin below a method's accuracy. */
const PROMISING_FLAW = 1e-6;

export interface Evidence {
  /** What must be positive: the combination's constant, or the fall of the objective along the ray. */
  value: number;
  /** The sum of the magnitudes of the terms of `value`. */
  valueTerms: number;
  /** The most by which a condition fails, rounding included. */
  residual: number;
  /** The same relative to each condition's own terms, which no scaling of rows or variables changes. */
  flaw: number;
}

export const NO_EVIDENCE: Evidence = { value: 0, valueTerms: 0, residual: Infinity, flaw: Infinity };

function isClear({ value, valueTerms }: Evidence): boolean {
  return value > SMALLEST_VALUE * valueTerms;
}

/** The test that means the same in any units. */
export function isSound(evidence: Evidence): boolean {
  return isClear(evidence) && evidence.flaw <= LARGEST_FLAW;
}

/** For an equilibrated form. */
export function isConvincing(evidence: Evidence): boolean {
  const { value, valueTerms, residual, flaw } = evidence;
  const reachesByOwnTerms = REACH * (flaw + Number.EPSILON) * valueTerms <= value;
  return isSound(evidence) && (reachesByOwnTerms ? LEAST_REACH : REACH) * residual <= value;
}

export function isPromising(evidence: Evidence): boolean {
  const { value, residual, flaw } = evidence;
  return isClear(evidence) && (PROMISING_REACH * residual <= value || flaw <= PROMISING_FLAW);
}

/** The least δ ≥ 0 for which matrix + δ·diag(roots)² is positive semidefinite; Infinity where there is none. */
export function relativeViolation(matrix: Float64Array, roots: Float64Array): number {
  const size = roots.length;
  const balanced = matrix.map((entry, k) => entry && entry / roots[k % size] / roots[Math.floor(k / size)]);
  if (!balanced.every(Number.isFinite)) return Infinity;
  if (size === 2)
    return Math.max(0, Math.hypot((balanced[0] - balanced[3]) / 2, balanced[1]) - (balanced[0] + balanced[3]) / 2);
  return size === 0 ? 0 : Math.max(0, -eigenvalues(size, balanced)[0]);
}
