// Turns a method's approximation of a certificate into one that holds to rounding.

import type { Form } from "../../form/form.js";
import { Stall } from "../../stall.js";
import { type Evidence, isConvincing, isPromising } from "./evidence.js";

/** What is this small beside the largest part is taken for zero. No one threshold suits every guess, so each is tried. */
const THRESHOLDS = [1e-7, 1e-4, 1e-12];
/** A part that must vanish falls by a factor of four in a step, so this many take it below any threshold. */
const MOST_STEPS = 25;
/** Steps in a row that may fail to halve the residual. */
const PATIENCE = 3;
/** Polishing goes on to this flaw where it can, which leaves room for what undoing presolve adds. */
const POLISHED = 1e-14;

/** One kind of certificate. */
export interface Claim<T> {
  weigh(form: Form, guess: T): Evidence;
  /** Makes exactly zero what is below the threshold. */
  clean(form: Form, guess: T, threshold: number): T;
  /** A Gauss-Newton step on the conditions. Undefined where none can be taken. */
  improve(form: Form, guess: T, threshold: number): T | undefined;
}

function* polishAt<T>(claim: Claim<T>, form: Form, guess: T, threshold: number): Generator<"step", T | undefined> {
  let [next, found]: [T?, T?] = [guess];
  const stall = new Stall(PATIENCE, 0.5);
  for (let step = 0; next && step < MOST_STEPS; step++) {
    const cleaned = claim.clean(form, next, threshold);
    const evidence = claim.weigh(form, cleaned);
    if (isConvincing(evidence)) found = cleaned;
    if (found && evidence.flaw <= POLISHED) break;
    const ratio = evidence.residual / evidence.value;
    if (!(ratio > 0) || !stall.note(ratio)) break;
    next = claim.improve(form, cleaned, threshold);
    yield "step";
  }
  return found;
}

/** A certificate for the equilibrated `form`, if the guess is near one. */
export function* polish<T>(claim: Claim<T>, form: Form, guess: T): Generator<"step", T | undefined> {
  if (![guess, claim.clean(form, guess, THRESHOLDS[0])].some((version) => isPromising(claim.weigh(form, version))))
    return undefined;
  for (const threshold of THRESHOLDS) {
    const found = yield* polishAt(claim, form, guess, threshold);
    if (found) return found;
  }
  return undefined;
}
