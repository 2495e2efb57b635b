// Runs one method, and picks the best of its candidates.
import type { Candidate, Ending, Stage, State } from "../methods/method.js";
import type { Solution } from "../problem/form.js";
import type { Checkpoint } from "../problem/result.js";
import { Program } from "../program/program.js";
import type { Depth } from "../verdict/referee.js";
import { requireMemory, Workspace } from "../wasm/workspace.js";
import { type Answer, better, doubts, isSettled, isWithin, rank } from "./answer.js";
import type { Estimate, Prepared } from "./prepared.js";
import type { Limit, Session } from "./session.js";

/** A method ends after this many points of its path in a row without a better candidate. */
const PATIENCE = 30;
/** It goes on for at most this many past an answer that leaves doubts, each of which gains about a digit. */
const MOST_EXTRA = 15;
/** Where the one doubt is about complementarity, for at most this many that do not lower the error by a tenth. */
const MOST_IDLE_EXTRA = 3;
/** Where the verdict asks for more than the errors show, the method aims at a share of them: at least this. */
const FURTHER = 1e-3;

/** An objective that is better by this many tolerances shows that an answer was wrong. */
const CLEARLY_BETTER = 100;

/** A point of a method's path, for whoever watches it. */
export interface Report {
  candidate: Candidate & Required<Pick<Candidate, "path">>;
  estimate: Estimate;
  prepared: Prepared;
}

export type Events<T> = Generator<"step" | Report, T, void>;

/** A method's state, and how long it has gone without a better candidate. */
export type Paused = State & Pick<Checkpoint, "lowest" | "idle">;

export interface Attempt {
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

/** Judges the solutions of the original form. */
export interface Examiner {
  /** Whether a candidate could pass, so that it is worth a verdict. */
  isPromising(candidate: Candidate, estimate: Estimate, tolerance: number): boolean;
  judge(solution: Solution, depth: Depth): Omit<Answer, "stage">;
}

/** The best candidates so far. Only the promising ones are judged at once, and of the others one at the end. */
class Leaders {
  accepted: Answer | undefined;
  guess: Solution | undefined;
  private judged: Answer | undefined;
  private kept: { rank: number; solution(): Solution } | undefined;

  constructor(
    private readonly prepared: Prepared,
    private readonly stage: Stage,
    private readonly examiner: Examiner,
    private readonly session: Session,
  ) {}

  keep(candidate: Candidate, rank: number): void {
    if (!this.kept || rank < this.kept.rank) this.kept = { rank, solution: candidate.keep() };
  }

  judge(candidate: Candidate): Answer {
    const { tolerance, nearTolerance } = this.session;
    const answer = this.answer(candidate.solution(), "convexity");
    if (!isWithin(answer, tolerance)) this.judged = better(this.judged, answer, nearTolerance);
    else if (!this.accepted || doubts(answer, tolerance) <= doubts(this.accepted, tolerance)) this.accepted = answer;
    return answer;
  }

  /** Takes back the accepted answer where a point is clearly better on one side, and no less feasible there. */
  retract({ errors, objective, dualObjective }: Estimate): boolean {
    const { accepted, session } = this;
    if (!accepted) return false;
    const gain = Math.max(
      errors.feasibility <= accepted.errors.feasibility ? accepted.objective - objective : 0,
      errors.stationarity <= accepted.errors.stationarity ? dualObjective - accepted.dualObjective : 0,
    );
    if (!(gain > CLEARLY_BETTER * session.tolerance * (1 + Math.abs(accepted.objective)))) return false;
    [this.accepted, this.judged, this.kept] = [undefined, undefined, undefined];
    return true;
  }

  /** A solve that is cut short has no use for the local measures. */
  best(isCutShort: boolean): Answer | undefined {
    if (this.accepted) return this.accepted;
    if (!this.kept || (isCutShort && this.judged)) return this.judged;
    const kept = this.answer(this.kept.solution(), isCutShort ? "errors" : "local");
    return better(this.judged, kept, this.session.nearTolerance);
  }

  private answer(found: Solution, depth: Depth): Answer {
    this.guess = this.prepared.restore(found);
    return { ...this.examiner.judge(this.guess, depth), stage: this.stage };
  }
}

export function* attempt(
  prepared: Prepared,
  stage: Stage,
  start: Start,
  examiner: Examiner,
  session: Session,
): Events<Attempt> {
  const { tolerance } = session;
  requireMemory(stage.bytes);
  session.earlierIterations = session.iterations;
  const workspace = Workspace.acquire();
  const program = new Program(workspace, prepared.form);
  let aim = tolerance;
  const method = stage.run({
    ...start,
    program,
    tolerance,
    aim: () => aim,
    errors: (residuals) => prepared.estimate(residuals).errors,
  });
  const leaders = new Leaders(prepared, stage, examiner, session);
  let { lowest, idle } = start.resumed ?? { lowest: Number.MAX_VALUE, idle: 0 };
  let [extra, idleExtra, steps] = [0, 0, 0];
  let last: Candidate | undefined;
  let ending: Attempt["ending"] | undefined;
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
      if (leaders.retract(estimate)) [lowest, extra, idleExtra] = [Number.MAX_VALUE, 0, 0];
      if (leaders.accepted && event.path && standing > 0.9 * lowest && isSettled(leaders.accepted)) idleExtra++;
      if (standing < lowest) [lowest, idle] = [standing, 0];
      if (examiner.isPromising(event, estimate, tolerance)) {
        const { localError } = leaders.judge(event);
        const share = localError > tolerance ? Math.max(FURTHER, tolerance / localError / 2) : FURTHER;
        aim = Math.min(aim, share * Math.min(estimate.errors.worst, tolerance));
      } else leaders.keep(event, standing);
      if (
        leaders.accepted &&
        (doubts(leaders.accepted, tolerance) === 0 || extra >= MOST_EXTRA || idleExtra >= MOST_IDLE_EXTRA)
      )
        ending = "optimal";
      if (!event.path) continue;
      yield { candidate: { ...event, path: event.path }, estimate, prepared };
      session.iterations++;
      if (leaders.accepted) extra++;
      ending ??= ++idle > PATIENCE ? "no-progress" : session.limit();
    }
  }
  const isCutShort = ending !== "optimal" && session.limit() !== undefined;
  const state = isCutShort && last ? { ...last.state(), lowest, idle } : undefined;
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
