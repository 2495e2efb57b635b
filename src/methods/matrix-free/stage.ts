// Whether the matrix-free method applies to a form, and whether it is worth a try.

import { QUADRATIC } from "../../cones/theta.js";
import { hasCones } from "../../form/cones.js";
import type { Form } from "../../form/form.js";
import { newtonCost } from "../../newton/choice.js";
import type { Stall } from "../../stall.js";
import { allowance, overlap, productFlops, workingBytes } from "../cost.js";
import type { MethodEnding, Setting, Stage, Steps } from "../method.js";
import { shiftedMethod } from "../shifted.js";
import { truncatedNewton } from "./minimizer.js";

/** The products of Hessian and vector that it needs on a problem that suits it. */
const PRODUCTS_PER_RUN = 1200;
/** It seldom needs fewer than these, which a stage before it has to beat. */
const FEWEST_PRODUCTS = PRODUCTS_PER_RUN / 2;
/** Where the coefficients overlap no more than this, their norms make a good preconditioner. */
const MOST_OVERLAP = 2;
/** The matrices of the cone that it keeps. */
const CONE_MATRICES = 12;

/**
 * The shifted penalty method with a quadratic θ and conjugate gradients. A direct method takes as long as `budget` products of
 * the Hessian with a vector. Where that is finite, this one gives way as soon as it stalls or falls behind.
 */
function matrixFree(setting: Setting, budget: number): Steps<MethodEnding> {
  const minimizer = truncatedNewton(setting.oracle);
  const isAhead = ({ least, isStalled }: Stall): boolean =>
    minimizer.products < allowance(budget, least[0] ?? 1, setting.tolerance) && !(isStalled && budget < Infinity);
  return shiftedMethod(setting, QUADRATIC, minimizer, isAhead);
}

/** `budget` is the number of products that take as long as a direct method. Undefined where it does not apply. */
export function matrixFreeStage(form: Form, budget: number): Stage | undefined {
  const { objective, maps, equalities, variables } = form;
  if (objective.terms.length > 0 || hasCones(form) || maps.some(({ kind }) => kind !== "square")) return undefined;
  return {
    method: "penalty",
    theta: "quadratic",
    label: "matrix-free",
    description: "the matrix-free penalty method with a multiplier shift",
    isTentative: true,
    stepLimit: Infinity,
    bytes:
      workingBytes(form, CONE_MATRICES) +
      Math.min(newtonCost(form).bytes, 8 * equalities.count * (equalities.count + variables)),
    flops: suitsMatrixFree(form, budget) ? FEWEST_PRODUCTS * productFlops(form) : Infinity,
    run: (setting) => matrixFree(setting, budget),
  };
}

export function suitsMatrixFree(form: Form, budget: number): boolean {
  return budget >= PRODUCTS_PER_RUN && overlap(form) <= MOST_OVERLAP;
}
