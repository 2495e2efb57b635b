// Runs the stages in turn until one of them, or an inquiry into why it failed, settles the problem.
import { chooseStages } from "../methods/choice.js";
import type { Ending, Stage } from "../methods/method.js";
import { type Form, withoutMultipliers } from "../problem/form.js";
import type { Standardized } from "../problem/standardize.js";
import { NotConvex } from "../program/curvature.js";
import { refereeBytes } from "../verdict/referee.js";
import { MEMORY_LIMIT, requireMemory } from "../wasm/workspace.js";
import { type Answer, attempt, better, type Events, isWithin, type Start } from "./attempt.js";
import { Inquiry } from "./inquiry/index.js";
import type { Outcome } from "./outcome.js";
import { type Prepared, prepare } from "./prepared.js";
import type { Session } from "./session.js";
import { enterDomain, requireCallbackDomains } from "./start.js";
import { makeStrict } from "./strict.js";

/** Where evaluating the constraints errs by this many tolerances, nobody could confirm an optimum. */
const UNCHECKABLE = 10;

export class Search {
  readonly prepared: Prepared;
  private readonly form: Form;
  private readonly stages: Stage[];
  private best: Answer | undefined;
  /** In the terms of the original form. */
  private start: Start;

  /** Throws where the first stage does not fit in memory. */
  constructor(
    private readonly standard: Standardized,
    private readonly given: Start | undefined,
    private readonly session: Session,
  ) {
    const { form } = standard;
    this.form = form;
    requireMemory(refereeBytes(form));
    const samples = [new Float64Array(form.variables), ...(given ? [given.x] : [])];
    this.prepared = prepare(form, session.options.presolve ?? true, { samples });
    const stages = chooseStages(this.prepared.form, session.options);
    requireMemory(stages[0].bytes);
    this.stages = stages.filter(({ bytes }) => bytes <= MEMORY_LIMIT);
    this.start = given ?? { x: new Float64Array(form.variables) };
  }

  /** `inspect` sees the first x, once that is inside the domain. */
  *run(inspect: (x: Float64Array) => void): Events<Outcome> {
    const { form, session } = this;
    const x = yield* enterDomain(form, this.start.x, session);
    if (!x) return { kind: session.limit() ?? "no-domain", answer: this.answer() };
    requireCallbackDomains(form, x, this.given !== undefined);
    inspect(x);
    this.start = { x, warm: this.start.warm && { ...this.start.warm, x } };
    const inquiry = new Inquiry(this.standard, this.prepared.referee, x, session);
    try {
      const outcome = yield* this.runStages(inquiry);
      const isSolved = outcome.kind === "optimal" || outcome.kind === "inaccurate" || outcome.kind === "uncheckable";
      if (!isSolved || !session.options.strictlyFeasible) return outcome;
      return yield* makeStrict(outcome, { form, prepared: this.prepared, inquiry, session });
    } catch (error) {
      if (!(error instanceof NotConvex)) throw error;
      return { kind: "not-convex", path: error.path, answer: this.answer() };
    }
  }

  private *runStages(inquiry: Inquiry): Events<Outcome> {
    const { prepared, session } = this;
    let [ending, hasInquired]: [Ending, boolean] = ["no-progress", false];
    let start = this.reducedStart();
    for (const stage of this.stages) {
      if (session.limit()) break;
      if (stage.rescues && this.best && isWithin(this.best, stage.rescues.above * session.tolerance)) continue;
      const warm = stage.rescues?.resumes && this.best && this.isNear() && prepared.reduce(this.best.solution);
      const result = yield* attempt(prepared, stage, warm ? { x: warm.x, warm } : start, session);
      // Multipliers from far away can stall a method, so later stages start from x alone.
      start = { x: start.x };
      const { best } = result;
      if (result.ending === "optimal" && best && (yield* this.isCredible(best, inquiry)))
        return { kind: best.rounding > UNCHECKABLE * session.tolerance ? "uncheckable" : "optimal", answer: best };
      this.best = better(this.best, best);
      if (session.limit()) break;
      if (stage.isTentative && stage !== this.stages.at(-1)) continue;
      if (!stage.rescues && (result.ending === "diverged" || result.ending === "no-interior")) ending = result.ending;
      if (hasInquired || (this.isNear() && !this.answer().isRemote)) continue;
      hasInquired = true;
      const proof = yield* inquiry.prove(this.best, prepared.restoreX(result.last));
      if (proof) return { kind: "proved", proof, answer: { ...this.judge(proof.solution), stage } };
    }
    return yield* this.unsolved(ending, inquiry);
  }

  private *unsolved(ending: Ending, inquiry: Inquiry): Events<Outcome> {
    const answer = this.answer();
    const isCredible = this.isNear() && (yield* this.isCredible(answer, inquiry));
    const limit = this.session.limit();
    if (limit) return { kind: limit, answer };
    if (this.isNear() && !isCredible) return { kind: "remote", answer };
    return { kind: isCredible ? "inaccurate" : "stalled", ending, clues: inquiry.clues, answer };
  }

  /** Small errors at a remote x mean what they seem to only where the problem has an interior. */
  private *isCredible(answer: Answer, inquiry: Inquiry): Events<boolean> {
    return !answer.isRemote || (yield* inquiry.interiorPoint()) !== undefined;
  }

  private isNear(): boolean {
    return this.best !== undefined && isWithin(this.best, this.session.nearTolerance);
  }

  private reducedStart(): Start {
    const { x, warm } = this.start;
    if (!warm && x.every((value) => value === 0)) return { x: new Float64Array(this.prepared.form.variables) };
    const reduced = this.prepared.reduce(warm ?? withoutMultipliers(this.form, x));
    return { x: reduced.x, warm: warm && reduced };
  }

  /** The best answer, or the start where no method has made one. */
  private answer(): Answer {
    return this.best ?? this.judge(this.start.warm ?? withoutMultipliers(this.form, this.start.x));
  }

  private judge(solution: Answer["solution"]): Answer {
    return { ...this.prepared.referee.judge(solution, false), solution, stage: this.stages[0] };
  }
}
