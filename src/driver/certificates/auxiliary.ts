// Solves that the user did not ask for: they share the clock and the count of steps, and show no iterates.

import type { Form } from "../../form/form.js";
import type { Method } from "../../input/options.js";
import { MEMORY_LIMIT } from "../../memory.js";
import { chooseStages } from "../../methods/choice.js";
import type { Stage } from "../../methods/method.js";
import type { Policy } from "../../transforms/scaling/equilibrate.js";
import { ALLOWANCE, type Answer, better, isWithin } from "../answer.js";
import { type Named, withoutScaling } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import { type Events, type Report, runStage, type StageResult, type Start } from "../stage.js";
import type { Termination } from "../termination.js";
import { lenientTermination } from "../termination.js";

/** Small enough to show a small violation, and within the primal-dual method's reach on most problems. */
const TOLERANCE = 1e-10;
/** A point is in the interior where its depth is this many times the errors that could account for it. */
export const CLEARLY = 1e3;
/** An auxiliary problem that shows nothing in one of these scalings is solved again in the next. */
export const POLICIES: Policy[] = [{}, { heedsDemands: false }, { isFitted: true }];

/** Those that fit in memory. Curved constraints can stall the primal-dual method, and a barrier is slower but surer. */
function auxiliaryStages(form: Form): Stage[] {
  const methods: Method[] = form.maps.length > 0 ? ["primal-dual", "barrier"] : ["primal-dual"];
  return methods.map((method) => chooseStages(form, { method })[0]).filter(({ bytes }) => bytes <= MEMORY_LIMIT);
}

export function canSearch(form: Form): boolean {
  return auxiliaryStages(form).length > 0;
}

function* stepsOf(events: Events<StageResult>, isEnough: (report: Report) => boolean): Stepping<Answer | undefined> {
  for (;;) {
    const { done, value } = events.next();
    if (done) return value.best;
    if (value === "step") yield value;
    else if (isEnough(value)) return undefined;
  }
}

/** Runs a stage to another tolerance. Undefined where `isEnough` or a limit ends it early. */
export function* runAside(
  prepared: Named,
  stage: Stage,
  start: Start,
  termination: Termination,
  session: Session,
  tolerance: number,
  isEnough: (report: Report) => boolean = (): boolean => false,
): Stepping<Answer | undefined> {
  const events = runStage(prepared, stage, start, termination, session.aside(tolerance));
  return yield* session.follow(stepsOf(events, isEnough));
}

/** Solves a form as it stands, which should be well scaled. */
export function* solveAuxiliary(
  name: string,
  form: Form,
  x: Float64Array,
  session: Session,
  isEnough?: (report: Report) => boolean,
  tolerance = TOLERANCE,
): Stepping<Answer | undefined> {
  const prepared = { ...withoutScaling(form), name };
  const termination = lenientTermination(form);
  let best: Answer | undefined;
  for (const stage of auxiliaryStages(form)) {
    const found = yield* runAside(prepared, stage, { x }, termination, session, tolerance, isEnough);
    best = better(best, found);
    if (!found || isWithin(found, ALLOWANCE * TOLERANCE)) break;
  }
  return best;
}
