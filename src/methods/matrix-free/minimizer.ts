// Newton's method by conjugate gradients on the quadratic penalty, whose Hessian's products need only the active eigenvectors.

import type { ImplicitSystem } from "../../descent/conjugate-gradient.js";
import { conjugateGradient } from "../../descent/conjugate-gradient.js";
import { coefficientMetric } from "../../descent/metric.js";
import type { Minimizer } from "../../descent/minimizer.js";
import type { NewtonStep } from "../../newton/system.js";
import type { Oracle } from "../../oracle/oracle.js";
import { addTo, norm, product, scaled } from "../../vectors.js";

/** Conjugate gradients lower the gradient by this factor, in at most this many products. */
const FORCING = 0.1;
const MOST_PRODUCTS = 200;
/** The Hessian is singular where few eigenvalues are active, so this share of the gradient's size is added to it. */
const DAMPING = 1e-2;
const MOST_DAMPING = 1e-3;
/** The eigendecompositions of a line search take as long as this many products. */
const PRODUCTS_PER_SEARCH = 15;

export function truncatedNewton(oracle: Oracle): Minimizer & { products: number } {
  const { squares, precondition, weightedNorm, costSize } = coefficientMetric(oracle);
  return {
    products: 0,
    stepLimit: Infinity,
    patience: Infinity,
    direction(at): NewtonStep {
      const residual = at.residual();
      const damping = Math.min(MOST_DAMPING, (DAMPING * weightedNorm(residual)) / costSize) / at.parameters.smoothing;
      const system: ImplicitSystem = {
        times: (h) => addTo(at.hessianTimes(h), damping, product(h, squares)),
        precondition,
        addEqualityAdjoint: (multipliers, out) => oracle.addEqualityAdjoint(multipliers, out),
      };
      const { x, products } = conjugateGradient(system, scaled(-1, residual), FORCING * norm(residual), MOST_PRODUCTS);
      this.products += products + PRODUCTS_PER_SEARCH;
      return { x, equalities: new Float64Array(oracle.equalities.count) };
    },
    took(): void {},
    restart(): void {},
  };
}
