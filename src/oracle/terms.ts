// The terms of an objective that are neither linear nor quadratic.

import { blockAt } from "../form/adjoint.js";
import type { AffineBlock, CallbackMap, HessianProducts, TraceTerm } from "../form/form.js";
import { convexSign } from "../form/form.js";
import { variablesOfAll } from "../form/patterns.js";
import { addTo, scaled } from "../vectors.js";
import { probedDiagonal } from "../wasm/deferral.js";
import { eigenvalues } from "../wasm/eigen.js";
import { MatrixPower, powerDifferences } from "../wasm/matrix-power.js";
import type { NewtonMatrix } from "../wasm/newton-matrix.js";
import type { Deferred } from "../wasm/rows.js";
import { ENTROPY, thetaDerivatives, thetaDifferences, thetaSum } from "../wasm/spectral.js";
import type { Workspace } from "../wasm/workspace.js";
import { Argument } from "./argument.js";
import { Curvature } from "./curvature.js";

export interface LoadedTerm {
  /** Infinity outside the domain. */
  value(x: Float64Array): number;
  /** At the x of the last `value`. */
  addGradient(total: Float64Array, x: Float64Array): void;
  /** At the x of the last `addGradient`. With no matrix, only checks convexity. `scale` is not negative. */
  addHessian(matrix: NewtonMatrix | undefined, x: Float64Array, scale: number): void;
}

function loadCallback(map: CallbackMap): LoadedTerm {
  const curvature = new Curvature(map);
  return {
    value: (x) => map.value(x)?.[0] ?? Infinity,
    addGradient: (total, x) => addTo(total, 1, map.jacobian(x)),
    addHessian: (matrix, x, scale) => curvature.addTo(matrix, scale, x, Float64Array.of(1)),
  };
}

function loadLogDeterminant(argument: Argument, weight: number): LoadedTerm {
  const { shape } = argument;
  const factor = shape.element();
  const inverse = shape.element();
  return {
    value(x): number {
      argument.apply(x, 1, factor);
      return shape.cholesky(factor, factor) ? -weight * shape.logDeterminant(factor) : Infinity;
    },
    addGradient(total): void {
      shape.invert(factor, inverse);
      argument.addAdjointTo(total, -weight, inverse);
    },
    addHessian(matrix, _, scale): void {
      if (matrix) argument.addProducts(matrix, scale * weight, inverse, inverse);
    },
  };
}

function loadEntropy(argument: Argument, weight: number): LoadedTerm {
  const { shape } = argument;
  const work = shape.element();
  const vectors = shape.element();
  const values = shape.spectrum();
  const slopes = shape.spectrum();
  return {
    value(x): number {
      argument.apply(x, 1, work);
      const entropy = shape.decompose(work, values, vectors) ? thetaSum(shape, ENTROPY, values) : Infinity;
      return entropy < Infinity ? weight * entropy : Infinity;
    },
    addGradient(total): void {
      thetaDerivatives(shape, ENTROPY, values, slopes);
      shape.compose(vectors, slopes, work);
      argument.addAdjointTo(total, weight, work);
    },
    addHessian(matrix, _, scale): void {
      if (!matrix) return;
      thetaDifferences(shape, ENTROPY, values, work);
      argument.addGram(matrix, scale * weight, vectors, work);
    },
  };
}

function loadTracePower(argument: Argument, weight: number, exponent: number): LoadedTerm {
  const { shape } = argument;
  const work = shape.element();
  const vectors = shape.element();
  const values = shape.spectrum();
  const slopes = shape.spectrum();
  const factor = weight * convexSign(exponent);
  return {
    value(x): number {
      argument.apply(x, 1, work);
      if (!shape.decompose(work, values, vectors) || !(shape.values(values)[0] > 0)) return Infinity;
      return factor * shape.values(values).reduce((sum, value) => sum + value ** exponent, 0);
    },
    addGradient(total): void {
      shape.values(slopes).set(shape.values(values).map((value) => factor * exponent * value ** (exponent - 1)));
      shape.compose(vectors, slopes, work);
      argument.addAdjointTo(total, 1, work);
    },
    addHessian(matrix, _, scale): void {
      if (!matrix) return;
      powerDifferences(shape, exponent - 1, factor * exponent * (exponent - 1), values, work);
      argument.addGram(matrix, scale, vectors, work);
    },
  };
}

/** The entropy term of a constant matrix, which may be singular. */
function constantEntropy(argument: AffineBlock, weight: number): LoadedTerm {
  const values = eigenvalues(argument.size, blockAt(argument, new Float64Array(0)));
  const value = weight * values.reduce((sum, own) => sum + (own > 0 ? own * Math.log(own) : 0), 0);
  return { value: () => value, addGradient(): void {}, addHessian(): void {} };
}

/** trace(M log M) − M·log N. Besides the Hessians of those two in their own matrices, it has −dM·D log N[dN]. */
function loadRelativeEntropy(
  workspace: Workspace,
  argument: Argument,
  term: TraceTerm & { kind: "relative-entropy" },
): LoadedTerm {
  const { weight } = term;
  const reference = new Argument(workspace, argument.variables, term.reference);
  const { shape } = argument;
  const isConstant = term.argument.variables.length === 0;
  const support = term.support ? new Argument(workspace, argument.variables, term.support) : argument;
  const entropy = isConstant ? constantEntropy(term.argument, weight) : loadEntropy(support, weight);
  const logarithm = new MatrixPower(shape, term.reference.variables, 0);
  // M, and log N, at the x of the last `value`.
  const first = shape.element();
  const second = shape.element();
  const work = shape.element();
  const handles = reference.coefficients(0);
  const variables = variablesOfAll(term.argument, term.reference);
  /** The Hessian of factor · M·log N, by its products. */
  const crossTermProducts = (deferred: Deferred, factor: number): HessianProducts => {
    const kept = logarithm.kept(deferred);
    const [keptFirst, ofFirst, ofSecond, image] = [0, 1, 2, 3].map(() => deferred.keep(first, shape.length));
    const times = (h: Float64Array): Float64Array => {
      argument.apply(scaled(factor, h), 0, ofFirst);
      reference.apply(scaled(factor, h), 0, ofSecond);
      kept.derivative(ofFirst, ofFirst);
      kept.curvatureTimes(keptFirst, ofSecond, image);
      shape.combine(1, image, 1, ofFirst, image);
      kept.derivative(ofSecond, ofSecond);
      return addTo(reference.adjoint(image), 1, argument.adjoint(ofSecond)).subarray(0, -1);
    };
    return { times, diagonal: probedDiagonal(times, argument.variables, term.reference.variables) };
  };
  /** The same, entry by entry. */
  const addCrossTerm = (matrix: NewtonMatrix, factor: number): void => {
    const count = isConstant ? 0 : variables.length;
    const mixed = new Float64Array(count * count);
    for (const [index, j] of term.reference.variables.entries()) {
      shape.clear(work);
      reference.addCoefficient(handles.get(j) as number, shape.largestBlock, 1, work);
      logarithm.differentiate(index, work);
      if (isConstant) continue;
      const row = variables.indexOf(j);
      const products = argument.adjoint(work);
      for (let k = 0; k < count; k++) {
        mixed[row * count + k] += products[variables[k]];
        mixed[k * count + row] += products[variables[k]];
      }
    }
    logarithm.addCurvature(matrix, factor, first);
    if (!isConstant) matrix.addFull(factor, mixed, variables);
  };
  return {
    value(x): number {
      argument.apply(x, 1, first);
      reference.apply(x, 1, second);
      return logarithm.evaluate(second) ? entropy.value(x) - weight * shape.dot(first, second) : Infinity;
    },
    addGradient(total, x): void {
      logarithm.derivative(first, work);
      entropy.addGradient(total, x);
      argument.addAdjointTo(total, -weight, second);
      reference.addAdjointTo(total, -weight, work);
    },
    addHessian(matrix, x, scale): void {
      if (!matrix) return;
      entropy.addHessian(matrix, x, scale);
      if (matrix.deferred) matrix.deferred.add(crossTermProducts(matrix.deferred, -scale * weight));
      else addCrossTerm(matrix, -scale * weight);
    },
  };
}

export function loadTerm(workspace: Workspace, variables: number, term: TraceTerm | CallbackMap): LoadedTerm {
  if (term.kind === "callback") return loadCallback(term);
  const argument = new Argument(workspace, variables, term.argument);
  if (term.kind === "relative-entropy") return loadRelativeEntropy(workspace, argument, term);
  if (term.kind === "trace-power") return loadTracePower(argument, term.weight, term.exponent);
  return (term.kind === "negative-log-det" ? loadLogDeterminant : loadEntropy)(argument, term.weight);
}
