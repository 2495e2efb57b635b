// Ψθ of (2.11) with its first two derivatives: from a Cholesky factor for θ2 to θ5, from eigenvalues for the others.
import type { Theta } from "../problem/options.js";
import type { Cone, ConeMatrix, Spectrum } from "../wasm/cone.js";
import type { Operator } from "../wasm/operator.js";
import type { Target } from "../wasm/rows.js";
import {
  addOuterProduct,
  tabulatedDifferences,
  thetaDerivatives,
  thetaDifferences,
  thetaSum,
} from "../wasm/spectral.js";
import type { Penalty } from "./theta.js";

/** Each call works at the U of the last `value`, and they come in this order. */
export interface SpectralFunction {
  /** Ψθ(U), or Infinity outside the domain. */
  value(u: ConeMatrix): number;
  /** Writes (θ')°(U). Returns Σ θ'(u_i)·(|u_i| + 1), or less the 1 for a barrier at 0: the gap in units of α(r). */
  gradient(out: ConeMatrix): number;
  /** Adds scale · A_j·∇²Ψθ[A_k]. Where θ is nearly flat, `damping` times a barrier's curvature stands in. */
  addHessian?(operator: Operator, target: Target, scale: number, damping: number): void;
  /** out = ∇²Ψθ[E], with that damping. `out` may be E. */
  hessianTimes(e: ConeMatrix, out: ConeMatrix): void;
}

/** With W = (ηI − U)⁻¹: θ2 and θ4 are log det W, with gradient W; θ3 and θ5 are trace W, with gradient W². */
function byCholesky(cone: Cone, domainEnd: number, isLogarithmic: boolean): SpectralFunction {
  const [factor, inverse, work] = [cone.matrix(), cone.matrix(), cone.matrix()];
  const slope = isLogarithmic ? inverse : cone.matrix();
  const terms = isLogarithmic ? 1 : 2;
  return {
    value(u): number {
      cone.scale(-1, u, factor);
      cone.addDiagonal(factor, domainEnd);
      if (!cone.cholesky(factor, factor)) return Infinity;
      if (isLogarithmic) return -cone.logDeterminant(factor);
      cone.invert(factor, inverse);
      return cone.trace(inverse) - domainEnd * cone.order;
    },
    gradient(out): number {
      if (isLogarithmic) cone.invert(factor, inverse);
      else cone.multiply(1, inverse, inverse, 0, slope);
      cone.scale(1, slope, out);
      return isLogarithmic ? cone.order : cone.trace(inverse);
    },
    addHessian: (operator, target, scale) => operator.addProducts(target, terms * scale, slope, inverse),
    hessianTimes(e, out): void {
      cone.multiply(terms, e, inverse, 0, work);
      cone.multiply(1, slope, work, 0, out);
      cone.symmetrize(out);
    },
  };
}

/** θ on a whole spectrum. */
interface Scalar {
  sum(spectrum: Spectrum): number;
  derivatives(spectrum: Spectrum, out: Spectrum): void;
  differences(spectrum: Spectrum, derivatives: Spectrum, out: ConeMatrix): void;
}

function builtIn(cone: Cone, theta: number): Scalar {
  return {
    sum: (spectrum) => thetaSum(cone, theta, spectrum),
    derivatives: (spectrum, out) => thetaDerivatives(cone, theta, spectrum, out),
    differences: (spectrum, _, out) => thetaDifferences(cone, theta, spectrum, out),
  };
}

function usersOwn(cone: Cone, theta: Theta, domainEnd: number): Scalar {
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

function byEigenvalues(cone: Cone, scalar: Scalar, domainEnd: number): SpectralFunction {
  const [vectors, differences] = [cone.matrix(), cone.matrix()];
  const [values, slopes, nearness] = [cone.spectrum(), cone.spectrum(), cone.spectrum()];
  const offset = domainEnd === 0 ? 0 : 1;
  return {
    value(u): number {
      const value = cone.decompose(u, values, vectors) ? scalar.sum(values) : NaN;
      return Number.isNaN(value) ? Infinity : value;
    },
    gradient(out): number {
      scalar.derivatives(values, slopes);
      cone.compose(vectors, slopes, out);
      const u = cone.values(values);
      return cone.values(slopes).reduce((sum, slope, i) => sum + slope * (Math.abs(u[i]) + offset), 0);
    },
    addHessian(operator, target, scale, damping): void {
      scalar.differences(values, slopes, differences);
      cone.values(nearness).set(cone.values(values).map((u) => 1 / (1 + Math.abs(u))));
      if (domainEnd === Infinity) addOuterProduct(cone, damping, nearness, differences);
      operator.addGram(target, scale, vectors, differences);
    },
    hessianTimes: (e, out) => cone.weigh(vectors, differences, e, out),
  };
}

export function spectralFunction(cone: Cone, { isLogarithmic, source, domainEnd }: Penalty): SpectralFunction {
  if (typeof source !== "number") return byEigenvalues(cone, usersOwn(cone, source, domainEnd), domainEnd);
  if (domainEnd === Infinity) return byEigenvalues(cone, builtIn(cone, source), domainEnd);
  return byCholesky(cone, domainEnd, isLogarithmic);
}
