// Runs the stages in turn until one of them, or an inquiry into why it failed, settles the problem.
import { namedMethod, PRIMAL_DUAL, WORTH_RESCUE } from "../methods/choice.js";
import type { Ending, Stage } from "../methods/method.js";
import { type Form, type Solution, withoutMultipliers } from "../problem/form.js";
import type { Checkpoint } from "../problem/result.js";
import type { Standardized } from "../problem/standardize.js";
import { NotConvex } from "../program/curvature.js";
import { type Referee, refereeBytes } from "../verdict/referee.js";
import { TwoUnitReferee } from "../verdict/two-units.js";
import { MEMORY_LIMIT, requireMemory } from "../wasm/workspace.js";
import { type Answer, better, isDisputed, isSettled, isWithin, rulesOutCertificates } from "./answer.js";
import { type Attempt, attempt, type Events, type Start } from "./attempt.js";
import { checkpointOf, resumption } from "./checkpoint.js";
import { type Asked, examinerOf, type UsersExaminer } from "./examiner.js";
import { Inquiry } from "./inquiry/index.js";
import type { Outcome } from "./outcome.js";
import { FACIAL_PLAN, FITTED_PLAN, type Plan, Planner } from "./plans.js";
import type { Prepared } from "./prepared.js";
import type { Session, Stepping } from "./session.js";
import { enterDomain, requireCallbackDomains } from "./start.js";
import { makeStrict } from "./strict.js";

/** The user's start. */
export interface Given extends Start {
  checkpoint?: Checkpoint;
}

/** What a model says of its problem. */
export interface Manner {
  /** The side that holds its variables. The other is then only their proof. */
  asked?: Asked;
  /** Only the first plan is worth its time. */
  isBrief?: boolean;
}

/** An answer, and what it came from. */
interface Found {
  answer: Answer;
  prepared: Prepared;
  stage: Stage;
}

export class Search {
  private readonly form: Form;
  private readonly referee: Referee;
  private readonly examiner: UsersExaminer;
  private readonly planner: Planner;
  private readonly origin: Float64Array;
  private firstPlan: Plan | undefined;
  private inquiry: Inquiry | undefined;
  private best: Found | undefined;
  private ending: Ending = "no-progress";
  private checkpoint: Checkpoint | undefined;

  constructor(
    private readonly standard: Standardized,
    private readonly given: Given | undefined,
    private readonly session: Session,
    private readonly manner: Manner,
  ) {
    const { form } = standard;
    this.form = form;
    this.referee = new TwoUnitReferee(form);
    requireMemory(refereeBytes(this.referee.form));
    this.examiner = examinerOf(form, this.referee, manner.asked);
    const zero = new Float64Array(form.variables);
    this.checkpoint = given?.checkpoint;
    this.origin = this.checkpoint?.origin ?? given?.x ?? zero;
    const isWarm = given?.warm !== undefined && !this.checkpoint;
    this.planner = new Planner(form, session.options, given ? [zero, this.origin] : [zero], isWarm);
  }

  /** Makes the first plan, unless a limit comes first. Throws where its first stage does not fit in memory. */
  *plan(): Stepping<void> {
    const { session, planner, checkpoint } = this;
    if (checkpoint) this.firstPlan ??= yield* session.pace(planner.next(checkpoint.plan));
    this.firstPlan ??= yield* session.pace(planner.next(0));
    if (this.firstPlan?.index === 0) requireMemory(this.firstPlan.stages[0].bytes);
  }

  /** `inspect` sees the first x, once that is inside the domain. */
  *run(inspect: (x: Float64Array) => void): Events<Outcome> {
    try {
      const outcome = (yield* this.runPlans(inspect)) ?? (yield* this.unsolved());
      const { form, inquiry, best, referee, examiner, session } = this;
      const isSolved = outcome.kind === "optimal" || outcome.kind === "inaccurate" || outcome.kind === "uncheckable";
      if (!isSolved || !session.options.strictlyFeasible || !inquiry || !best) return outcome;
      return yield* makeStrict(outcome, { ...best, form, referee, examiner, inquiry, session });
    } catch (error) {
      if (!(error instanceof NotConvex)) throw error;
      return { kind: "not-convex", path: error.path, answer: this.answer() };
    }
  }

  private *runPlans(inspect: (x: Float64Array) => void): Events<Outcome | undefined> {
    yield* this.plan();
    for (let plan = this.firstPlan; plan; plan = yield* this.planAfter(plan)) {
      const start = yield* this.startOf(plan);
      if (!start) continue;
      this.inquiry ??= this.begin(plan.prepared.restoreX(start.x), inspect);
      const outcome = yield* this.runStages(plan, start, this.inquiry);
      if (outcome && plan.index === 0 && this.isDisputed(outcome))
        return yield* this.secondOpinion(outcome, this.inquiry);
      if (outcome || this.manner.isBrief) return outcome;
    }
    return undefined;
  }

  private isDisputed({ kind, answer }: Outcome): boolean {
    const isSolved = kind === "optimal" || kind === "uncheckable";
    return isSolved && this.session.options.presolve !== false && isDisputed(answer, this.session.tolerance);
  }

  /** Solves again in the fitted units. The first outcome stands where that finds nothing, as on decaying data. */
  private *secondOpinion(first: Outcome, inquiry: Inquiry): Events<Outcome | undefined> {
    const { session, best } = this;
    const plan = yield* session.pace(this.planner.next(FITTED_PLAN));
    const start = plan?.index === FITTED_PLAN ? yield* this.startOf(plan) : undefined;
    const second = plan && start && (yield* this.runStages(plan, start, inquiry));
    if (second || session.limit()) return second;
    this.best = best;
    return first;
  }

  private *planAfter({ index }: Plan): Stepping<Plan | undefined> {
    const { session, best } = this;
    if ((index >= FACIAL_PLAN && this.isRefuted()) || session.limit()) return undefined;
    const stepsToNear = this.lacksLittle(WORTH_RESCUE) ? session.newtonSteps : undefined;
    return yield* session.pace(this.planner.next(index + 1, best?.answer.solution, stepsToNear));
  }

  private begin(x: Float64Array, inspect: (x: Float64Array) => void): Inquiry {
    requireCallbackDomains(this.form, x, this.given !== undefined);
    inspect(x);
    this.referee.startAt(this.given?.checkpoint?.origin ?? x);
    return new Inquiry(this.standard, this.referee, x, this.session);
  }

  /** The user's start in the plan's terms, inside the domain. Multipliers from far away can stall, so they get one try. */
  private *startOf(plan: Plan): Stepping<Start | undefined> {
    const { given, form } = this;
    const { prepared } = plan;
    const warm = plan === this.firstPlan ? given?.warm : undefined;
    const reduced = given && prepared.reduce(warm ?? withoutMultipliers(form, given.x));
    const x = yield* enterDomain(prepared.form, reduced?.x ?? new Float64Array(prepared.form.variables), this.session);
    return x && { x, warm: warm && reduced && { ...reduced, x } };
  }

  private *runStages(plan: Plan, first: Start, inquiry: Inquiry): Events<Outcome | undefined> {
    const { session, examiner } = this;
    const { prepared } = plan;
    const { stages, start } = resumption(this.given?.checkpoint, plan) ?? { stages: plan.stages, start: first };
    const fitting = stages.filter(({ bytes }) => bytes <= MEMORY_LIMIT);
    for (const stage of fitting) {
      if (session.limit()) break;
      const isHopeless = prepared === this.firstPlan?.prepared && this.isRefuted();
      if (stage.rescues && (this.lacksLittle(stage.rescues.above) || isHopeless)) continue;
      const own = stage === fitting[0] ? start : { x: first.x };
      const warm = !own.resumed && stage.rescues?.resumes && this.isNear() && prepared.reduce(this.answer().solution);
      const result = yield* attempt(prepared, stage, warm ? { x: warm.x, warm } : own, examiner, session);
      if (result.state)
        this.checkpoint = checkpointOf(result.state, { plan, stage, form: this.form, origin: this.origin });
      const found = result.best && { answer: result.best, prepared, stage };
      if (found) this.consider(found);
      if (stage.isTentative && stage !== fitting.at(-1) && result.ending !== "optimal") continue;
      if (plan.index === 0 && (result.ending === "diverged" || result.ending === "no-interior"))
        this.ending = result.ending;
      const outcome = yield* this.conclude(result, plan, stage, inquiry);
      if (outcome?.kind === "optimal") this.best = found;
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** Between two answers that are nearly optimal, one that nobody could check gives way. */
  private consider(found: Found): void {
    const { tolerance, nearTolerance } = this.session;
    if (this.isNear() && !this.examiner.isCheckable(found.answer, tolerance)) return;
    if (better(this.best?.answer, found.answer, nearTolerance) === found.answer) this.best = found;
  }

  /** Undefined where the attempt leaves the problem open. */
  private *conclude(result: Attempt, plan: Plan, stage: Stage, inquiry: Inquiry): Events<Outcome | undefined> {
    const { session, examiner } = this;
    const { tolerance, nearTolerance } = session;
    if (result.ending === session.limit()) return undefined;
    const answer = result.ending === "optimal" ? (result.best as Answer) : this.best?.answer;
    const isNear = answer !== undefined && isWithin(answer, nearTolerance);
    const isCredible = isNear && (yield* this.isCredible(answer));
    if (!isNear || !rulesOutCertificates(answer, tolerance) || (!isCredible && !isSettled(answer))) {
      // Later plans expect a far larger x than a certificate is asked to rule out, so their multipliers mislead.
      const guess = plan.index === 0 || result.ending === "optimal" ? result.guess : undefined;
      const proof = yield* inquiry.prove({ ...result, guess });
      if (proof) return { kind: "proved", proof, answer: { ...this.measured(proof.solution), stage } };
      if (session.interruption()) return undefined;
      // That settles a model whose dual this is.
      if (inquiry.clues.ray && this.manner.asked === "multipliers")
        return { kind: "stalled", ending: this.ending, clues: inquiry.clues, answer: this.answer() };
    }
    if (!isCredible || result.ending !== "optimal") return undefined;
    if (examiner.isCheckable(answer, tolerance)) return { kind: "optimal", answer };
    // After facial reduction a large x may be only the work of the way back.
    return plan.index === 0 ? { kind: "uncheckable", answer } : undefined;
  }

  private *unsolved(): Events<Outcome> {
    const { session, inquiry, ending, checkpoint } = this;
    const answer = this.answer();
    const isCredible = this.isNear() && (yield* this.isCredible(answer));
    const limit = session.limit();
    if (limit) return { kind: limit, answer, checkpoint };
    if (!inquiry) return { kind: "no-domain", answer };
    if (this.isNear() && !isCredible) return { kind: "doubtful", clues: inquiry.clues, answer };
    if (isWithin(answer, session.tolerance)) return { kind: "uncheckable", answer };
    return { kind: isCredible ? "inaccurate" : "stalled", ending, clues: inquiry.clues, answer };
  }

  private *isCredible(answer: Answer): Stepping<boolean> {
    if (this.examiner.mayHideMargin(answer, this.session.tolerance)) return false;
    return this.inquiry !== undefined && (yield* this.inquiry.confirm(answer));
  }

  /** Whether the best answer is within that many tolerances, and yet not within one: then it has failed for digits. */
  private lacksLittle(tolerances: number): boolean {
    const { best, session } = this;
    return (
      best !== undefined &&
      isWithin(best.answer, tolerances * session.tolerance) &&
      !isWithin(best.answer, session.tolerance)
    );
  }

  /** No other method or scaling can mend an accurate answer that does not hold on its face. */
  private isRefuted(): boolean {
    const { best, inquiry, session } = this;
    const isAccurate = best !== undefined && isWithin(best.answer, WORTH_RESCUE * session.tolerance);
    return isAccurate && inquiry?.clues.optimumOnFace !== undefined;
  }

  private isNear(): boolean {
    return this.best !== undefined && isWithin(this.best.answer, this.session.nearTolerance);
  }

  /** The best answer, or the start where no method has made one. */
  private answer(): Answer {
    const { best, given, form } = this;
    return best?.answer ?? this.measured(given?.warm ?? withoutMultipliers(form, given?.x ?? this.origin));
  }

  private measured(solution: Solution): Answer {
    const stage = this.firstPlan?.stages[0] ?? namedMethod(this.session.options) ?? PRIMAL_DUAL;
    return { ...this.referee.judge(solution, "errors"), solution, stage };
  }
}
