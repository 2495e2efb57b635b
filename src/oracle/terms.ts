// The terms of an objective that are neither linear nor quadratic.

import type { CallbackMap, TraceTerm } from "../form/form.js";
import { NO_ROWS } from "../form/patterns.js";
import { scaled } from "../vectors.js";
import type { NewtonMatrix } from "../wasm/newton-matrix.js";
import { Operator } from "../wasm/operator.js";
import { ENTROPY, thetaDerivatives, thetaDifferences, thetaSum } from "../wasm/spectral.js";
import type { Workspace } from "../wasm/workspace.js";
import { Curvature } from "./curvature.js";

export interface LoadedTerm {
  /** Infinity outside the domain. */
  value(x: Float64Array): number;
  /** At the x of the last `value`. */
  gradient(x: Float64Array): Float64Array;
  /** At the x of the last `gradient`. With no matrix, only checks convexity. */
  addHessian(matrix: NewtonMatrix | undefined, x: Float64Array): void;
}

function loadCallback(map: CallbackMap): LoadedTerm {
  const curvature = new Curvature(map);
  return {
    value: (x) => map.value(x)?.[0] ?? Infinity,
    gradient: (x) => map.jacobian(x),
    addHessian(matrix, x): void {
      const hessian = curvature.at(x, Float64Array.of(1));
      matrix?.addFull(1, hessian);
    },
  };
}

function loadLogDeterminant(argument: Operator, weight: number): LoadedTerm {
  const cone = argument.shape;
  const [factor, inverse] = [cone.element(), cone.element()];
  return {
    value(x): number {
      argument.apply(x, 1, factor);
      return cone.cholesky(factor, factor) ? -weight * cone.logDeterminant(factor) : Infinity;
    },
    gradient(): Float64Array {
      cone.invert(factor, inverse);
      return scaled(-weight, argument.adjoint(inverse));
    },
    addHessian(matrix): void {
      if (matrix) argument.addProducts(matrix, weight, inverse, inverse);
    },
  };
}

function loadEntropy(argument: Operator, weight: number): LoadedTerm {
  const cone = argument.shape;
  const [work, vectors] = [cone.element(), cone.element()];
  const [values, slopes] = [cone.spectrum(), cone.spectrum()];
  return {
    value(x): number {
      argument.apply(x, 1, work);
      const entropy = cone.decompose(work, values, vectors) ? thetaSum(cone, ENTROPY, values) : Infinity;
      return entropy < Infinity ? weight * entropy : Infinity;
    },
    gradient(): Float64Array {
      thetaDerivatives(cone, ENTROPY, values, slopes);
      cone.compose(vectors, slopes, work);
      return scaled(weight, argument.adjoint(work));
    },
    addHessian(matrix): void {
      if (!matrix) return;
      thetaDifferences(cone, ENTROPY, values, work);
      argument.addGram(matrix, weight, vectors, work);
    },
  };
}

export function loadTerm(workspace: Workspace, variables: number, term: TraceTerm | CallbackMap): LoadedTerm {
  if (term.kind === "callback") return loadCallback(term);
  const argument = new Operator(workspace, variables, NO_ROWS, [term.argument]);
  return (term.kind === "negative-log-det" ? loadLogDeterminant : loadEntropy)(argument, term.weight);
}
