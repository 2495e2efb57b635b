// Turns a method's approximation of a certificate into one that holds to rounding.

import type { Form } from "../../form/form.js";
import { Stall } from "../../stall.js";
import { isIllConditioned, type Support } from "./conditioning.js";
import { type Evidence, isConvincing, isPromising } from "./evidence.js";

/** What is this small beside the largest part is taken for zero. No one threshold suits every guess, so each is tried. */
const THRESHOLDS = [1e-7, 1e-4, 1e-12];
/** A part that must vanish falls by a factor of four in a step, so this many take it below any threshold. */
const MOST_STEPS = 25;
/** So many steps in a row may fail to bring residual / value down to this share. */
const PATIENCE = 3;
const PROGRESS = 0.5;
/** Polishing goes on to this backward error where it can, which leaves room for what undoing presolve adds. */
export const POLISHED = 1e-14;

export interface CertificateKind<T> {
  weigh(form: Form, guess: T): Evidence;
  supportOf(form: Form, certificate: T): Support;
  /** Decides in exact arithmetic, where the support is ill-conditioned. */
  isNearExact?(form: Form, certificate: T, value: number): boolean;
  /** Makes exactly zero what is below the threshold. */
  clean(form: Form, guess: T, threshold: number): T;
  /** A Gauss-Newton step on the conditions. Undefined where none can be taken. */
  improve(form: Form, guess: T, threshold: number): T | undefined;
}

function* polishAt<T>(
  kind: CertificateKind<T>,
  form: Form,
  guess: T,
  threshold: number,
): Generator<"step", T | undefined> {
  let next: T | undefined = guess;
  let found: T | undefined;
  const stall = new Stall(PATIENCE, PROGRESS);
  for (let step = 0; next && step < MOST_STEPS; step++) {
    const cleaned = kind.clean(form, next, threshold);
    const evidence = kind.weigh(form, cleaned);
    if (isConvincing(evidence)) found = cleaned;
    // The slope that a curved constraint is allowed depends on the units, so there it goes on to the last digit.
    if (found && evidence.backwardError <= POLISHED && form.maps.length === 0) break;
    const ratio = evidence.residual / evidence.value;
    if (!(ratio > 0) || !stall.note(ratio)) break;
    next = kind.improve(form, cleaned, threshold);
    yield "step";
  }
  return found;
}

/** A certificate for the equilibrated `form`, if the guess is near one. */
export function* polish<T>(kind: CertificateKind<T>, form: Form, guess: T): Generator<"step", T | undefined> {
  if (![guess, kind.clean(form, guess, THRESHOLDS[0])].some((version) => isPromising(kind.weigh(form, version))))
    return undefined;
  for (const threshold of THRESHOLDS) {
    const found = yield* polishAt(kind, form, guess, threshold);
    if (!found) continue;
    const { value, backwardError } = kind.weigh(form, found);
    const isDoubtful = isIllConditioned(form, kind.supportOf(form, found), backwardError);
    return !isDoubtful || kind.isNearExact?.(form, found, value) ? found : undefined;
  }
  return undefined;
}
