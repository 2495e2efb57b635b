// Which methods run, and in what order.

import type { Penalty } from "../cones/theta.js";
import { penaltyOf, QUADRATIC } from "../cones/theta.js";
import { type Form, isExplicit } from "../form/form.js";
import type { Options, ThetaName } from "../input/options.js";
import type { Result } from "../input/result.js";
import { MEMORY_LIMIT } from "../memory.js";
import { newtonCost } from "../newton/choice.js";
import { iterationFlops, primalDualFlops, productFlops, sizePowers, workingBytes } from "./cost.js";
import { dualScalingStage } from "./dual-scaling/stage.js";
import { iteratively, suitsIterative } from "./iterative.js";
import { lowRankStage } from "./low-rank/stage.js";
import { matrixFreeStage, suitsMatrixFree } from "./matrix-free/stage.js";
import type { MethodEnding, Setting, Stage, Steps } from "./method.js";
import { CHEAP_FLOPS } from "./method.js";
import { minimizerOf, paperMethod } from "./paper/index.js";
import { activeSet, hasOnlyRows } from "./primal-dual/active-set.js";
import { hasOnlyDeterminants, primalDualOnDeterminants, withDeterminantBlocks } from "./primal-dual/determinants.js";
import { suitsEmbedding } from "./primal-dual/homogeneous.js";
import { primalDual } from "./primal-dual/index.js";
import { shiftedMethod } from "./shifted.js";

type PaperMethod = Exclude<Result["method"], "primal-dual">;

const DEFAULT_THETA: Record<PaperMethod, ThetaName> = {
  penalty: "squareplus",
  barrier: "modified-hyperbolic",
  "two-parameter": "squareplus",
};

export const PRIMAL_DUAL: Pick<Stage, "method" | "theta"> = { method: "primal-dual", theta: "log" };

/** A rescue that works needs 40 to 100 steps, which is two to four times the primal-dual method's effort. */
const RESCUE_STEPS = 100;
/** An answer within this many tolerances lacks only its last digit, which is not worth that effort. */
export const WORTH_RESCUE = 10;
/** A whole solve is repeated for the last digit only while it has taken about a second or less. */
const CHEAP_SOLVE_FLOPS = 2e10;
/** On a curved problem the primal-dual method takes about a dozen steps, or else a great many short ones. */
const CURVED_STEPS = 40;
/** From earlier multipliers, the primal-dual method is about this many times faster. */
const WARM_GAIN = 3;
/** The primal-dual method and the paper's keep at most this many matrices of the cone. */
const CONE_MATRICES = 13;

function directBytes(form: Form): number {
  return workingBytes(form, CONE_MATRICES) + newtonCost(form).bytes;
}

function penaltyFor(method: PaperMethod, { theta, shift }: Options): Penalty {
  return !theta && shift && method === "penalty" ? QUADRATIC : penaltyOf(theta ?? DEFAULT_THETA[method]);
}

function paperStage(form: Form, method: PaperMethod, options: Options, stepLimit = Infinity): Stage {
  const penalty = penaltyFor(method, options);
  const run = (setting: Setting): Steps<MethodEnding> =>
    options.shift
      ? shiftedMethod(setting, penalty, minimizerOf(setting, options))
      : paperMethod(setting, method, penalty, options);
  const { minimizer = "newton" } = options;
  const bytes =
    minimizer === "lbfgs" || minimizer === "gradient" ? workingBytes(form, CONE_MATRICES) : directBytes(form);
  const shifted = options.shift && {
    label: `shifted ${method} (${penalty.name})`,
    description: `the shifted ${method} method with θ = ${penalty.name}`,
  };
  const stage = { method, theta: penalty.name, ...shifted, stepLimit, bytes, run };
  return minimizer === "newton-cg" ? iteratively(form, stage) : stage;
}

function primalDualStage(form: Form): Stage {
  const run = (setting: Setting): Steps<MethodEnding> => primalDual(setting, { isEmbedded: suitsEmbedding(form) });
  return { ...PRIMAL_DUAL, stepLimit: Infinity, bytes: directBytes(form), run };
}

/** θ5 and θ7 are bounded below, so they do not drift where the log barrier does. */
function rescueStages(form: Form): Stage[] {
  const gramFlops = 0.5 * form.variables ** 2 * sizePowers(form, 2) + newtonCost(form).flops;
  const rescue = (method: PaperMethod, theta: ThetaName, above: number, resumes: boolean): Stage => ({
    ...paperStage(form, method, { theta }, RESCUE_STEPS),
    rescues: { above, resumes },
  });
  const inverse = rescue("barrier", "inverse", WORTH_RESCUE, true);
  const careful: Stage = {
    ...primalDualStage(form),
    label: "careful primal-dual (log)",
    description: "a careful run of the primal-dual method",
    rescues: { above: 1, resumes: false },
    run: (setting) => primalDual(setting, { isCareful: true }),
  };
  if (suitsEmbedding(form)) {
    const description = "the primal-dual method without the embedding";
    return [{ ...careful, label: "primal-dual (log), not embedded", description, run: primalDual }, careful];
  }
  return [careful, inverse, ...(gramFlops < CHEAP_FLOPS ? [rescue("penalty", "squareplus", WORTH_RESCUE, false)] : [])];
}

function matrixFreeStages(form: Form, directFits: boolean): Stage[] {
  const budget = directFits ? primalDualFlops(form) / productFlops(form) : Infinity;
  const stage = matrixFreeStage(form, budget);
  return stage && (!directFits || suitsMatrixFree(form, budget)) ? [stage] : [];
}

/** Dual scaling has no use for earlier multipliers. */
function dualScalingStages(form: Form, directFits: boolean, isWarm: boolean): Stage[] {
  const stage = dualScalingStage(form);
  if (!stage || stage.bytes > MEMORY_LIMIT) return [];
  return !directFits || (isWarm ? WARM_GAIN : 1) * stage.flops < primalDualFlops(form) ? [stage] : [];
}

function lowRankStages(form: Form, others: Stage[], isWarm: boolean): Stage[] {
  const costs = others.filter(({ bytes }) => bytes <= MEMORY_LIMIT).map(({ flops = primalDualFlops(form) }) => flops);
  const stage = lowRankStage(form, Math.min(...costs) / (isWarm ? WARM_GAIN : 1));
  return stage ? [stage] : [];
}

function determinantStages(form: Form): Stage[] {
  if (!hasOnlyDeterminants(form)) return [];
  const conic = withDeterminantBlocks(form);
  const description = "the primal-dual method with log det as a cone";
  const stage: Stage = {
    ...PRIMAL_DUAL,
    stepLimit: Infinity,
    bytes: workingBytes(conic, CONE_MATRICES) + newtonCost(form).bytes,
    description,
    run: (setting) => primalDualOnDeterminants(setting, conic),
  };
  return [stage];
}

/** For a form with a nonlinear term or constraint. `structured` are the stages that exploit its structure. */
function curvedStages(form: Form, direct: Stage, structured: Stage[], isWarm: boolean): Stage[] {
  const fits = direct.bytes <= MEMORY_LIMIT;
  // The line search on φ makes the paper's methods the surer ones on a curved problem, at twice the steps.
  const sure = [paperStage(form, "barrier", {}), paperStage(form, "two-parameter", {})];
  // An entropy is finite on the edge of its domain, and its minimum can lie nearer to that than rounding. θ4 keeps x clear of it.
  if (form.blocks.length > 0 && form.objective.terms.some(({ kind }) => kind === "trace-x-log-x"))
    sure.push(paperStage(form, "barrier", { theta: "log" }));
  const determinants = isWarm ? [] : determinantStages(form);
  const plain = { ...direct, stepLimit: CURVED_STEPS };
  const factored = [...structured, ...determinants.filter(({ bytes }) => bytes <= MEMORY_LIMIT), plain, ...sure];
  if (!suitsIterative(form)) return factored;
  const first = [determinants[0] ?? plain, ...(fits ? [] : [sure[0]])].map((stage) => ({
    ...iteratively(form, stage),
    isTentative: true,
  }));
  return [...first, ...factored];
}

function automaticStages(form: Form, isWarm: boolean): Stage[] {
  const direct = primalDualStage(form);
  const fits = direct.bytes <= MEMORY_LIMIT;
  const structured = [...dualScalingStages(form, fits, isWarm), ...matrixFreeStages(form, fits)];
  if (!isExplicit(form)) return curvedStages(form, direct, structured, isWarm);
  return [...lowRankStages(form, [...structured, direct], isWarm), ...structured, direct, ...rescueStages(form)];
}

/** The method that the options ask for, with its θ. Undefined where they leave the choice to the solver. */
export function namedMethod(options: Options): Pick<Stage, "method" | "theta"> | undefined {
  const { method = "auto", theta, schedule, shift, minimizer = "newton" } = options;
  if (method === "primal-dual") return PRIMAL_DUAL;
  if (method === "auto" && theta === undefined && !schedule && !shift && minimizer === "newton") return undefined;
  const penalty = penaltyFor(method === "auto" ? "penalty" : method, options);
  return {
    method: method !== "auto" ? method : penalty.domainEnd < Infinity ? "barrier" : "penalty",
    theta: penalty.name,
  };
}

/** Each stage runs only if those before it have not reached the tolerance. */
export function chooseStages(form: Form, options: Options, isWarm = false): Stage[] {
  const method = namedMethod(options)?.method;
  if (!method) return automaticStages(form, isWarm);
  return [method === "primal-dual" ? primalDualStage(form) : paperStage(form, method, options)];
}

/** Whether a solve that has taken that many steps is worth repeating for its last digit. */
export function isCheap(form: Form, steps: number): boolean {
  return steps * iterationFlops(form) < CHEAP_SOLVE_FLOPS;
}

/** For a problem whose start is the optimum of one with the same pattern. */
export function chooseStagesAfterUpdate(form: Form, options: Options, isWarm = false): Stage[] {
  if (namedMethod(options) || !isWarm || !hasOnlyRows(form)) return chooseStages(form, options, isWarm);
  const direct = primalDualStage(form);
  function* run(setting: Setting): Steps<MethodEnding> {
    yield* activeSet(setting);
    return yield* direct.run(setting);
  }
  return [{ ...direct, description: "the primal-dual method with an active-set start", run }];
}
