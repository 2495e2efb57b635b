// The iterates of a homogeneous embedding grow along a certificate where there is one. But they also grow on the way to
// a large solution, so only a certificate that holds can end the run.

import { hasCones } from "../form/cones.js";
import type { Form, Solution } from "../form/form.js";
import type { Candidate } from "../methods/method.js";
import type { Prepared } from "./prepared.js";
import type { Stepping } from "./session.js";

/** Whether a solution of the original form is near a certificate. */
export type Certify = (guess: Solution) => Stepping<boolean>;

/**
 * Whether a certificate from such an iterate counts. Through curved cones a solution can be doubly exponential in the data,
 * as in x_(k+1) ≥ x_k², and the iterates then give one that holds to rounding. There it only ends the run, and the auxiliary
 * problems decide.
 */
export const trustsDivergence = (form: Form): boolean => !hasCones(form);

/** A full step makes the iterates this many times larger. The first try comes after two. */
const FULL_STEP = 100;

export class Divergence {
  /** The iterate that has grown the most. Those after it are lost in rounding. */
  farthest: Solution | undefined;
  private growth = Math.sqrt(FULL_STEP);
  private tried = FULL_STEP;

  constructor(
    private readonly prepared: Prepared,
    private readonly certify: Certify,
  ) {}

  *isCertified({ growth = 0, solution }: Candidate): Stepping<boolean> {
    if (!(growth > 2 * this.growth)) return false;
    this.growth = growth;
    this.farthest = this.prepared.restore(solution());
    if (growth <= FULL_STEP * this.tried) return false;
    this.tried = growth;
    return yield* this.certify(this.farthest);
  }
}
