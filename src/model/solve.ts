// Solves a model: by its own side, and where that settles nothing in the model's terms, by the other.

import type { SolveHints } from "../driver/driver.js";
import type { Precedent } from "../driver/precedent.js";
import { run } from "../driver/run.js";
import { findStrictPoint } from "../driver/strict-point.js";
import { SemidefError } from "../error.js";
import type { MatrixFormat } from "../input/multipliers.js";
import type { Options } from "../input/options.js";
import type { Multiplier, Result, ResultMatrix, Run } from "../input/result.js";
import { chooseStagesAfterUpdate } from "../methods/choice.js";
import { factorOf } from "../wasm/factored.js";
import type { Program } from "./compile/program.js";
import { asksForPoint, withoutObjective } from "./compile/program.js";
import { compileSide, isFarCostlier, otherSide, type Side } from "./compile/sides.js";
import { domainMargin, explicableMargin, withDomains, withoutIdleCones } from "./domains.js";
import type { Point } from "./linear/values.js";
import { asStalled, inOwnTerms, isSolved } from "./own-terms.js";
import { type Answer, answerOf, type Translation, translateProgress } from "./solution.js";
import { conditionOf, hasStrictBlocks, holdsExactly, holdsStrictly } from "./strict.js";

type Work<T> = Generator<unknown, T, void>;

function noStrictPoint(steps: number): string {
  const proof =
    steps > 1
      ? `it takes ${steps} steps of facial reduction to show, and the multipliers are the first`
      : "the multipliers are the proof";
  return `No point satisfies the constraints with the strict ones strict; ${proof}.`;
}

const UNDECIDED =
  "the closed inequalities hold to the tolerance, but whether the strict ones can hold as well is a matter of errors that small. Use preceq or succeq, with a margin.";
const OUTSIDE_DOMAINS = "No point satisfies the constraints within the domains of the terms.";
const DOMAINS_UNDECIDED =
  "the argument of a logarithm or a negative power is as near zero as the constraints are to holding. Bound it from below.";
const UNBOUNDED_IF_STRICT =
  "The model is unbounded if any point satisfies its strict inequalities, but none was found.";

const isInconclusive = ({ status }: Answer): boolean =>
  status === "stalled" || status === "inaccurate" || status === "infeasible-or-unbounded";

/** The solves of one model, which share its limits. */
class Solves {
  readonly spent = { iterations: 0, newtonSteps: 0 };
  private readonly runs: { run: Run; isOtherSide: boolean }[] = [];
  /** A point that satisfies the strict inequalities, once one is known. */
  private inside: Point | undefined;

  constructor(
    private readonly translation: Translation,
    private readonly options: Options,
    private readonly started: number,
  ) {}

  private get format(): MatrixFormat {
    return this.options?.factored === true ? "found" : "dense";
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** The runs of all the solves, of which only one of `final` is the answer. */
  runsWith(final: Result<ResultMatrix>): Run[] {
    return this.runs.map(({ run, isOtherSide }) => ({
      ...run,
      preparation: isOtherSide ? `other side, ${run.preparation}` : run.preparation,
      isAnswer: run.isAnswer && final.runs?.includes(run) === true,
    }));
  }

  private count({ iterations, newtonSteps, runs = [] }: Result<ResultMatrix>, isOtherSide: boolean): void {
    this.spent.iterations += iterations;
    this.spent.newtonSteps += newtonSteps;
    for (const run of runs) this.runs.push({ run, isOtherSide });
  }

  /** One brief solve from the last optimum of the family. Undefined where the model is better solved afresh. */
  *warmStarted(program: Program, side: Side, { answer, precedent }: WarmStart): Work<Answer | undefined> {
    const start = answer && (side.compiled.place(answer.point, answer.multipliers) as Result<ResultMatrix>);
    const found = yield* this.onSide(
      program,
      side,
      { precedent, choose: chooseStagesAfterUpdate, isBrief: true },
      start,
    );
    if (!isInconclusive(found)) return found;
    delete precedent.last;
    return undefined;
  }

  *closed(program: Program, side: Side, warmStart?: WarmStart): Work<Answer> {
    const warm = warmStart && (yield* this.warmStarted(program, side, warmStart));
    return warm ?? (yield* this.onEitherSide(program, side));
  }

  /** Strict inequalities have the same optimum as the closed ones, if any point satisfies them. */
  *withStrictBlocks(program: Program, side: Side, warmStart?: WarmStart): Work<Answer> {
    const found = yield* this.strictPoint(program, warmStart?.inside);
    if (found.status === "optimal") this.inside = found.point;
    else if (found.status !== "stalled") return asOfSide(found, side);
    if (warmStart) warmStart.inside = this.inside;
    if (this.inside && asksForPoint(program) && !this.options.strictlyFeasible) {
      const objective = program.objective[0]?.weight ?? 0;
      return asOfSide({ ...found, result: { ...found.result, objective, dualObjective: objective } }, side);
    }
    const answer = yield* this.closed(program, side, warmStart);
    if (this.inside) return answer;
    if (answer.status === "unbounded")
      return { ...answer, status: "infeasible-or-unbounded", message: UNBOUNDED_IF_STRICT };
    return isSolved(answer) && !holdsExactly(program, answer.point) ? asStalled(answer, UNDECIDED) : answer;
  }

  /** "optimal" with a point that satisfies the strict inequalities, or "infeasible". */
  private *strictPoint(program: Program, known: Point | undefined): Work<Answer> {
    const constraints = withoutObjective(program);
    const side = compileSide(constraints, false);
    // In the dual a cone variable is a multiplier, and with no objective ends well inside its cone.
    const closed = { ...constraints, blocks: constraints.blocks.map((block) => ({ ...block, isStrict: false })) };
    const ofDual = isFarCostlier(closed, side) ? yield* this.onSide(closed, compileSide(closed, true)) : undefined;
    if (ofDual?.status === "infeasible") return ofDual;
    const guess = ofDual?.point ?? known;
    const { result, steps } = yield* findStrictPoint(side.compiled.problem, this.optionsFor(side), {
      isStrict: program.blocks.filter(({ curve }) => !curve).map(({ isStrict }) => isStrict === true),
      condition: conditionOf(constraints),
      guess: guess && side.compiled.place(guess).x,
      format: this.format,
      started: this.started,
    });
    this.count(result, false);
    const answer = inOwnTerms(constraints, answerOf(side, result), this.options.tolerance);
    return answer.status === "infeasible" ? { ...answer, message: noStrictPoint(steps) } : answer;
  }

  /** Where a violation could explain why the answer is inside the domains, states them as constraints. */
  *withinDomains(program: Program, side: Side, answer: Answer): Work<Answer> {
    if (answer.status !== "stalled" && !isSolved(answer)) return answer;
    const margin = domainMargin(program, answer.point);
    if (isSolved(answer) && (margin === Infinity || margin > explicableMargin(program, side, answer.result.errors)))
      return answer;
    const stated = withDomains(program);
    if (stated === program) return answer;
    const found = yield* this.strictPoint(withoutIdleCones(stated), answer.point);
    if (found.status === "infeasible") return { ...asOfSide(found, side), message: OUTSIDE_DOMAINS };
    if (found.status !== "optimal") return isSolved(answer) ? asStalled(answer, DOMAINS_UNDECIDED) : answer;
    if (margin > 0) return answer;
    this.inside = found.point;
    const moved = yield* this.onSide(stated, compileSide(stated, false));
    return isSolved(moved) ? asOfSide(moved, side) : answer;
  }

  /** The answer of `side`, or where that is inconclusive, the better of it and the other side's. */
  *onEitherSide(program: Program, side: Side): Work<Answer> {
    const first = yield* this.onSide(program, side);
    const second = isInconclusive(first) ? yield* this.onOtherSide(program, side) : undefined;
    return second ? betterAnswer(first, second, side) : first;
  }

  private *onOtherSide(program: Program, side: Side): Work<Answer | undefined> {
    try {
      // A proof of feasibility is about the variables of the one problem.
      if (this.options.strictlyFeasible) return undefined;
      // Only the primal can move its answer to where the strict inequalities hold.
      const other = side.isDualized && this.inside ? compileSide(program, false) : otherSide(program, side);
      return other && (yield* this.onSide(program, other));
    } catch (error) {
      if (error instanceof SemidefError && error.code === "too-large") return undefined;
      throw error;
    }
  }

  /** One side's answer, as it counts for the model. */
  private *onSide(program: Program, side: Side, hints: SolveHints = {}, start?: Result<ResultMatrix>): Work<Answer> {
    const isBrief = !this.options.strictlyFeasible && isFarCostlier(program, side);
    const { problem, recover, place } = side.compiled;
    const holds = (x: Float64Array): boolean => holdsStrictly(program, recover(x, [], 1).point);
    const strict =
      !side.isDualized && hasStrictBlocks(program) ? { holds, inside: this.inside && place(this.inside).x } : undefined;
    const asked = side.isDualized ? "multipliers" : "x";
    const { result, ray } = yield* run(problem, this.optionsFor(side, start), {
      asked,
      isBrief,
      strict,
      format: this.format,
      started: this.started,
      ...hints,
    });
    this.count(result, side.isDualized !== this.translation.side.isDualized);
    const answer = answerOf(side, result, side.isDualized ? ray : undefined);
    if (answer.status === "infeasible-or-unbounded") return yield* this.decide(program, answer);
    return inOwnTerms(program, answer, this.options.tolerance);
  }

  /** A model whose dual is infeasible is unbounded if it has any feasible point. A solve with no objective tells. */
  private *decide(program: Program, undecided: Answer): Work<Answer> {
    if (program.objective.length === 0) return undecided;
    const constraints = withoutObjective(program);
    const found = yield* this.onEitherSide(constraints, compileSide(constraints, true));
    if (found.status === "infeasible") return { ...found, result: undecided.result };
    if (found.status === "optimal")
      return {
        ...undecided,
        status: "unbounded",
        message: "The objective improves without bound; a constraint may be missing.",
      };
    const message = `The model is infeasible or unbounded; the search for a feasible point ended as "${found.status}".`;
    return { ...undecided, message };
  }

  /** A start and the progress are in the terms of the model's own problem, so only its solve has them. */
  private optionsFor(side: Side, warm?: Result<ResultMatrix>): Options {
    const { translation, options } = this;
    // The solver says what is wrong with options that are no object.
    if (typeof options !== "object" || options === null) return options;
    const { start: _, onProgress: __, ...common } = options;
    const rest = side === translation.side ? translateProgress(translation, options) : common;
    if (this.spent.iterations === 0) return warm ? { ...rest, start: warm } : rest;
    const { iterationLimit } = options;
    return {
      ...rest,
      ...(warm && { start: warm }),
      iterationLimit: iterationLimit && Math.max(1, iterationLimit - this.spent.iterations),
    };
  }
}

/** Of an inconclusive answer from `side`, and a second one from the other side. */
function betterAnswer(first: Answer, second: Answer, side: Side): Answer {
  const { status, message } = second;
  if (status === "stalled" || status === "infeasible-or-unbounded") return first;
  if (status === "optimal" || (status === "inaccurate" && first.status === "stalled"))
    return { ...second, result: restated(second, side) };
  if (status === "infeasible" || status === "unbounded") return { ...second, result: first.result };
  if (first.status !== "stalled" || status === "inaccurate") return first;
  // The second solve was cut short, which is the reason to report.
  return { ...first, status, message, result: { ...first.result, status } };
}

/** The other side's result, with its point and multipliers as those of `side`'s problem. */
function restated({ side: solved, result, point, multipliers }: Answer, side: Side): Result<ResultMatrix> {
  const placed = { ...result, ...side.compiled.place(point, multipliers) };
  if (solved.isDualized === side.isDualized) return placed;
  const { feasibility, stationarity } = result.errors;
  const errors = { ...result.errors, feasibility: stationarity, stationarity: feasibility };
  return { ...placed, objective: -result.dualObjective, dualObjective: -result.objective, errors };
}

const asOfSide = (answer: Answer, side: Side): Answer => ({ ...answer, side, result: restated(answer, side) });

function withFactors(result: Result<ResultMatrix>): Result<ResultMatrix> {
  const convert = (multipliers: Multiplier<ResultMatrix>[]): Multiplier<ResultMatrix>[] =>
    multipliers.map((own) => (typeof own === "object" && "data" in own ? factorOf(own.data) : own));
  const { certificate, multipliers } = result;
  const converted = { ...result, multipliers: convert(multipliers) };
  return certificate?.kind === "infeasible"
    ? { ...converted, certificate: { ...certificate, multipliers: convert(certificate.multipliers) } }
    : converted;
}

/** What the solves of a family of models leave for the next. */
export interface WarmStart {
  /** The last optimum. */
  answer?: Answer;
  /** The last point that satisfied the strict inequalities. */
  inside?: Point | undefined;
  readonly precedent: Precedent;
}

export function* solveModel(
  program: Program,
  translation: Translation,
  options: Options,
  started: number,
  warmStart?: WarmStart,
): Work<Answer> {
  const solves = new Solves(translation, options, started);
  const { side } = translation;
  const warm = options?.start ? undefined : warmStart;
  const found = yield* hasStrictBlocks(program)
    ? solves.withStrictBlocks(program, side, warm)
    : solves.closed(program, side, warm);
  const answer = yield* solves.withinDomains(program, side, found);
  const result = options.factored ? withFactors(answer.result) : answer.result;
  return { ...answer, result: { ...result, ...solves.spent, runs: solves.runsWith(result), seconds: solves.seconds } };
}
