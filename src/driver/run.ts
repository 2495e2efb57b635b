// The one driver: problem → form → presolve and scaling → methods → verdict → result.

import { guardingMemory } from "../error.js";
import { isExplicit } from "../form/form.js";
import { checkDerivatives } from "../input/check-derivatives.js";
import { checkOptions } from "../input/check-options.js";
import { invalid } from "../input/fields.js";
import type { MatrixFormat } from "../input/multipliers.js";
import type { Options } from "../input/options.js";
import type { Checkpoint, Iterate, Progress, Result, ResultMatrix } from "../input/result.js";
import { type Standardized, standardize } from "../input/standardize.js";
import type { Problem } from "../input/types.js";
import { teamOf, withTeam } from "../wasm/team.js";
import { fingerprintOf } from "./checkpoint.js";
import { Driver, type Given, type SolveHints } from "./driver.js";
import { restrictEntropies, withEntropyDomains } from "./entropy.js";
import { finish } from "./finish.js";
import { type Outcome, statusOf } from "./outcome.js";
import { requireDenseResult, toResult, withThreads } from "./result.js";
import { Session, type Stepping } from "./session.js";
import type { Events, Report } from "./stage.js";

/** `checkOptions` has checked the start, and made x a Float64Array. */
function startOf({ start }: Options, { form, fromUser }: Standardized): Given | undefined {
  if (!start) return undefined;
  if (!("x" in start)) return { x: start as Float64Array };
  const warm = { ...fromUser(start.multipliers), x: start.x };
  const checkpoint = start.checkpoint as Checkpoint | undefined;
  return {
    x: start.x,
    warm,
    checkpoint: checkpoint && checkpoint.fingerprint === fingerprintOf(form) ? checkpoint : undefined,
  };
}

function progressOf({ candidate, estimate, prepared }: Report, session: Session): Progress {
  const { objective, dualObjective, errors } = estimate;
  const { iterations: k, newtonSteps, seconds } = session;
  const x = prepared.restoreX(candidate.x).slice();
  return { k, x, objective, dualObjective, ...candidate.path, errors: { ...errors }, newtonSteps, seconds };
}

function iterateOf(
  report: Report,
  { toUser }: Standardized,
  session: Session,
  format: MatrixFormat,
): Iterate<ResultMatrix> {
  const multipliers = toUser(report.prepared.restore(report.candidate.solution()), format);
  return { ...progressOf(report, session), multipliers };
}

export interface Finished {
  result: Result<ResultMatrix>;
  /** A checked ray of a problem for which no feasible point was found. */
  ray?: Float64Array;
}

type Solving = Generator<"step" | Iterate<ResultMatrix>, Finished>;

/** Runs each step with the threads that were asked for, and with a lack of memory reported as a `SemidefError`. */
export function* onTeam(
  steps: Solving,
  threads: Options["threads"],
): Generator<Iterate<ResultMatrix> | undefined, Finished> {
  const team = teamOf(threads);
  try {
    for (;;) {
      const { done, value } = withTeam(team, () => guardingMemory(() => steps.next()));
      if (done) return team ? { ...value, result: withThreads(value.result, team) } : value;
      yield value === "step" ? undefined : value;
    }
  } finally {
    team?.dismiss();
  }
}

/**
 * Yields after every step, and each iterate if `yieldsIterates`. Invalid data throws at the call, and then so does a
 * problem that is too large; what only running a callback can show throws at a step.
 */
export function run(
  problem: Problem,
  given: Options | undefined,
  {
    yieldsIterates = false,
    format: wanted,
    started = performance.now(),
    ...hints
  }: SolveHints & { yieldsIterates?: boolean; format?: MatrixFormat; started?: number } = {},
): Generator<Iterate<ResultMatrix> | undefined, Finished> {
  const stated = guardingMemory(() => standardize(problem));
  const options = checkOptions(given, stated.form.variables);
  if (options.strictlyFeasible && !isExplicit(stated.form))
    throw invalid("options.strictlyFeasible", "a proof needs affine constraints and a linear or quadratic objective");
  const format = wanted ?? (options.factored ? "factored" : "dense");
  if (format === "dense") requireDenseResult(stated);
  const session = new Session(options, started);

  function* setUp(): Stepping<{ standard: Standardized; driver: Driver }> {
    const standard = yield* restrictEntropies(stated, session);
    const driver = new Driver(standard, startOf(options, standard), session, hints);
    yield* driver.plan();
    return { standard, driver };
  }
  const ready = yieldsIterates ? guardingMemory(() => finish(setUp())) : undefined;

  function* follow(
    events: Events<Outcome>,
    standard: Standardized,
  ): Generator<"step" | Iterate<ResultMatrix>, Outcome> {
    for (;;) {
      const { done, value } = events.next();
      if (done) return value;
      if (value !== "step") options.onProgress?.(progressOf(value, session));
      yield value === "step" || !yieldsIterates ? "step" : iterateOf(value, standard, session, format);
    }
  }

  function* solve(): Solving {
    const { standard, driver } = ready ?? (yield* setUp());
    const inspect = (x: Float64Array): unknown => options.checkDerivatives && checkDerivatives(problem, x);
    let outcome = yield* follow(driver.run(inspect), standard);
    const guarded = outcome.kind === "stalled" && options.presolve !== false && withEntropyDomains(standard);
    if (guarded) {
      const second = yield* follow(
        new Driver(guarded, startOf(options, guarded), session, hints).run(inspect),
        guarded,
      );
      // A certificate may lean on the added blocks, whose multipliers the user would not see.
      if (statusOf(second) !== "stalled" && second.kind !== "proved") outcome = second;
    }
    return {
      result: toResult(outcome, standard, session, format),
      ray: "clues" in outcome ? outcome.clues.ray : undefined,
    };
  }

  return onTeam(solve(), options.threads);
}
