// Moves an answer into the interior, until its feasibility can be proved.

import type { Form } from "../form/form.js";
import { isExplicit } from "../form/form.js";
import { MEMORY_LIMIT } from "../memory.js";
import { chooseStages } from "../methods/choice.js";
import type { Stage } from "../methods/method.js";
import { ROUGHLY_SOLVED } from "../methods/method.js";
import { scaled, sum } from "../vectors.js";
import { proveFormFeasible } from "../verdict/proof.js";
import type { Verifier } from "../verdict/verifier.js";
import { type Answer, better, isWithin } from "./answer.js";
import { runAside } from "./certificates/auxiliary.js";
import type { CertificateSearch } from "./certificates/index.js";
import type { Outcome } from "./outcome.js";
import type { Prepared } from "./prepared.js";
import type { Session, Stepping } from "./session.js";
import type { Start } from "./stage.js";
import { FURTHER } from "./stage.js";
import type { Termination } from "./termination.js";

/** The shares of the way to an interior point that are tried are the powers of four from 4⁻²⁴, near rounding, to 1. */
const SHARES = Array.from({ length: 25 }, (_, k) => 4 ** (k - 24));

/** What an answer must be shown to satisfy, and a point that does. */
export interface Strictness {
  holds(x: Float64Array): boolean;
  inside: Float64Array | undefined;
}

/** The parts of the solve whose answer is to be moved. */
interface Context {
  form: Form;
  /** What the answer came from. */
  prepared: Prepared;
  stage: Stage;
  verifier: Verifier;
  termination: Termination;
  certificates: CertificateSearch;
  session: Session;
}

/** The answer moved towards `inside` just far enough for a proof, or all the way where that costs nothing. */
function blend(
  answer: Answer,
  inside: Float64Array,
  holds: Strictness["holds"],
  { verifier, session }: Context,
): Answer | undefined {
  const { x } = answer.solution;
  const way = sum(inside, -1, x);
  const judged = (point: Float64Array): Answer => {
    const solution = { ...answer.solution, x: point };
    return { ...verifier.judge(solution), solution, stage: answer.stage };
  };
  // Where the constraints have no constants, every multiple of `inside` is inside, and 0 is the optimum.
  for (const whole of [inside, scaled(Number.EPSILON ** 2, inside)].map(judged))
    if (isWithin(whole, session.tolerance) && holds(whole.solution.x)) return whole;
  const least = SHARES.find((share) => holds(sum(x, share, way)));
  return least === undefined ? undefined : judged(sum(x, least, way));
}

/** An interior point of the central path. Moving towards it costs the least objective for the room that it gives. */
function* nearerInside(
  start: Start,
  holds: Strictness["holds"],
  { prepared, termination, session }: Context,
): Stepping<Float64Array | undefined> {
  const [stage] = chooseStages(prepared.form, { method: "primal-dual" });
  const rough =
    stage.bytes <= MEMORY_LIMIT
      ? yield* runAside({ ...prepared, name: "strict margin" }, stage, start, termination, session, ROUGHLY_SOLVED)
      : undefined;
  return rough && holds(rough.solution.x) ? rough.solution.x : undefined;
}

/** `outcome` is "optimal" or "inaccurate", and stays one of the two only with a proof: of all, unless less is `asked`. */
export function* makeStrict(outcome: Outcome, context: Context, asked?: Strictness): Stepping<Outcome> {
  const { form, prepared, stage, termination, certificates, session } = context;
  const { answer } = outcome;
  const holds = asked?.holds ?? ((x: Float64Array): boolean => proveFormFeasible(form, x).proved);
  if (holds(answer.solution.x)) return outcome;
  const inside = asked ? asked.inside : yield* certificates.interiorPoint();
  let strict = inside && blend(answer, inside, holds, context);
  if (inside && strict && outcome.kind === "optimal" && !isWithin(strict, session.tolerance)) {
    const start = { x: new Float64Array(prepared.form.variables) };
    // A more accurate solve leaves the rest of the tolerance for the move.
    const best = yield* runAside(
      { ...prepared, name: "strict margin" },
      stage,
      start,
      termination,
      session,
      FURTHER * session.tolerance,
    );
    const nearer = (yield* nearerInside(start, holds, context)) ?? inside;
    strict = better(strict, best && blend(best, nearer, holds, context));
  }
  if (strict && isWithin(strict, session.tolerance)) return { kind: "optimal", answer: strict };
  const limit = session.limit();
  if (limit) return { kind: limit, answer: strict ?? answer };
  if (strict && isWithin(strict, session.nearTolerance)) return { kind: "tightened", answer: strict };
  if (asked) return { kind: "no-margin", answer };
  return { kind: "not-strict", hasInterior: inside !== undefined, answer: strict ?? answer };
}

/** For a model's strict inequalities. The whole problem is proved feasible where that can be done, and those alone otherwise. */
export function* meetStrictness(outcome: Outcome, context: Context, asked: Strictness): Stepping<Outcome> {
  const { form, session } = context;
  const isDemanded = session.options.strictlyFeasible;
  if (!isDemanded && !(isExplicit(form) && form.equalities.count === 0))
    return yield* makeStrict(outcome, context, asked);
  const whole = yield* makeStrict(outcome, context);
  if (whole.kind === outcome.kind && asked.holds(whole.answer.solution.x)) return whole;
  return isDemanded ? whole : yield* makeStrict(outcome, context, asked);
}
