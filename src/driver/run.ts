// The one driver: problem → form → presolve and scaling → methods → verdict → result.
import { chooseStages } from "../methods/choice.js";
import { checkDerivatives } from "../problem/check-derivatives.js";
import { checkOptions } from "../problem/check-options.js";
import type { Form, Solution } from "../problem/form.js";
import type { Options } from "../problem/options.js";
import type { Iterate, Progress, Result, Status } from "../problem/result.js";
import { standardize } from "../problem/standardize.js";
import type { Problem } from "../problem/types.js";
import { NotConvex } from "../program/curvature.js";
import { type Answer, type Attempt, attempt, better, type Events, isWithin, type Start } from "./attempt.js";
import { type Prepared, prepare } from "./prepared.js";
import { Session } from "./session.js";
import { enterDomain, requireCallbackDomains } from "./start.js";

/** Within this many times the tolerance, an answer is "inaccurate" rather than "stalled". */
const NEARLY = 1000;

interface Outcome {
  status: Status;
  message: string;
  answer: Answer;
}

function withoutMultipliers(form: Form, x: Float64Array): Solution {
  const zeros = ({ size }: { size: number }): Float64Array => new Float64Array(size * size);
  const [equalities, inequalities] = [form.equalities, form.inequalities].map(({ count }) => new Float64Array(count));
  return { x, equalities, inequalities, blocks: form.blocks.map(zeros), maps: form.maps.map(zeros) };
}

function* solveForm(form: Form, prepared: Prepared, given: Start | undefined, session: Session): Events<Outcome> {
  const stages = chooseStages(prepared.form, session.options);
  const origin = given?.x ?? new Float64Array(form.variables);
  const x = yield* enterDomain(form, origin, session);
  if (x) requireCallbackDomains(form, x, given !== undefined);
  let best: Answer | undefined;
  let ending: Attempt["ending"] = session.limit() ?? "no-interior";
  let fault: string | undefined;
  try {
    if (x) {
      const isUnmoved = !given && x.every((value) => value === 0);
      const reduced = isUnmoved ? undefined : prepared.reduce({ ...(given?.warm ?? withoutMultipliers(form, x)), x });
      const start = { x: reduced?.x ?? new Float64Array(prepared.form.variables), warm: given?.warm && reduced };
      for (const stage of stages) {
        const result = yield* attempt(prepared, stage, start, session);
        best = result.ending === "optimal" ? result.best : better(best, result.best);
        ending = result.ending;
        if (ending === "optimal" || session.limit()) break;
      }
    }
  } catch (error) {
    if (!(error instanceof NotConvex)) throw error;
    fault = `${error.path} is not convex: it showed negative curvature. If it should be convex, try checkDerivatives.`;
  }
  const solution = best?.solution ?? withoutMultipliers(form, x ?? origin);
  const answer = best ?? { ...prepared.referee.judge(solution, false), solution, stage: stages[0] };
  const error = `the worst error is ${answer.errors.worst.toExponential(1)}`;
  if (fault) return { status: "stalled", message: fault, answer };
  if (ending === "optimal") return { status: ending, message: `Solved by ${answer.stage.method}: ${error}.`, answer };
  if (ending === "aborted" || ending === "time-limit" || ending === "iteration-limit")
    return { status: ending, message: `Stopped (${ending}): ${error}.`, answer };
  const status = isWithin(answer, NEARLY * session.tolerance) ? "inaccurate" : "stalled";
  return { status, message: `Ended (${ending}): ${error}.`, answer };
}

/** Yields after every step, and each iterate if `yieldsIterates`. Invalid input throws at the call, not at the first step. */
export function run(
  problem: Problem,
  given: Options | undefined,
  yieldsIterates: boolean,
): Generator<Iterate | undefined, Result> {
  const started = performance.now();
  const { form, toUser, fromUser } = standardize(problem);
  const options = checkOptions(given, form.variables);
  const session = new Session(options, started);
  const { start } = options;
  const x = start && (("x" in start ? start.x : start) as Float64Array);
  const warm = start && "x" in start ? { ...fromUser(start.multipliers), x: start.x } : undefined;
  if (options.checkDerivatives) checkDerivatives(problem, x ?? new Float64Array(form.variables));

  return (function* (): Generator<Iterate | undefined, Result> {
    const prepared = prepare(form, options.presolve ?? true);
    const events = solveForm(form, prepared, x && { x, warm }, session);
    let next = events.next();
    for (; !next.done; next = events.next()) {
      if (next.value === "step" || !(yieldsIterates || options.onProgress)) {
        yield;
        continue;
      }
      const { candidate, estimate } = next.value;
      const solution = prepared.restore(candidate.solution());
      const { objective, dualObjective, errors } = estimate;
      const { iterations: k, newtonSteps, seconds } = session;
      const progress: Progress = {
        k,
        x: solution.x.slice(),
        objective,
        dualObjective,
        ...candidate.path,
        errors,
        newtonSteps,
        seconds,
      };
      options.onProgress?.(progress);
      yield yieldsIterates ? { ...progress, multipliers: toUser(solution) } : undefined;
    }
    const { status, message, answer } = next.value;
    const { solution, objective, dualObjective, errors, stage } = answer;
    const { iterations, newtonSteps, seconds } = session;
    const { method, theta } = stage;
    return {
      status,
      message,
      x: solution.x,
      objective,
      dualObjective,
      multipliers: toUser(solution),
      errors,
      method,
      theta,
      iterations,
      newtonSteps,
      seconds,
    };
  })();
}
