// What a solve asks of its solutions.

import { type Form, isExplicit, type Solution, withoutMultipliers } from "../form/form.js";
import type { Errors } from "../input/result.js";
import type { Candidate } from "../methods/method.js";
import { largest } from "../vectors.js";
import { magnitudesOf } from "../verdict/errors.js";
import { hidesMargin } from "../verdict/side.js";
import type { Depth } from "../verdict/verifier.js";
import { type Verdict, Verifier } from "../verdict/verifier.js";
import type { Answer } from "./answer.js";
import type { Estimate } from "./prepared.js";

/** Where evaluating the constraints errs by this many tolerances, nobody could confirm an optimum. */
const UNCHECKABLE = 10;

/** A feasible point this far out, after scaling, is not taken while the method may still bring it nearer. */
const FAR = 1e5;

/** A method knows its violations only as bounds, which the way back to the user's units can make far too large. */
function likelyErrors({ errors, scaled }: Estimate): Errors {
  const feasibility = Math.min(errors.feasibility, scaled.feasibility);
  return {
    ...errors,
    feasibility,
    worst: Math.max(feasibility, errors.stationarity, errors.gap, errors.complementarity),
  };
}

/**
 * With no objective, zero multipliers are optimal, and only x is asked for. With a linear objective and no constants,
 * x = 0 is optimal if anything is, and only the multipliers are.
 */
function questionOf(form: Form): { needs: keyof Errors; complete(solution: Solution): Solution } {
  const { linear, quadratic, terms } = form.objective;
  if (!quadratic && terms.length === 0 && largest(linear) === 0)
    return { needs: "feasibility", complete: ({ x }) => withoutMultipliers(form, x) };
  if (!quadratic && isExplicit(form) && magnitudesOf(form).constant === 0)
    return { needs: "stationarity", complete: (solution) => ({ ...solution, x: new Float64Array(form.variables) }) };
  return { needs: "worst", complete: (solution) => solution };
}

/** Judges the solutions of the original form. */
export interface Termination {
  /** Whether a candidate could pass, so that it is worth a verdict. */
  isPromising(candidate: Candidate, estimate: Estimate, tolerance: number): boolean;
  judge(solution: Solution, depth: Depth): Omit<Answer, "stage">;
}

export type Asked = "x" | "multipliers";

export interface UsersTermination extends Termination {
  /** False where x is so large that nobody could confirm its feasibility by evaluating the constraints. */
  isCheckable(verdict: Verdict, tolerance: number): boolean;
  /** Where only feasibility is asked for, a point that violates a constraint by about its margin is no answer. */
  mayHideMargin(verdict: Verdict, tolerance: number): boolean;
}

export function terminationOf(form: Form, verifier: Verifier, asked?: Asked): UsersTermination {
  const { needs, complete } = questionOf(form);
  return {
    isCheckable: ({ rounding }, tolerance) =>
      asked === "multipliers" || needs !== "worst" || rounding <= UNCHECKABLE * tolerance,
    mayHideMargin: ({ primal, dual }, tolerance) =>
      needs !== "worst" && hidesMargin(needs === "feasibility" ? primal : dual, tolerance),
    isPromising: ({ x }, estimate, tolerance) =>
      likelyErrors(estimate)[needs === "feasibility" && largest(x) > FAR ? "worst" : needs] <= tolerance,
    judge(given, depth): ReturnType<Termination["judge"]> {
      const solution = depth === "errors" ? given : complete(given);
      const verdict = verifier.judge(solution, depth);
      const { primal, dual } = verdict;
      // A remote point gives the other side's optimum, so as the mere proof of a modest answer it does no harm.
      if (asked === "x" && !primal.isLarge) return { ...verdict, dual: { ...dual, isRemote: false }, solution };
      if (asked === "multipliers" && !dual.isLarge)
        return { ...verdict, primal: { ...primal, isRemote: false }, solution };
      return { ...verdict, solution };
    },
  };
}

/** For an auxiliary problem. What comes of its answer is checked later, so the DIMACS measures are enough. */
export function lenientTermination(form: Form): Termination {
  const verifier = new Verifier(form);
  return {
    isPromising: (_, { errors }, tolerance) => errors.worst <= tolerance,
    judge: (solution) => ({ ...verifier.judge(solution, "errors"), localError: 0, complementarity: 0, solution }),
  };
}
