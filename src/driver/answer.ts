// A judged solution, and how two of them compare.

import type { Solution } from "../form/form.js";
import type { StageName } from "../methods/method.js";
import type { Assessment } from "../verdict/side.js";
import type { Verdict } from "../verdict/verifier.js";

/** Two measures of one error differ by up to this factor even on good data, so only a larger one shows something. */
export const ALLOWANCE = 100;

/** A solution of the original form, and its verdict. */
export interface Answer extends Verdict {
  solution: Solution;
  stage: StageName;
}

/**
 * What answers are compared by, the least first: the DIMACS error, unless the other measure at hand is clearly worse.
 */
export function meritOf(worst: number, other: number): number {
  return Math.max(worst, other / ALLOWANCE);
}

export function isWithin({ errors, localError }: Verdict, tolerance: number): boolean {
  return errors.worst <= tolerance && localError <= tolerance;
}

export function isDisputed({ localError, disputedError = 0 }: Verdict, tolerance: number): boolean {
  return disputedError > Math.max(tolerance, localError);
}

/** Whether both sides are feasible, and their errors hide nothing. */
export function rulesOutCertificates(verdict: Verdict, tolerance: number): boolean {
  const isFeasible = ({ error, isMarginal }: Assessment): boolean => error <= tolerance && !isMarginal;
  return isFeasible(verdict.primal) && isFeasible(verdict.dual) && !isDisputed(verdict, tolerance);
}

/** The number of reasons to go on from an answer that is within the tolerance. */
export function doubts(verdict: Verdict, tolerance: number): number {
  const { primal, dual, complementarity } = verdict;
  const reasons = [
    primal.isMarginal,
    primal.isRemote,
    dual.isMarginal,
    dual.isRemote,
    complementarity > ALLOWANCE * tolerance,
    isDisputed(verdict, tolerance),
  ];
  return reasons.filter(Boolean).length;
}

/** Whether neither side is marginal or remote. */
export function isSettled({ primal, dual }: Verdict): boolean {
  return [primal, dual].every(({ isMarginal, isRemote }) => !isMarginal && !isRemote);
}

/** One that is within `near` comes before one that is not. */
export function better(a: Answer | undefined, b: Answer | undefined, near = 0): Answer | undefined {
  if (!a || !b) return a ?? b;
  if (isWithin(a, near) !== isWithin(b, near)) return isWithin(a, near) ? a : b;
  return meritOf(b.errors.worst, b.localError) < meritOf(a.errors.worst, a.localError) ? b : a;
}
