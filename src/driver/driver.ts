// Runs the stages in turn until one of them, or a search for a certificate, settles the problem.

import { type Form, isLinearSdp, type Solution, withoutMultipliers } from "../form/form.js";
import type { Checkpoint } from "../input/result.js";
import type { Standardized } from "../input/standardize.js";
import { MEMORY_LIMIT, requireMemory } from "../memory.js";
import { type chooseStages, namedMethod, PRIMAL_DUAL, WORTH_RESCUE } from "../methods/choice.js";
import type { MethodEnding, Stage } from "../methods/method.js";
import { NotConvex } from "../oracle/curvature.js";
import { TwoUnitVerifier } from "../verdict/two-units.js";
import { type Verifier, verifierBytes } from "../verdict/verifier.js";
import { type Answer, better, isDisputed, isSettled, isWithin, rulesOutCertificates } from "./answer.js";
import { CertificateSearch } from "./certificates/index.js";
import { checkpointOf, resumption } from "./checkpoint.js";
import type { Outcome } from "./outcome.js";
import { FACIAL_PLAN, FITTED_PLAN, type Plan, Planner } from "./plans.js";
import type { Precedent } from "./precedent.js";
import type { Prepared } from "./prepared.js";
import type { Session, Stepping } from "./session.js";
import { type Events, runStage, type StageResult, type Start } from "./stage.js";
import { enterDomain, requireCallbackDomains } from "./start.js";
import type { Strictness } from "./strict.js";
import { makeStrict, meetStrictness } from "./strict.js";
import { type Asked, terminationOf, type UsersTermination } from "./termination.js";

/** The user's start. */
export interface Given extends Start {
  checkpoint?: Checkpoint;
}

/** What a model or a benchmark says of its problem. */
export interface SolveHints {
  /** The side that holds its variables. The other is then only their proof. */
  asked?: Asked;
  /** Only the first plan is worth its time. */
  isBrief?: boolean;
  strict?: Strictness | undefined;
  precedent?: Precedent | undefined;
  /** In the place of the usual choice. */
  choose?: typeof chooseStages | undefined;
}

/** An answer, and what it came from. */
interface Found {
  answer: Answer;
  prepared: Prepared;
  stage: Stage;
}

export class Driver {
  private readonly form: Form;
  private readonly verifier: Verifier;
  private readonly termination: UsersTermination;
  private readonly planner: Planner;
  private readonly origin: Float64Array;
  private firstPlan: Plan | undefined;
  private certificates: CertificateSearch | undefined;
  private best: Found | undefined;
  private ending: MethodEnding = "no-progress";
  private checkpoint: Checkpoint | undefined;

  constructor(
    private readonly standard: Standardized,
    private readonly given: Given | undefined,
    private readonly session: Session,
    private readonly hints: SolveHints,
  ) {
    const { form } = standard;
    this.form = form;
    this.verifier = new TwoUnitVerifier(form);
    // The verdict on a linear SDP can do with factors, but a proof of strict feasibility needs full blocks.
    if (!isLinearSdp(form) || session.options.strictlyFeasible || hints.strict)
      requireMemory(verifierBytes(this.verifier.form));
    this.termination = terminationOf(form, this.verifier, hints.asked);
    const zero = new Float64Array(form.variables);
    this.checkpoint = given?.checkpoint;
    this.origin = this.checkpoint?.origin ?? given?.x ?? zero;
    const isWarm = given?.warm !== undefined && !this.checkpoint;
    this.planner = new Planner(
      form,
      session.options,
      given ? [zero, this.origin] : [zero],
      isWarm,
      hints.choose,
      hints.precedent,
    );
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
      const { form, certificates, best, verifier, termination, session } = this;
      const isSolved = outcome.kind === "optimal" || outcome.kind === "inaccurate" || outcome.kind === "uncheckable";
      if (!isSolved || !certificates || !best) return outcome;
      const context = { ...best, form, verifier, termination, certificates, session };
      if (this.hints.strict) return yield* meetStrictness(outcome, context, this.hints.strict);
      return session.options.strictlyFeasible ? yield* makeStrict(outcome, context) : outcome;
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
      this.certificates ??= this.begin(plan.prepared.restoreX(start.x), inspect);
      const outcome = yield* this.runStages(plan, start, this.certificates);
      if (outcome && plan.index === 0 && this.isDisputed(outcome))
        return yield* this.solveInFittedUnits(outcome, this.certificates);
      if (outcome || this.hints.isBrief) return outcome;
    }
    return undefined;
  }

  private isDisputed({ kind, answer }: Outcome): boolean {
    const isSolved = kind === "optimal" || kind === "uncheckable";
    return isSolved && this.session.options.presolve !== false && isDisputed(answer, this.session.tolerance);
  }

  /** Solves again in the fitted units. The first outcome stands where that finds nothing, as on decaying data. */
  private *solveInFittedUnits(first: Outcome, certificates: CertificateSearch): Events<Outcome | undefined> {
    const { session, best } = this;
    const plan = yield* session.pace(this.planner.next(FITTED_PLAN));
    const start = plan?.index === FITTED_PLAN ? yield* this.startOf(plan) : undefined;
    const second = plan && start && (yield* this.runStages(plan, start, certificates));
    if (second || session.limit()) return second;
    this.best = best;
    return first;
  }

  private *planAfter({ index }: Plan): Stepping<Plan | undefined> {
    const { session, best } = this;
    const isLast = index >= FITTED_PLAN && this.certificates?.clues.isTooLarge;
    if (isLast || (index >= FACIAL_PLAN && this.isRefuted()) || session.limit()) return undefined;
    const stepsToNear = this.lacksLittle(WORTH_RESCUE) ? session.newtonSteps : undefined;
    return yield* session.pace(this.planner.next(index + 1, best?.answer.solution, stepsToNear));
  }

  private begin(x: Float64Array, inspect: (x: Float64Array) => void): CertificateSearch {
    requireCallbackDomains(this.form, x, this.given !== undefined);
    inspect(x);
    this.verifier.startAt(this.given?.checkpoint?.origin ?? x);
    return new CertificateSearch(this.standard, this.verifier, x, this.session);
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

  private *runStages(plan: Plan, first: Start, certificates: CertificateSearch): Events<Outcome | undefined> {
    const { session, termination } = this;
    const { prepared } = plan;
    const { stages, start } = resumption(this.given?.checkpoint, plan) ?? { stages: plan.stages, start: first };
    const fitting = stages.filter(({ bytes }) => bytes <= MEMORY_LIMIT);
    for (const stage of fitting) {
      if (session.limit()) break;
      const isHopeless = prepared === this.firstPlan?.prepared && this.isRefuted();
      if (stage.rescues && (this.lacksLittle(stage.rescues.above) || isHopeless)) continue;
      const own = stage === fitting[0] ? start : { x: first.x };
      const warm = !own.resumed && stage.rescues?.resumes && this.isNear() && prepared.reduce(this.answer().solution);
      const certify = (guess: Solution): Stepping<boolean> => certificates.certify(guess);
      const result = yield* runStage(prepared, stage, warm ? { x: warm.x, warm } : own, termination, session, certify);
      if (result.state)
        this.checkpoint = checkpointOf(result.state, { plan, stage, form: this.form, origin: this.origin });
      const found = result.best && { answer: result.best, prepared, stage };
      if (found) this.consider(found);
      if (stage.isTentative && stage !== fitting.at(-1) && result.ending !== "optimal") continue;
      if (plan.index === 0 && (result.ending === "diverged" || result.ending === "no-interior"))
        this.ending = result.ending;
      const outcome = yield* this.conclude(result, plan, stage, certificates);
      if (outcome?.kind === "optimal") this.best = found;
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** An answer that cannot be checked never replaces one that is nearly optimal. */
  private consider(found: Found): void {
    const { tolerance, nearTolerance } = this.session;
    if (this.isNear() && !this.termination.isCheckable(found.answer, tolerance)) return;
    if (better(this.best?.answer, found.answer, nearTolerance) === found.answer) this.best = found;
  }

  /** Undefined where the stage leaves the problem open. */
  private *conclude(
    result: StageResult,
    plan: Plan,
    stage: Stage,
    certificates: CertificateSearch,
  ): Events<Outcome | undefined> {
    const { session, termination } = this;
    const { tolerance, nearTolerance } = session;
    if (result.ending === session.limit()) return undefined;
    const answer = result.ending === "optimal" ? (result.best as Answer) : this.best?.answer;
    const isNear = answer !== undefined && isWithin(answer, nearTolerance);
    const isCredible = isNear && (yield* this.isCredible(answer));
    if (!isNear || !rulesOutCertificates(answer, tolerance) || (!isCredible && !isSettled(answer))) {
      // Later plans expect a far larger x than a certificate is asked to rule out, so their multipliers mislead.
      const guess = plan.index === 0 || result.ending === "optimal" ? result.guess : undefined;
      const proof = yield* certificates.prove({ ...result, guess });
      if (proof) return { kind: "proved", proof, answer: { ...this.measured(proof.solution), stage } };
      if (session.interruption()) return undefined;
      // That settles a model whose dual this is.
      if (certificates.clues.ray && this.hints.asked === "multipliers")
        return { kind: "stalled", ending: this.ending, clues: certificates.clues, answer: this.answer() };
    }
    if (!isCredible || result.ending !== "optimal") return undefined;
    if (termination.isCheckable(answer, tolerance)) return { kind: "optimal", answer };
    // After facial reduction a large x may be only the work of the way back.
    return plan.index === 0 ? { kind: "uncheckable", answer } : undefined;
  }

  private *unsolved(): Events<Outcome> {
    const { session, certificates, ending, checkpoint } = this;
    const answer = this.answer();
    const isCredible = this.isNear() && (yield* this.isCredible(answer));
    const limit = session.limit();
    if (limit) return { kind: limit, answer, checkpoint };
    if (!certificates) return { kind: "no-domain", answer };
    const { clues } = certificates;
    if (this.isNear() && !isCredible) {
      const onFace = clues.solutionOnFace && { ...this.measured(clues.solutionOnFace), stage: answer.stage };
      return { kind: "doubtful", clues, answer, onFace };
    }
    if (isWithin(answer, session.tolerance)) return { kind: "uncheckable", answer };
    return { kind: isCredible ? "inaccurate" : "stalled", ending, clues, answer };
  }

  private *isCredible(answer: Answer): Stepping<boolean> {
    if (this.termination.mayHideMargin(answer, this.session.tolerance)) return false;
    return this.certificates !== undefined && (yield* this.certificates.confirm(answer));
  }

  /**
   * Whether the best answer is within that many tolerances, and yet not within one: then only its accuracy is lacking.
   */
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
    const { best, certificates, session } = this;
    const isAccurate = best !== undefined && isWithin(best.answer, WORTH_RESCUE * session.tolerance);
    return isAccurate && certificates?.clues.optimumOnFace !== undefined;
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
    return { ...this.verifier.judge(solution, "errors"), solution, stage };
  }
}
