// When a combination of constraints, or a ray, counts as a certificate.

/**
 * A certificate must be exact for data that differ from the problem's by this share of each entry. A method's
 * tolerance would not do: it cannot tell an infeasible problem from one whose solution is large.
 */
export const LARGEST_BACKWARD_ERROR = 1e-12;
/** A value this small beside its own terms is what rounding leaves on a feasible problem with no interior. */
const SMALLEST_VALUE = 1e-9;
/**
 * A certificate's reach is value / residual: it rules out every x, or Y, up to that size. After equilibration, where
 * those are expected near 1, this much is needed.
 */
export const REACH = 1e8;
/**
 * A contradiction may be tiny beside the rest of a problem. Then `REACH` is asked only of the relative figures, as
 * (value / valueTerms) / backwardError, and this much of value / residual shows that the value is not noise.
 */
const LEAST_REACH = 1e3;
/** A guess that does not reach this far is not worth polishing. */
const PROMISING_REACH = 100;
/** A guess with this backward error is worth it at any reach, since its value may be below a method's accuracy. */
const PROMISING_BACKWARD_ERROR = 1e-6;

export interface Evidence {
  /** What must be positive: the combination's constant, or the fall of the objective along the ray. */
  value: number;
  /** The sum of the magnitudes of the terms of `value`. */
  valueTerms: number;
  /** The most by which a condition fails, rounding included. */
  residual: number;
  /** The same relative to each condition's own terms (Oettli and Prager). No scaling of rows or variables changes it. */
  backwardError: number;
}

export const NO_EVIDENCE: Evidence = { value: 0, valueTerms: 0, residual: Infinity, backwardError: Infinity };

function hasPositiveValue({ value, valueTerms }: Evidence): boolean {
  return value > SMALLEST_VALUE * valueTerms;
}

/** The test that means the same in any units. */
export function isSound(evidence: Evidence): boolean {
  return hasPositiveValue(evidence) && evidence.backwardError <= LARGEST_BACKWARD_ERROR;
}

/** For an equilibrated form. */
export function isConvincing(evidence: Evidence): boolean {
  const { value, valueTerms, residual, backwardError } = evidence;
  const reachesByOwnTerms = REACH * (backwardError + Number.EPSILON) * valueTerms <= value;
  return isSound(evidence) && (reachesByOwnTerms ? LEAST_REACH : REACH) * residual <= value;
}

export function isPromising(evidence: Evidence): boolean {
  const { value, residual, backwardError } = evidence;
  return (
    hasPositiveValue(evidence) && (PROMISING_REACH * residual <= value || backwardError <= PROMISING_BACKWARD_ERROR)
  );
}
