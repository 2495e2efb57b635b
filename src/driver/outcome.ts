// How a solve has ended, and the words for it.

import type { Solution } from "../form/form.js";
import type { Options } from "../input/options.js";
import type { Checkpoint, Status } from "../input/result.js";
import type { Standardized } from "../input/standardize.js";
import { namedMethod } from "../methods/choice.js";
import { describeStage, type MethodEnding, type StageName } from "../methods/method.js";
import { concatenated } from "../vectors.js";
import { noteOnNoise, sizesOf } from "../verdict/certificate/noise.js";
import { CHANCE_OF_ERROR } from "../verdict/factored/lanczos.js";
import { proveFormFeasible } from "../verdict/proof.js";
import type { Answer } from "./answer.js";
import type { Clues, Proof } from "./certificates/index.js";
import type { Limit } from "./session.js";

export type Outcome = { answer: Answer; checkpoint?: Checkpoint } & (
  | { kind: "optimal" | "no-domain" | "no-margin" | "tightened" | "uncheckable" | Limit }
  | { kind: "inaccurate" | "stalled"; ending: MethodEnding; clues: Clues }
  | { kind: "doubtful"; clues: Clues; onFace?: Answer | undefined }
  | { kind: "proved"; proof: Proof }
  | { kind: "not-convex"; path: string }
  | { kind: "not-strict"; hasInterior: boolean }
);

const ENDINGS: Record<MethodEnding, string> = {
  "no-progress": "made no more progress",
  diverged: "diverged",
  "no-interior": "found no point strictly inside the constraints to start from",
};

const LIMITS: Record<Limit, string> = {
  aborted: "Aborted",
  "time-limit": "Stopped at the time limit",
  "iteration-limit": "Stopped at the iteration limit",
};

/** A message gives the local error too where that is this many times the DIMACS error. */
const WORTH_MENTION = 10;

export function statusOf(outcome: Outcome): Status {
  switch (outcome.kind) {
    case "proved":
      return outcome.proof.kind;
    case "tightened":
    case "uncheckable":
      return "inaccurate";
    case "doubtful":
    case "no-domain":
    case "no-margin":
    case "not-convex":
    case "not-strict":
      return "stalled";
    default:
      return outcome.kind;
  }
}

const isAutomatic = (options: Options): boolean => namedMethod(options) === undefined;

function nameOf(stage: StageName, options: Options): string {
  return `${describeStage(stage)}${isAutomatic(options) ? " (chosen by auto)" : ""}`;
}

function diagnosis({ isFeasible, hasInterior, ray, isTooLarge }: Clues, ending: MethodEnding): string {
  if (isTooLarge)
    return " It may be infeasible or unbounded: the problem is too large for the search for a certificate.";
  if (isFeasible === undefined) return "";
  if (!isFeasible) {
    const condition = ray ? " If it is feasible, it is unbounded." : "";
    return ` Neither a feasible point nor a proof of infeasibility was found: it may be on the edge between the two.${condition}`;
  }
  if (ending === "diverged")
    return " The problem is feasible and no ray was found: it may be unbounded along a curve, or not attain its optimum.";
  return hasInterior === false
    ? " The problem is feasible, but seems to have no interior."
    : " The problem is feasible.";
}

function advice(outcome: Outcome & { ending: MethodEnding }, options: Options): string {
  if (!isAutomatic(options)) return "Try leaving the method and its settings to the solver.";
  if (options.presolve === false) return "Try it with presolve.";
  if (outcome.kind === "inaccurate") return "Loosen the tolerance if that is enough, or rescale the problem.";
  return "Try bounds on x, and write constraints that can hold only with equality as equalities.";
}

function doubt({ answer: { primal, dual }, clues: { optimumOnFace } }: Outcome & { kind: "doubtful" }): string {
  if (optimumOnFace !== undefined) {
    const found = Number.isNaN(optimumOnFace)
      ? "no optimum is found"
      : `the optimum is ${optimumOnFace.toPrecision(6)}, which the result holds`;
    return `the problem has no interior on one side, and after facial reduction ${found}. The small errors mislead here. Try bounds on x.`;
  }
  if (!primal.isRemote && !dual.isRemote)
    return "a constraint is violated by about its own constant, and no proof of infeasibility was found. Try a larger margin.";
  const large = primal.isRemote ? "at a very large x" : "with very large multipliers";
  return `only ${large}, and the problem shows no interior on that side. It may be infeasible, unbounded, or have another optimum. Try bounds on x.`;
}

function contradiction({ form, crossedRow, pathOf }: Standardized, { equalities, inequalities }: Solution): string {
  const row = crossedRow();
  if (row !== undefined) return `the lower bound of ${row} is above its upper bound.`;
  const noise = noteOnNoise(concatenated(sizesOf(form)), concatenated([equalities, inequalities]), (i) =>
    i < equalities.length ? pathOf("equalities", i) : pathOf("inequalities", i - equalities.length),
  );
  return `the certificate combines the constraints into a contradiction.${noise || " Relax one whose multiplier in it is not zero."}`;
}

function obstacle({ answer, hasInterior }: Outcome & { kind: "not-strict" }, { form, pathOf }: Standardized): string {
  const { reason = "x is proved feasible, but is far from optimal" } = proveFormFeasible(
    form,
    answer.solution.x,
    pathOf,
  );
  return hasInterior ? reason : `${reason}, and no interior point was found`;
}

function accountOf(outcome: Outcome, options: Options, standard: Standardized): string {
  const method = nameOf(outcome.answer.stage, options);
  const { errors, localError } = outcome.answer;
  const hidden =
    localError > WORTH_MENTION * errors.worst && localError < Infinity
      ? ` (${localError.toExponential(1)} by the local measures)`
      : "";
  const error = `the worst error is ${errors.worst.toExponential(1)}${outcome.kind === "optimal" ? "" : hidden}`;
  switch (outcome.kind) {
    case "optimal":
      return `Solved by ${method}: ${error}.`;
    case "inaccurate":
    case "stalled": {
      const opening = outcome.kind === "inaccurate" ? "Nearly solved" : "Not solved";
      const cause = `${method} ${ENDINGS[outcome.ending]}, and ${error}`;
      return `${opening}: ${cause}.${diagnosis(outcome.clues, outcome.ending)} ${advice(outcome, options)}`;
    }
    case "proved":
      return outcome.proof.kind === "infeasible"
        ? `Infeasible, as found after running ${method}: ${contradiction(standard, outcome.proof.solution)}`
        : `Unbounded, as found after running ${method}: from the feasible x, the objective improves without bound along the certificate's ray. Bound the variables that the ray moves.`;
    case "doubtful":
      return `Not solved: after ${method} ${error}, but ${doubt(outcome)}`;
    case "uncheckable":
      return `Nearly solved by ${method}: ${error}, but x is so large that rounding in the constraints exceeds the tolerance. The optimum may not be attained; try bounds on x.`;
    case "no-domain":
      return `Not solved: no x was found at which every logarithm's and power's argument is positive definite, so ${method} could not start. Give a start that is one.`;
    case "not-convex":
      return `Not solved: ${outcome.path} is not convex, as negative curvature showed while running ${method}. If it should be convex, try checkDerivatives.`;
    case "tightened":
      return `Nearly solved by ${method}: x is proved strictly feasible, and ${error}. Loosen the tolerance if that is enough.`;
    case "no-margin":
      return `Not solved: after ${method} ${error}, but no point near it was shown to satisfy the strict inequalities. They may hold only as preceq and succeq.`;
    case "not-strict":
      return `No strictly feasible answer from ${method}: ${obstacle(outcome, standard)}; ${error}. Drop strictlyFeasible, or eliminate equalities and constraints that can hold only with equality.`;
    default:
      return `${LIMITS[outcome.kind]} while running ${method}: at the best point so far, ${error}. To go on, pass this result as the start.`;
  }
}

export function messageOf(outcome: Outcome, options: Options, standard: Standardized): string {
  const account = accountOf(outcome, options, standard);
  if (!outcome.answer.isProbable) return account;
  return `${account} The slack was too costly to factor, and was tested by Lanczos's method, which misses a negative eigenvalue with a chance below ${CHANCE_OF_ERROR}.`;
}
