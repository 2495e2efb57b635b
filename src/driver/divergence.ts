// The iterates of a homogeneous embedding grow along a certificate where there is one. But they also grow on the way to
// a large solution, so only a certificate that holds can end the run.

import type { Solution } from "../form/form.js";
import type { Candidate } from "../methods/method.js";
import type { Prepared } from "./prepared.js";
import type { Stepping } from "./session.js";

/** Whether a solution of the original form is near a certificate. */
export type Certify = (guess: Solution) => Stepping<boolean>;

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
