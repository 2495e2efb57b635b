// Where the pattern of the data shows that a side has no interior, small errors can come with a wrong optimum: what must
// vanish is only small, and its root is not. So such an answer must also hold on the face.

import type { Form, Solution } from "../../form/form.js";
import { reduceFaces } from "../../transforms/presolve/index.js";
import type { Reduction } from "../../transforms/presolve/reduction.js";
import { Verifier } from "../../verdict/verifier.js";
import { ALLOWANCE, type Answer, isWithin } from "../answer.js";
import { prepare } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import { solveAuxiliary } from "./auxiliary.js";

export class FaceCheck {
  /** The optimum on the face, once it has been sought; NaN where it was not found. */
  optimum: number | undefined;
  /** The solution that has it, in the original terms. */
  solution: Solution | undefined;
  /** The duality gap that was left with that optimum. */
  private gap = 0;
  private reduction: Reduction | undefined;

  constructor(
    private readonly form: Form,
    private readonly session: Session,
  ) {}

  /** Whether the answer solves the reduced problem too, or has the same optimum. */
  *confirm(answer: Answer): Stepping<boolean> {
    const { form, session } = this;
    this.reduction ??= yield* session.pace(reduceFaces(form, "pattern"));
    if (!this.reduction || this.reduction.form === form) return this.reduction !== undefined;
    const accuracy = ALLOWANCE * Math.max(session.tolerance, answer.errors.worst);
    if (isWithin(new Verifier(this.reduction.form).judge(this.reduction.reduce(answer.solution)), accuracy))
      return true;
    this.optimum ??= yield* this.solve(this.reduction);
    const size = 1 + Math.abs(this.optimum - form.objective.constant);
    return Math.abs(answer.objective - this.optimum) <= accuracy * size + this.gap;
  }

  private *solve({ form: reduced, restore }: Reduction): Stepping<number> {
    const { session } = this;
    const prepared = yield* session.pace(prepare(reduced, { faces: "none", scaling: {} }));
    const best =
      prepared &&
      (yield* solveAuxiliary("optimum on a face", prepared.form, new Float64Array(prepared.form.variables), session));
    if (!prepared || !best) return Number.NaN;
    const solution = prepared.restore(best.solution);
    const verdict = new Verifier(reduced).judge(solution);
    this.gap = Math.abs(verdict.objective - verdict.dualObjective);
    if (!isWithin(verdict, session.nearTolerance)) return Number.NaN;
    this.solution = restore(solution);
    return verdict.objective;
  }
}
