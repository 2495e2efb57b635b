// The nonlinear matrix constraints. Each one has a block in the semidefinite cone, whose coefficients it sets to its
// partial derivatives, so that from there on it is treated as the affine blocks are.

import type { VaryingBlock } from "../cones/semidefinite.js";
import { blockAt } from "../form/adjoint.js";
import type { AffineBlock, CallbackMap, Form, FunctionMap, TraceMap, WeightedMap } from "../form/form.js";
import { convexSign, isMatrixPower, matricesOf } from "../form/form.js";
import { fullBlock, NO_ROWS, squarePattern, variablesOfAll } from "../form/patterns.js";
import { addTo, indices, scaled } from "../vectors.js";
import { probedDiagonal } from "../wasm/deferral.js";
import type { ConeElement } from "../wasm/elements.js";
import type { ImplicitBlock } from "../wasm/implicit-operator.js";
import { MatrixPower } from "../wasm/matrix-power.js";
import type { NewtonMatrix } from "../wasm/newton-matrix.js";
import { Operator } from "../wasm/operator.js";
import type { Workspace } from "../wasm/workspace.js";
import { Argument } from "./argument.js";
import { Curvature } from "./curvature.js";
import { loadTerm } from "./terms.js";

/** Sets ∂G/∂x_j to scale·(half + halfᵀ), and zeroes `half`. */
export type SetPartial = (variable: number, scale: number, half: ConeElement) => void;

export interface LoadedMap extends VaryingBlock {
  /** Writes G(x). False outside the domain. */
  evaluate(x: Float64Array, out: ConeElement): boolean;
  /** At the x of the last `evaluate`. */
  differentiate(x: Float64Array, setPartial: SetPartial): void;
  /** Adds the Hessian of x ↦ Y·G(x), at the x of the last `differentiate`. With no matrix, only checks convexity. */
  addCurvature(matrix: NewtonMatrix | undefined, x: Float64Array, multiplier: ConeElement): void;
  /** That Hessian times h, where this is much cheaper than forming it. */
  curvatureTimes?(h: Float64Array, multiplier: ConeElement): Float64Array;
}

function loadCallback(workspace: Workspace, variables: number, map: CallbackMap): LoadedMap {
  const area = map.size ** 2;
  const curvature = new Curvature(map);
  const partial = workspace.allocate(area) as ConeElement;
  return {
    pattern: fullBlock(map.size, indices(variables)),
    evaluate(x, out): boolean {
      const value = map.value(x);
      if (value) workspace.write(out, value);
      return value !== undefined;
    },
    differentiate(x, setPartial): void {
      const jacobian = map.jacobian(x);
      for (let j = 0; j < variables; j++) {
        workspace.write(partial, jacobian.subarray(j * area, (j + 1) * area));
        setPartial(j, 0.5, partial);
      }
    },
    addCurvature(matrix, x, multiplier): void {
      // A finished solution's Y may be indefinite by a rounding, which would pass for negative curvature.
      const identity = (): Float64Array => new Float64Array(area).map((_, k) => (k % (map.size + 1) === 0 ? 1 : 0));
      curvature.addTo(matrix, 1, x, matrix ? workspace.read(multiplier, area) : identity());
    },
  };
}

function loadWeightedSum(workspace: Workspace, variables: number, map: WeightedMap): LoadedMap {
  const matrices = new Operator(workspace, map.weights.length, NO_ROWS, [map.matrices]);
  const curvatures = map.weights.map((weight) => new Curvature(weight));
  const partial = matrices.shape.element();
  return {
    pattern: fullBlock(map.size, indices(variables)),
    evaluate(x, out): boolean {
      const weights = Float64Array.from(map.weights, (weight) => weight.value(x)?.[0] ?? NaN);
      matrices.apply(weights, 1, out);
      return weights.every(Number.isFinite);
    },
    differentiate(x, setPartial): void {
      const gradients = map.weights.map((weight) => weight.jacobian(x));
      for (let j = 0; j < variables; j++) {
        const slopes = Float64Array.from(gradients, (gradient) => gradient[j]);
        matrices.apply(slopes, 0, partial);
        setPartial(j, 0.5, partial);
      }
    },
    addCurvature(matrix, x, multiplier): void {
      const shares = matrices.adjoint(multiplier);
      for (const [i, curvature] of curvatures.entries())
        curvature.addTo(matrix, Math.max(0, shares[i]), x, Float64Array.of(1));
    },
  };
}

/** An affine matrix on its own, with its coefficients by variable. */
interface LoadedAffine {
  operator: Operator;
  handles: Map<number, number>;
  /** Adds scale times the coefficient of x_j, if it has one. */
  addCoefficient(j: number, scale: number, out: ConeElement): void;
}

function loadAffine(workspace: Workspace, variables: number, block: AffineBlock): LoadedAffine {
  const operator = new Argument(workspace, variables, block);
  const handles = operator.coefficients(0);
  return {
    operator,
    handles,
    addCoefficient(j, scale, out): void {
      const handle = handles.get(j);
      if (handle !== undefined) operator.addCoefficient(handle, block.size, scale, out);
    },
  };
}

/** A method and each verdict load the same map, and finding its pattern costs as much as a Newton matrix. */
const squarePatterns = new WeakMap<FunctionMap, AffineBlock>();

/** Whether x enters only through M, and with a few entries for each variable, where ∂G/∂x_j has 2m for each of those. */
function hasSparseTerms({ argument: { start, variables }, rest }: FunctionMap): boolean {
  return rest.variables.length === 0 && start[variables.length] - start[0] <= 2 * variables.length;
}

/** With A_j = E_jM + ME_j, tr(A_j U A_k V) is four terms of the same form in the E_j themselves. `value` holds M. */
function squareProducts(argument: Operator, value: ConeElement): NonNullable<LoadedMap["addProducts"]> {
  const { shape } = argument;
  const left = shape.element();
  const right = shape.element();
  const both = shape.element();
  return (matrix, u, v): void => {
    for (const [first, second] of [
      [u, v],
      [v, u],
    ]) {
      shape.multiply(1, value, first, 0, left);
      shape.multiply(1, left, value, 0, both);
      shape.multiply(1, second, value, 0, right);
      argument.addProducts(matrix, 1, both, second);
      argument.addProducts(matrix, 1, left, right);
    }
  };
}

/** G = M² + C, so ∂G/∂x_j = E_jM + ME_j + C_j, and the Hessian of Y·G is 2 tr(E_j Y E_k). */
function loadSquare(workspace: Workspace, variables: number, map: FunctionMap): LoadedMap {
  const [argument, rest] = [map.argument, map.rest].map((block) => loadAffine(workspace, variables, block));
  const { shape } = argument.operator;
  const value = shape.element();
  const partial = shape.element();
  const identity = shape.element();
  const direction = shape.element();
  shape.addDiagonal(identity, 1);
  const pattern = squarePatterns.get(map) ?? squarePattern(map.argument, map.rest);
  squarePatterns.set(map, pattern);
  return {
    pattern,
    addProducts: hasSparseTerms(map) ? squareProducts(argument.operator, value) : undefined,
    evaluate(x, out): boolean {
      argument.operator.apply(x, 1, value);
      rest.operator.apply(x, 1, out);
      shape.multiply(1, value, value, 1, out);
      shape.symmetrize(out);
      return true;
    },
    differentiate(_, setPartial): void {
      for (const j of pattern.variables) {
        const handle = argument.handles.get(j);
        if (handle !== undefined) argument.operator.addCoefficientProduct(handle, map.size, value, partial);
        rest.addCoefficient(j, 0.5, partial);
        setPartial(j, 1, partial);
      }
    },
    addCurvature(matrix, _, multiplier): void {
      if (matrix) argument.operator.addProducts(matrix, 2, multiplier, identity);
    },
    curvatureTimes(h, multiplier): Float64Array {
      argument.operator.apply(h, 0, direction);
      return scaled(2, argument.operator.adjointOfProduct(multiplier, direction));
    },
  };
}

/** The derivative of factor·f(argument) + rest, at the point of the last `update`. */
function implicitPower(
  power: MatrixPower,
  factor: number,
  [argument, rest]: Operator[],
  variables: Int32Array,
): ImplicitBlock & { update(): void } {
  const { shape } = argument;
  const vectors = shape.element();
  const differences = shape.element();
  const work = shape.element();
  return {
    shape,
    variables,
    update(): void {
      shape.scale(1, power.vectors, vectors);
      shape.scale(factor, power.differences, differences);
    },
    apply(h, out): void {
      argument.apply(h, 0, work);
      shape.weigh(vectors, differences, work, work);
      rest.apply(h, 0, out);
      shape.combine(1, out, 1, work, out);
    },
    adjoint(y): Float64Array {
      shape.weigh(vectors, differences, y, work);
      return addTo(argument.adjoint(work), 1, rest.adjoint(y));
    },
  };
}

function loadPower(workspace: Workspace, variables: number, map: FunctionMap, isImplicit: boolean): LoadedMap {
  const [argument, rest] = [map.argument, map.rest].map((block) => loadAffine(workspace, variables, block));
  const { shape } = argument.operator;
  const power = new MatrixPower(shape, map.argument.variables, map.exponent);
  const factor = map.weight * convexSign(map.exponent) * (map.exponent || 1);
  const value = shape.element();
  const partial = shape.element();
  const all = variablesOfAll(map.argument, map.rest);
  const implicit = isImplicit ? implicitPower(power, factor, [argument.operator, rest.operator], all) : undefined;
  const pattern = fullBlock(map.size, implicit ? indices(0) : all);
  return {
    pattern,
    implicit,
    evaluate(x, out): boolean {
      argument.operator.apply(x, 1, value);
      if (!power.evaluate(value)) return false;
      rest.operator.apply(x, 1, out);
      shape.combine(1, out, factor, value, out);
      return true;
    },
    differentiate(_, setPartial): void {
      implicit?.update();
      let index = 0;
      for (const j of pattern.variables) {
        argument.addCoefficient(j, 1, partial);
        if (argument.handles.has(j)) power.differentiate(index++, partial);
        rest.addCoefficient(j, 1 / factor, partial);
        setPartial(j, 0.5 * factor, partial);
      }
    },
    addCurvature(matrix, _, multiplier): void {
      if (!matrix) return;
      const { deferred } = matrix;
      if (!deferred) {
        power.addCurvature(matrix, factor, multiplier);
        return;
      }
      const kept = power.kept(deferred);
      const keptMultiplier = deferred.keep(multiplier, shape.length);
      const image = deferred.keep(multiplier, shape.length);
      const times = (h: Float64Array): Float64Array => {
        argument.operator.apply(scaled(factor, h), 0, image);
        kept.curvatureTimes(keptMultiplier, image, image);
        return argument.operator.adjoint(image).subarray(0, -1);
      };
      deferred.add({ times, diagonal: probedDiagonal(times, variables, map.argument.variables) });
    },
  };
}

/** `gradient` is zero between uses, and serves all such maps. */
function loadTraceSum(workspace: Workspace, gradient: Float64Array, map: TraceMap): LoadedMap {
  const variables = gradient.length;
  const terms = map.terms.map((term) => loadTerm(workspace, variables, term));
  const pattern = fullBlock(1, variablesOfAll(...matricesOf(map), map.rest));
  const partial = workspace.allocate(1) as ConeElement;
  return {
    pattern,
    evaluate(x, out): boolean {
      const value = terms.reduce((sum, term) => sum + term.value(x), blockAt(map.rest, x)[0]);
      workspace.write(out, [value]);
      return Number.isFinite(value);
    },
    differentiate(x, setPartial): void {
      for (const [i, j] of map.rest.variables.entries()) gradient[j] = map.rest.value[map.rest.start[i]];
      for (const term of terms) term.addGradient(gradient, x);
      for (const j of pattern.variables) {
        workspace.write(partial, [gradient[j]]);
        gradient[j] = 0;
        setPartial(j, 0.5, partial);
      }
    },
    addCurvature(matrix, x, multiplier): void {
      const scale = Math.max(0, workspace.view(multiplier, 1)[0]);
      for (const term of terms) term.addHessian(matrix, x, scale);
    },
  };
}

export function loadMaps(workspace: Workspace, { variables, maps }: Form, isDeferred: boolean): LoadedMap[] {
  const gradient = new Float64Array(maps.length > 0 ? variables : 0);
  return maps.map((map) => {
    if (map.kind === "callback") return loadCallback(workspace, variables, map);
    if (map.kind === "weighted-sum") return loadWeightedSum(workspace, variables, map);
    if (map.kind === "spectral-sum") return loadTraceSum(workspace, gradient, map);
    if (map.kind === "square") return loadSquare(workspace, variables, map);
    return loadPower(workspace, variables, map, isDeferred && isMatrixPower(map));
  });
}
