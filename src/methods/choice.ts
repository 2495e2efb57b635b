// Which methods run, and in what order.
import { type Form, isExplicit } from "../problem/form.js";
import type { Options, ThetaName } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import { newtonCost } from "../program/newton.js";
import { MEMORY_LIMIT } from "../wasm/workspace.js";
import { matrixFree } from "./matrix-free.js";
import type { Ending, Setting, Steps } from "./method.js";
import { paperMethod } from "./paper.js";
import { primalDual } from "./primal-dual/index.js";
import { penaltyOf } from "./theta.js";

export interface Stage {
  method: Result["method"];
  theta: string;
  /** For messages, where the method and θ do not say it all. */
  description?: string;
  /** Runs only while the best error is `above` that many tolerances; one that `resumes` starts from a near answer. */
  rescues?: { above: number; resumes: boolean };
  /** The most steps that it may take. */
  stepLimit: number;
  /** About how many bytes of the workspace it needs. */
  bytes: number;
  run(setting: Setting): Steps<Ending>;
}

type PaperMethod = Exclude<Result["method"], "primal-dual">;

const DEFAULT_THETA: Record<PaperMethod, ThetaName> = {
  penalty: "squareplus",
  barrier: "modified-hyperbolic",
  "two-parameter": "squareplus",
};

/** A rescue that works needs 40 to 100 steps, which is two to four times the primal-dual method's effort. */
const RESCUE_STEPS = 100;
/** That effort is spent on the last digit only where a step takes about a millisecond or less. */
const WORTH_RESCUE = 10;
const CHEAP_FLOPS = 1e7;
/** On a curved problem the primal-dual method takes about a dozen steps, or else crawls. */
const CURVED_STEPS = 40;
const PRIMAL_DUAL_ITERATIONS = 16;
/** The products of Hessian and vector that the matrix-free method needs on a problem that suits it, and its limit. */
const USUAL_PRODUCTS = 1300;
const MOST_PRODUCTS = 100_000;
/** The time that a product spends on a nonzero or a variable, in flops of dense arithmetic. */
const PER_NONZERO = 200;

/** For a method that keeps that many matrices of the cone. The data takes three doubles for each entry. */
function bytesOf(form: Form, matrices: number): number {
  const area = [...form.blocks, ...form.maps].reduce((sum, { size }) => sum + size * size, form.inequalities.count);
  return 8 * (matrices * area + 3 * nonzerosOf(form));
}

function nonzerosOf({ blocks, inequalities }: Form): number {
  return blocks.reduce(
    (sum, { start, variables }) => sum + start[variables.length] - start[0],
    inequalities.value.length,
  );
}

function cubesOf({ blocks }: Form): number {
  return blocks.reduce((sum, { size }) => sum + size ** 3, 0);
}

function paperStage(form: Form, method: PaperMethod, options: Options, stepLimit = Infinity): Stage {
  const penalty = penaltyOf(options.theta ?? DEFAULT_THETA[method]);
  const run = (setting: Setting): Steps<Ending> => paperMethod(setting, method, penalty, options);
  return { method, theta: penalty.name, stepLimit, bytes: bytesOf(form, 13) + newtonCost(form).bytes, run };
}

function primalDualStage(form: Form): Stage {
  return {
    method: "primal-dual",
    theta: "log",
    stepLimit: Infinity,
    bytes: bytesOf(form, 13) + newtonCost(form).bytes,
    run: primalDual,
  };
}

/** θ5 and θ7 are bounded below, so they do not drift where the log barrier does. */
function rescueStages(form: Form): Stage[] {
  const n = form.variables;
  const gramFlops = [...form.blocks, ...form.maps].reduce((sum, { size }) => sum + 0.5 * (n * size) ** 2, n ** 3 / 3);
  const rescue = (method: PaperMethod, theta: ThetaName, above: number, resumes: boolean): Stage => ({
    ...paperStage(form, method, { theta }, RESCUE_STEPS),
    rescues: { above, resumes },
  });
  const inverse = rescue("barrier", "inverse", gramFlops < CHEAP_FLOPS ? 1 : WORTH_RESCUE, true);
  return gramFlops < CHEAP_FLOPS ? [inverse, rescue("penalty", "squareplus", WORTH_RESCUE, false)] : [inverse];
}

/**
 * Newton-CG, where the Newton matrix does not fit, or where it is costly and the coefficients hardly overlap, so that
 * their norms make a good preconditioner. It may spend what the direct method would.
 */
function matrixFreeStages(form: Form, direct: Stage): Stage[] {
  const fits = direct.bytes <= MEMORY_LIMIT;
  const productFlops = 2 * cubesOf(form) + PER_NONZERO * (nonzerosOf(form) + form.variables);
  const productLimit = fits ? (PRIMAL_DUAL_ITERATIONS * newtonCost(form).flops) / productFlops : MOST_PRODUCTS;
  const positions = form.blocks.reduce((sum, { size }) => sum + (size * (size + 1)) / 2, form.inequalities.count);
  if (fits && (productLimit < 1.5 * USUAL_PRODUCTS || nonzerosOf(form) > 2 * positions)) return [];
  const run = (setting: Setting): Steps<Ending> => matrixFree(setting, productLimit);
  const description = "the matrix-free penalty method with a multiplier shift";
  const { count } = form.equalities;
  const bytes = bytesOf(form, 12) + Math.min(newtonCost(form).bytes, 8 * count * (count + form.variables));
  return [{ method: "penalty", theta: "quadratic", description, stepLimit: Infinity, bytes, run }];
}

function automaticStages(form: Form): Stage[] {
  const direct = primalDualStage(form);
  if (isExplicit(form)) return [...matrixFreeStages(form, direct), direct, ...rescueStages(form)];
  // The line search on φ makes the paper's methods the surer ones on a curved problem, at twice the steps.
  return [
    { ...direct, stepLimit: CURVED_STEPS },
    paperStage(form, "barrier", {}),
    paperStage(form, "two-parameter", {}),
  ];
}

/** Each stage runs only if those before it have not reached the tolerance. */
export function chooseStages(form: Form, options: Options): Stage[] {
  const { method = "auto", theta, schedule, minimizer = "newton" } = options;
  if (method === "primal-dual") return [primalDualStage(form)];
  if (method !== "auto") return [paperStage(form, method, options)];
  if (theta !== undefined)
    return [paperStage(form, penaltyOf(theta).domainEnd < Infinity ? "barrier" : "penalty", options)];
  if (schedule || minimizer !== "newton") return [paperStage(form, "penalty", options)];
  return automaticStages(form);
}
