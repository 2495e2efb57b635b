// Ψθ of (2.11) with its first two derivatives, from the eigenvalues, for any θ and any cone.

import { addTo } from "../vectors.js";
import type { BlockDiagonal } from "../wasm/block-diagonal.js";
import type { ConeElement, Spectrum } from "../wasm/elements.js";
import type { Target } from "../wasm/rows.js";
import {
  addOuterProduct,
  tabulatedDifferences,
  thetaDerivatives,
  thetaDifferences,
  thetaSum,
} from "../wasm/spectral.js";
import type { SpectralFunction } from "./cone.js";
import type { Eigenbasis } from "./symmetric.js";
import type { Penalty, Theta } from "./theta.js";
import { SQUAREPLUS } from "./theta.js";

/** The step of a central difference for θ″. Near ∛ε, which balances its truncation against its rounding. */
const RELATIVE_STEP = 1e-5;

/** An eigenbasis, in which a spectral function's Hessian multiplies each entry by a divided difference. */
export interface WeightedBasis extends Eigenbasis {
  /** That of the differences: a block for each constraint, with an entry for each pair of its eigenvalues. */
  readonly shape: BlockDiagonal;
  /** `out` may be E. */
  weigh(differences: ConeElement, e: ConeElement, out: ConeElement): void;
  /** Adds scale · DGᵗ `weigh` DG. No difference is negative. With `far`, it may change those that are near that model to it. */
  addGram(target: Target, scale: number, differences: ConeElement, far?: FarModel): void;
}

/** Far below zero, the differences are those of `tail` times θ7, and the damping. */
export interface FarModel {
  values: Spectrum;
  tail: number;
  damping: number;
}

/** θ on a whole spectrum. */
export interface Scalar {
  sum(spectrum: Spectrum): number;
  derivatives(spectrum: Spectrum, out: Spectrum): void;
  differences(spectrum: Spectrum, derivatives: Spectrum, out: ConeElement): void;
}

function builtIn(shape: BlockDiagonal, theta: number): Scalar {
  return {
    sum: (spectrum) => thetaSum(shape, theta, spectrum),
    derivatives: (spectrum, out) => thetaDerivatives(shape, theta, spectrum, out),
    differences: (spectrum, _, out) => thetaDifferences(shape, theta, spectrum, out),
  };
}

function usersOwn(shape: BlockDiagonal, theta: Theta, domainEnd: number): Scalar {
  const second = shape.spectrum();
  const tabulate = (spectrum: Spectrum, valueAt: (u: number) => number, out: Spectrum): void =>
    shape.values(out).set(shape.values(spectrum).map((u) => valueAt(u)));
  const secondDerivative = (u: number): number => {
    if (theta.secondDerivative) return theta.secondDerivative(u);
    const step = RELATIVE_STEP * Math.min(1 + Math.abs(u), domainEnd - u);
    return (theta.derivative(u + step) - theta.derivative(u - step)) / (2 * step);
  };
  return {
    sum: (spectrum) => shape.values(spectrum).reduce((sum, u) => sum + (u < domainEnd ? theta.value(u) : Infinity), 0),
    derivatives: (spectrum, out) => tabulate(spectrum, (u) => theta.derivative(u), out),
    differences(spectrum, derivatives, out): void {
      tabulate(spectrum, secondDerivative, second);
      tabulatedDifferences(shape, spectrum, derivatives, second, out);
    },
  };
}

function withTail(shape: BlockDiagonal, own: Scalar, tail: { weight: number }): Scalar {
  const added = builtIn(shape, SQUAREPLUS);
  const slopes = shape.spectrum();
  const differences = shape.element();
  return {
    sum: (spectrum) => own.sum(spectrum) + tail.weight * added.sum(spectrum),
    derivatives(spectrum, out): void {
      own.derivatives(spectrum, out);
      added.derivatives(spectrum, slopes);
      addTo(shape.values(out), tail.weight, shape.values(slopes));
    },
    differences(spectrum, derivatives, out): void {
      own.differences(spectrum, derivatives, out);
      added.differences(spectrum, derivatives, differences);
      shape.combine(1, out, tail.weight, differences, out);
    },
  };
}

export function scalarOf(shape: BlockDiagonal, { source, domainEnd, tail }: Penalty): Scalar {
  const own = typeof source === "number" ? builtIn(shape, source) : usersOwn(shape, source, domainEnd);
  return tail ? withTail(shape, own, tail) : own;
}

/** Adds damping · v_a v_b to each difference, with v = 1/(1 + |u|): a barrier's curvature. v is left in `nearness`. */
export function addDamping(
  shape: BlockDiagonal,
  damping: number,
  values: Spectrum,
  nearness: Spectrum,
  differences: ConeElement,
): void {
  shape.values(nearness).set(shape.values(values).map((u) => 1 / (1 + Math.abs(u))));
  addOuterProduct(shape, damping, nearness, differences);
}

export function byEigenvalues(basis: WeightedBasis, penalty: Penalty): Omit<SpectralFunction, "along"> {
  const { shape } = basis;
  const { domainEnd } = penalty;
  const scalar = scalarOf(shape, penalty);
  const differences = shape.element();
  const values = shape.spectrum();
  const slopes = shape.spectrum();
  const nearness = shape.spectrum();
  const offset = domainEnd === 0 ? 0 : 1;
  return {
    value(u): number {
      const value = basis.decompose(u, values) ? scalar.sum(values) : NaN;
      return Number.isNaN(value) ? Infinity : value;
    },
    gradient(out): number {
      scalar.derivatives(values, slopes);
      basis.compose(slopes, out);
      const u = shape.values(values);
      return shape.values(slopes).reduce((sum, slope, i) => sum + slope * (Math.abs(u[i]) + offset), 0);
    },
    addHessian(target, scale, damping): void {
      scalar.differences(values, slopes, differences);
      if (domainEnd === Infinity) addDamping(shape, damping, values, nearness, differences);
      const tail = penalty.source === SQUAREPLUS ? 1 : penalty.tail?.weight;
      basis.addGram(target, scale, differences, tail === undefined ? undefined : { values, tail, damping });
    },
    hessianTimes: (e, out) => basis.weigh(differences, e, out),
  };
}
