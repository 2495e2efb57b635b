// Ψθ of (2.11) with its first two derivatives, from the eigenvalues, for any θ and any cone.

import type { Theta } from "../input/options.js";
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
import type { Penalty } from "./theta.js";

/** An eigenbasis, in which a spectral function's Hessian multiplies each entry by a divided difference. */
export interface WeightedBasis extends Eigenbasis {
  /** That of the differences: a block for each constraint, with an entry for each pair of its eigenvalues. */
  readonly shape: BlockDiagonal;
  /** `out` may be E. */
  weigh(differences: ConeElement, e: ConeElement, out: ConeElement): void;
  /** Adds scale · DGᵗ `weigh` DG. No difference is negative. */
  addGram(target: Target, scale: number, differences: ConeElement): void;
}

/** θ on a whole spectrum. */
export interface Scalar {
  sum(spectrum: Spectrum): number;
  derivatives(spectrum: Spectrum, out: Spectrum): void;
  differences(spectrum: Spectrum, derivatives: Spectrum, out: ConeElement): void;
}

function builtIn(cone: BlockDiagonal, theta: number): Scalar {
  return {
    sum: (spectrum) => thetaSum(cone, theta, spectrum),
    derivatives: (spectrum, out) => thetaDerivatives(cone, theta, spectrum, out),
    differences: (spectrum, _, out) => thetaDifferences(cone, theta, spectrum, out),
  };
}

function usersOwn(cone: BlockDiagonal, theta: Theta, domainEnd: number): Scalar {
  const second = cone.spectrum();
  const tabulate = (spectrum: Spectrum, f: (u: number) => number, out: Spectrum): void =>
    cone.values(out).set(cone.values(spectrum).map((u) => f(u)));
  const secondDerivative = (u: number): number => {
    if (theta.secondDerivative) return theta.secondDerivative(u);
    const step = 1e-5 * Math.min(1 + Math.abs(u), domainEnd - u);
    return (theta.derivative(u + step) - theta.derivative(u - step)) / (2 * step);
  };
  return {
    sum: (spectrum) => cone.values(spectrum).reduce((sum, u) => sum + (u < domainEnd ? theta.value(u) : Infinity), 0),
    derivatives: (spectrum, out) => tabulate(spectrum, (u) => theta.derivative(u), out),
    differences(spectrum, derivatives, out): void {
      tabulate(spectrum, secondDerivative, second);
      tabulatedDifferences(cone, spectrum, derivatives, second, out);
    },
  };
}

export function scalarOf(shape: BlockDiagonal, { source, domainEnd }: Penalty): Scalar {
  return typeof source === "number" ? builtIn(shape, source) : usersOwn(shape, source, domainEnd);
}

export function byEigenvalues(basis: WeightedBasis, penalty: Penalty): Omit<SpectralFunction, "along"> {
  const { shape } = basis;
  const { domainEnd } = penalty;
  const scalar = scalarOf(shape, penalty);
  const differences = shape.element();
  const [values, slopes, nearness] = [shape.spectrum(), shape.spectrum(), shape.spectrum()];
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
      shape.values(nearness).set(shape.values(values).map((u) => 1 / (1 + Math.abs(u))));
      if (domainEnd === Infinity) addOuterProduct(shape, damping, nearness, differences);
      basis.addGram(target, scale, differences);
    },
    hessianTimes: (e, out) => basis.weigh(differences, e, out),
  };
}
