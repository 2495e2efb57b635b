// Whether the matrix-free method applies to a form, and whether it is worth a try.

import type { Form } from "../../form/form.js";
import { newtonCost } from "../../newton/choice.js";
import { overlap, workingBytes } from "../cost.js";
import type { Stage } from "../method.js";
import { matrixFree } from "./index.js";

/** The products of Hessian and vector that it needs on a problem that suits it. */
const USUAL_PRODUCTS = 1200;

/** `budget` is the number of products that take as long as a direct method. Undefined where it does not apply. */
export function matrixFreeStage(form: Form, budget: number): Stage | undefined {
  const { objective, nonSymmetric, secondOrder, maps, equalities, variables } = form;
  if (objective.terms.length + nonSymmetric.count + secondOrder.count > 0 || maps.some(({ kind }) => kind !== "square"))
    return undefined;
  return {
    method: "penalty",
    theta: "quadratic",
    description: "the matrix-free penalty method with a multiplier shift",
    isTentative: true,
    stepLimit: Infinity,
    bytes:
      workingBytes(form, 12) + Math.min(newtonCost(form).bytes, 8 * equalities.count * (equalities.count + variables)),
    run: (setting) => matrixFree(setting, budget),
  };
}

/** Where the coefficients hardly overlap, their norms make a good preconditioner. */
export function suitsMatrixFree(form: Form, budget: number): boolean {
  return budget >= USUAL_PRODUCTS && overlap(form) <= 2;
}
