// When Newton's equations are better solved by conjugate gradients than formed and factored.

import type { Form } from "../form/form.js";
import { isMatrixPower, matricesOf } from "../form/form.js";
import { MEMORY_LIMIT } from "../memory.js";
import type { NewtonCost } from "../newton/choice.js";
import { newtonCost, roughCost, sparsePartCost } from "../newton/choice.js";
import { productFlops, workingBytes } from "./cost.js";
import { describeStage, labelOf, type Stage } from "./method.js";

/** A step takes about this many products where the terms are well-conditioned. */
const PRODUCTS_PER_STEP = 100;
/** Each scalar constraint with a dense gradient costs a solve in every step, and a pass in every product. */
const MOST_OUTER_PRODUCTS = 50;
/** The matrices of the cone that a stage keeps for its products, beside its own. */
const EXTRA_MATRICES = 4;

function directCost(form: Form): NewtonCost {
  const { flops, bytes } = roughCost(form) ?? newtonCost(form);
  const areas = form.maps.filter(isMatrixPower).map(({ argument, size }) => (argument.variables.length * size) ** 2);
  return { bytes, flops: areas.reduce((total, area) => total + 2 * area, flops) };
}

/** The products that take as long as a direct step, which is the most that one solve is worth; and never more than exact arithmetic needs. */
export function mostProducts(form: Form): number {
  const { flops, bytes } = directCost(form);
  return Math.min(
    2 * form.variables + PRODUCTS_PER_STEP,
    bytes > MEMORY_LIMIT ? Infinity : Math.max(PRODUCTS_PER_STEP, flops / productFlops(form)),
  );
}

/** For a curved problem, whose Hessian is often well-conditioned where that of an active block never is. */
export function suitsIterative(form: Form): boolean {
  const direct = directCost(form).flops;
  const scalars = [...form.maps, ...form.objective.terms.flatMap(matricesOf)].filter(({ size }) => size === 1).length;
  if (direct < PRODUCTS_PER_STEP * productFlops(form) || scalars > MOST_OUTER_PRODUCTS) return false;
  return PRODUCTS_PER_STEP * productFlops(form) + sparsePartCost(form).flops < direct;
}

/** The same stage with no Newton matrix. */
export function iteratively(form: Form, stage: Stage): Stage {
  const products = mostProducts(form);
  return {
    ...stage,
    isIterative: true,
    label: `${labelOf(stage)}, on conjugate gradients`,
    description: `${describeStage(stage)}, on conjugate gradients`,
    bytes: stage.bytes - newtonCost(form).bytes + workingBytes(form, EXTRA_MATRICES) + sparsePartCost(form).bytes,
    run: (setting) => stage.run({ ...setting, mostProducts: products }),
  };
}
