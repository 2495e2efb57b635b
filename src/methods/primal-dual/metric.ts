// The cone's scaling and the Newton system that it gives, in two precisions.

import type { ConeScaling, Pair } from "../../cones/cone.js";
import { DenseSystem } from "../../newton/dense.js";
import type { NewtonSystem } from "../../newton/system.js";
import type { Oracle, Point } from "../../oracle/oracle.js";
import { largest } from "../../vectors.js";
import type { Residuals } from "../../verdict/residuals.js";
import type { ConeElement } from "../../wasm/elements.js";
import { OrthogonalFactor } from "../../wasm/orthogonal-factor.js";

export interface Linearization extends Point, Pair {
  slack: ConeElement;
  gradient: Float64Array;
  residuals: Residuals;
}

export interface Metric extends Pick<ConeScaling, "aim" | "finish"> {
  readonly system: NewtonSystem;
  /** Assembles and factors the Newton matrix. False where it is not finite. */
  factorize(at: Linearization): boolean;
}

export function ordinaryMetric(oracle: Oracle, system: NewtonSystem): Metric {
  const { update, aim, finish } = oracle.cone.scaling();
  const factorize = (at: Linearization): boolean => {
    system.matrix.clear();
    update(at, system.matrix);
    oracle.addCurvature(system.matrix, at.x, at.multiplier);
    return system.factorize(largest(at.equalities));
  };
  return { system, factorize, aim, finish };
}

/** Multiplications and additions in one factorisation by `preciseMetric`. */
export function preciseFlops({ cone, variables, equalities }: Oracle): number {
  return variables * (cone.rootFlops + 2 * variables * (cone.length + equalities.count));
}

/**
 * For a linear objective. The Newton matrix is the Gram matrix of the scaled coefficients, and is factored from those.
 * That keeps the digits that problems need whose optimum is at infinity, where the Newton matrix itself is singular to
 * rounding long before the end.
 */
export function preciseMetric({ cone, variables, workspace, form }: Oracle, hasDependentVariables: boolean): Metric {
  const factor = new OrthogonalFactor(workspace, variables, cone.length, form.equalities.count, hasDependentVariables);
  const system = new DenseSystem(workspace, factor, form.equalities);
  const { update, root, aim, finish } = cone.factoredScaling();
  const factorize = (at: Linearization): boolean => {
    update(at);
    factor.clear();
    const unit = new Float64Array(variables);
    for (let j = 0; j < variables; j++) {
      unit.fill(0);
      unit[j] = 1;
      root(unit, factor.row(j) as ConeElement);
    }
    return system.factorize();
  };
  return { system, factorize, aim, finish };
}
