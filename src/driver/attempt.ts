// Runs one method, and picks the best of its candidates.
import type { Candidate, Ending, Stage } from "../methods/method.js";
import type { Solution } from "../problem/form.js";
import { Program } from "../program/program.js";
import type { Verdict } from "../verdict/referee.js";
import { requireMemory, Workspace } from "../wasm/workspace.js";
import type { Estimate, Prepared } from "./prepared.js";
import type { Limit, Session } from "./session.js";

/** A method ends after this many points of its path in a row without a better candidate. */
const PATIENCE = 30;
/** Candidates are ranked by their errors in the user's units, unless those after scaling are this much worse. */
const SCALE_ALLOWANCE = 100;

/** A solution of the original form, and its verdict. */
export interface Answer extends Verdict {
  solution: Solution;
  stage: Stage;
}

/** A point of a method's path, for whoever watches it. */
export interface Report {
  candidate: Candidate & Required<Pick<Candidate, "path">>;
  estimate: Estimate;
}

export type Events<T> = Generator<"step" | Report, T, void>;

export interface Attempt {
  best: Answer | undefined;
  /** The method's last x, in the terms of the form that it worked on. */
  last: Float64Array;
  ending: "optimal" | Ending | Limit;
}

export interface Start {
  x: Float64Array;
  warm?: Solution;
}

function rank({ errors, scaledError }: Estimate): number {
  return Math.max(errors.worst, scaledError / SCALE_ALLOWANCE);
}

export function isWithin({ errors, scaledError }: Estimate, tolerance: number): boolean {
  return errors.worst <= tolerance && scaledError <= tolerance;
}

export function better(a: Answer | undefined, b: Answer | undefined): Answer | undefined {
  return a && b ? (rank(b) < rank(a) ? b : a) : (a ?? b);
}

export function* attempt(prepared: Prepared, stage: Stage, start: Start, session: Session): Events<Attempt> {
  const { tolerance } = session;
  requireMemory(stage.bytes);
  const workspace = Workspace.acquire();
  const program = new Program(workspace, prepared.form);
  const method = stage.run({
    ...start,
    program,
    tolerance,
    errors: (residuals) => prepared.estimate(residuals).errors,
  });
  const judge = (found: Solution, looksOptimal: boolean): Answer => {
    const solution = prepared.restore(found);
    return { ...prepared.referee.judge(solution, looksOptimal), solution, stage };
  };
  let [judged, kept]: [Answer?, { rank: number; solution(): Solution }?] = [];
  let [last, lowest, idle, steps] = [start.x, Infinity, 0, 0];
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
      last = event.x;
      if (rank(estimate) < lowest) [lowest, idle] = [rank(estimate), 0];
      if (isWithin(estimate, tolerance)) {
        const answer = judge(event.solution(), true);
        if (isWithin(answer, tolerance)) [judged, kept, ending] = [answer, undefined, "optimal"];
        else judged = better(judged, answer);
      } else if (!kept || rank(estimate) < kept.rank) kept = { rank: rank(estimate), solution: event.keep() };
      if (!event.path) continue;
      yield { candidate: { ...event, path: event.path }, estimate };
      session.iterations++;
      ending ??= session.limit() ?? (++idle > PATIENCE ? "no-progress" : undefined);
    }
  }
  const best = better(judged, kept && judge(kept.solution(), false));
  workspace.release();
  return { best, last, ending: best && isWithin(best, tolerance) ? "optimal" : ending };
}
