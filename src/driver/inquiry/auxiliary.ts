// Solves that the user did not ask for: they share the clock and the count of steps, and show no iterates.
import { chooseStages, type Stage } from "../../methods/choice.js";
import type { Form } from "../../problem/form.js";
import { MEMORY_LIMIT } from "../../wasm/workspace.js";
import { type Attempt, attempt, type Report, type Start } from "../attempt.js";
import { type Prepared, prepare } from "../prepared.js";
import type { Session, Stepping } from "../session.js";

/** Near enough for a certificate to be polished, and within the primal-dual method's reach on most problems. */
const TOLERANCE = 1e-10;

/** The primal-dual stage, where it fits in memory. */
function auxiliaryStage(form: Form): Stage | undefined {
  return chooseStages(form, { method: "primal-dual" }).find(({ bytes }) => bytes <= MEMORY_LIMIT);
}

export function canInquire(form: Form): boolean {
  return auxiliaryStage(form) !== undefined;
}

function* stepsOf(
  events: ReturnType<typeof attempt>,
  isEnough: (report: Report) => boolean,
): Stepping<Pick<Attempt, "best" | "last">> {
  for (;;) {
    const { done, value } = events.next();
    if (done) return value;
    if (value === "step") yield value;
    else if (isEnough(value)) return { best: undefined, last: value.candidate.x };
  }
}

/** Runs a stage to another tolerance. Where `isEnough` ends it early, there is only a last x. */
export function* attemptAside(
  prepared: Prepared,
  stage: Stage,
  start: Start,
  session: Session,
  tolerance: number,
  isEnough: (report: Report) => boolean = (): boolean => false,
): Stepping<Partial<Pick<Attempt, "best" | "last">>> {
  const events = attempt(prepared, stage, start, session.aside(tolerance));
  return (yield* session.follow(stepsOf(events, isEnough))) ?? {};
}

/** Solves a form as it stands, which should be well scaled. */
export function* solveAuxiliary(
  form: Form,
  x: Float64Array,
  session: Session,
  isEnough?: (report: Report) => boolean,
): ReturnType<typeof attemptAside> {
  const stage = auxiliaryStage(form);
  return stage ? yield* attemptAside(prepare(form, false), stage, { x }, session, TOLERANCE, isEnough) : {};
}
