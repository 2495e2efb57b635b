// Runs one method, and picks the best of its candidates.

import type { Solution } from "../form/form.js";
import type { Checkpoint } from "../input/result.js";
import { requireMemory } from "../memory.js";
import { primalDualFlops } from "../methods/cost.js";
import type { Candidate, MethodEnding, Setting, Stage, State, Steps } from "../methods/method.js";
import { Oracle } from "../oracle/oracle.js";
import { Workspace } from "../wasm/workspace.js";
import { type Answer, doubts, isWithin, meritOf } from "./answer.js";
import { type Certify, Divergence, trustsDivergence } from "./divergence.js";
import { Incumbents } from "./incumbents.js";
import { Patience } from "./patience.js";
import type { Estimate, Named, Prepared } from "./prepared.js";
import type { Limit, Session } from "./session.js";
import type { Termination } from "./termination.js";
import type { Entry } from "./trace.js";

/** Where the verdict asks for more than the errors show, the method aims at a share of them: at least this. */
export const FURTHER = 1e-3;

/** A point of a method's path, for whoever watches it. */
export interface Report {
  candidate: Candidate & Required<Pick<Candidate, "path">>;
  estimate: Estimate;
  prepared: Prepared;
}

export type Events<T> = Generator<"step" | Report, T, void>;

/** A method's state, and how long it has gone without a better candidate. */
export type Paused = State & Pick<Checkpoint, "lowest" | "idle">;

export interface StageResult {
  best: Answer | undefined;
  /** The method's last x, in the original terms. */
  last: Float64Array;
  /** The multipliers of its farthest point if it has diverged, or else its best, before any were set aside as needless. */
  guess: Solution | undefined;
  ending: "optimal" | MethodEnding | Limit;
  /** Where a limit has ended it: what it needs to go on. */
  state?: Paused;
}

export interface Start {
  x: Float64Array;
  warm?: Solution;
  resumed?: Paused;
}

function settingOf(
  prepared: Prepared,
  stage: Stage,
  start: Start,
  rest: Pick<Setting, "workspace" | "tolerance" | "aim">,
): Setting {
  let oracle: Oracle | undefined;
  return {
    ...start,
    ...rest,
    get oracle(): Oracle {
      oracle ??= new Oracle(rest.workspace, prepared.form, stage.isIterative);
      return oracle;
    },
    errors: (residuals) => prepared.estimate(residuals).errors,
  };
}

/** The error to aim at if a method goes on from a point with that estimate and that verdict. */
function aimAfter({ errors }: Estimate, { localError }: Answer, tolerance: number): number {
  const share = localError > tolerance ? Math.max(FURTHER, tolerance / localError / 2) : FURTHER;
  return share * Math.min(errors.worst, tolerance);
}

const INTERRUPTED = Symbol("interrupted");

/** The method's next event, or the limit that has ended it in the middle of a step. */
function advance(
  method: Steps<MethodEnding>,
  workspace: Workspace,
  session: Session,
): ReturnType<Steps<MethodEnding | Limit>["next"]> {
  let limit: Limit | undefined;
  workspace.throwAtLimit = (): void => {
    limit = session.interruption();
    if (limit) throw INTERRUPTED;
  };
  try {
    return method.next();
  } catch (error) {
    if (limit && error === INTERRUPTED) return { done: true, value: limit };
    throw error;
  } finally {
    workspace.throwAtLimit = undefined;
  }
}

export function* runStage(
  prepared: Named,
  stage: Stage,
  start: Start,
  termination: Termination,
  session: Session,
  certify?: Certify,
): Events<StageResult> {
  const { tolerance } = session;
  requireMemory(stage.bytes);
  session.earlierIterations = session.iterations;
  const entry: Entry = { stage, preparation: prepared.name, steps: 0, seconds: 0 };
  const began = session.seconds;
  session.trace.push(entry);
  const workspace = Workspace.acquire(() => stage.flops ?? primalDualFlops(prepared.form));
  let aim = tolerance;
  const method = stage.run(settingOf(prepared, stage, start, { workspace, tolerance, aim: () => aim }));
  const incumbents = new Incumbents(prepared, stage, termination, session);
  let patience = new Patience(start.resumed);
  let last: Candidate | undefined;
  const divergence = certify && new Divergence(prepared, certify);
  let ending: StageResult["ending"] | undefined;
  while (!ending) {
    const { done, value: event } = advance(method, workspace, session);
    entry.seconds = session.seconds - began;
    if (done) ending = event;
    else if (event === "pause") {
      yield "step";
      ending = session.interruption();
    } else if (event === "step") {
      session.newtonSteps++;
      entry.steps++;
      yield event;
      ending = session.limit() ?? (entry.steps >= stage.stepLimit ? "no-progress" : undefined);
    } else {
      const estimate = prepared.estimate(event.residuals);
      const merit = meritOf(estimate.errors.worst, estimate.scaled.worst);
      last = event;
      if (incumbents.retract(estimate)) patience = new Patience();
      patience.note(merit, event.path && incumbents.accepted);
      if (termination.isPromising(event, estimate, tolerance))
        aim = Math.min(aim, aimAfter(estimate, incumbents.judge(event), tolerance));
      else incumbents.keep(event, merit);
      if (incumbents.accepted && (doubts(incumbents.accepted, tolerance) === 0 || patience.hasWaitedEnough))
        ending = "optimal";
      if (!ending && divergence && (yield* divergence.isCertified(event))) ending = "diverged";
      if (!event.path) continue;
      yield { candidate: { ...event, path: event.path }, estimate, prepared };
      session.iterations++;
      patience.count(incumbents.accepted !== undefined);
      ending ??= patience.isStalled ? "no-progress" : session.limit();
    }
  }
  const isCutShort = ending !== "optimal" && session.limit() !== undefined;
  const state = isCutShort && last ? { ...last.state(), ...patience.state } : undefined;
  const best = incumbents.best(isCutShort);
  workspace.release();
  if (best && isWithin(best, tolerance)) ending = "optimal";
  entry.ending = ending;
  entry.seconds = session.seconds - began;
  const farthest = ending === "optimal" ? undefined : divergence?.farthest;
  if (farthest && !trustsDivergence(prepared.form))
    return { best, last: prepared.restoreX(start.x), guess: undefined, ending, state };
  return {
    best,
    last: ending === "optimal" && best ? best.solution.x : prepared.restoreX(last?.x ?? start.x),
    guess: farthest ?? incumbents.guess,
    ending,
    state,
  };
}
