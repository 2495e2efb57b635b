// Runs one method, and picks the best of its candidates.

import type { Solution } from "../form/form.js";
import type { Checkpoint } from "../input/result.js";
import { requireMemory } from "../memory.js";
import { primalDualFlops } from "../methods/cost.js";
import type { Candidate, Ending, Stage, State } from "../methods/method.js";
import { Oracle } from "../oracle/oracle.js";
import { Workspace } from "../wasm/workspace.js";
import { type Answer, doubts, isWithin, rank } from "./answer.js";
import { Leaders } from "./leaders.js";
import { Patience } from "./patience.js";
import type { Estimate, Prepared } from "./prepared.js";
import type { Limit, Session } from "./session.js";
import type { Termination } from "./termination.js";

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
  /** The multipliers of its best point, in the original terms, before any were set aside as needless. */
  guess: Solution | undefined;
  ending: "optimal" | Ending | Limit;
  /** Where a limit has ended it: what it needs to go on. */
  state?: Paused;
}

export interface Start {
  x: Float64Array;
  warm?: Solution;
  resumed?: Paused;
}

export function* runStage(
  prepared: Prepared,
  stage: Stage,
  start: Start,
  termination: Termination,
  session: Session,
): Events<StageResult> {
  const { tolerance } = session;
  requireMemory(stage.bytes);
  session.earlierIterations = session.iterations;
  const workspace = Workspace.acquire(() => stage.flops ?? primalDualFlops(prepared.form));
  let oracle: Oracle | undefined;
  let aim = tolerance;
  const method = stage.run({
    ...start,
    workspace,
    get oracle(): Oracle {
      oracle ??= new Oracle(workspace, prepared.form, stage.isIterative);
      return oracle;
    },
    tolerance,
    aim: () => aim,
    errors: (residuals) => prepared.estimate(residuals).errors,
  });
  const leaders = new Leaders(prepared, stage, termination, session);
  let patience = new Patience(start.resumed);
  let steps = 0;
  let last: Candidate | undefined;
  let ending: StageResult["ending"] | undefined;
  while (!ending) {
    const { done, value: event } = method.next();
    if (done) ending = event;
    else if (event === "step") {
      session.newtonSteps++;
      yield event;
      ending = session.limit() ?? (++steps >= stage.stepLimit ? "no-progress" : undefined);
    } else {
      const estimate = prepared.estimate(event.residuals);
      const standing = rank(estimate.errors.worst, estimate.scaled.worst);
      last = event;
      if (leaders.retract(estimate)) patience = new Patience();
      patience.note(standing, event.path && leaders.accepted);
      if (termination.isPromising(event, estimate, tolerance)) {
        const { localError } = leaders.judge(event);
        const share = localError > tolerance ? Math.max(FURTHER, tolerance / localError / 2) : FURTHER;
        aim = Math.min(aim, share * Math.min(estimate.errors.worst, tolerance));
      } else leaders.keep(event, standing);
      if (leaders.accepted && (doubts(leaders.accepted, tolerance) === 0 || patience.hasWaitedEnough))
        ending = "optimal";
      if (!event.path) continue;
      yield { candidate: { ...event, path: event.path }, estimate, prepared };
      session.iterations++;
      patience.count(leaders.accepted !== undefined);
      ending ??= patience.isStalled ? "no-progress" : session.limit();
    }
  }
  const isCutShort = ending !== "optimal" && session.limit() !== undefined;
  const state = isCutShort && last ? { ...last.state(), ...patience.state } : undefined;
  const best = leaders.best(isCutShort);
  workspace.release();
  if (best && isWithin(best, tolerance)) ending = "optimal";
  return {
    best,
    last: ending === "optimal" && best ? best.solution.x : prepared.restoreX(last?.x ?? start.x),
    guess: leaders.guess,
    ending,
    state,
  };
}
