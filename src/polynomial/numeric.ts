// Polynomials with numbers for coefficients: their values, and their restrictions to lines.

import { mapSpectrum } from "../model/linear/spectral.js";
import { largest } from "../vectors.js";
import { eigenDecomposition } from "../wasm/eigen.js";
import { denseProduct } from "../wasm/product.js";

/** value × Π x[index]^power, where `value` is a sum of addends with that total magnitude. */
export interface NumericTerm {
  readonly factors: readonly (readonly [index: number, power: number])[];
  readonly value: number;
  readonly magnitude: number;
}

export type Numeric = readonly NumericTerm[];

/** The coefficients of a polynomial in one indeterminate, from the constant up. */
type Univariate = number[];

/** Enough halvings to take any interval of doubles to one number. */
const MOST_HALVINGS = 2100;
/** The rounding of a sum of products, as a multiple of ε × Σ|terms|. It is an estimate, and no bound. */
const ROUNDINGS = 4;

export function valueAt(polynomial: Numeric, x: Float64Array): { value: number; size: number; rounding: number } {
  let total = 0;
  let size = 0;
  for (const { factors, value, magnitude } of polynomial) {
    const monomial = factors.reduce((product, [index, power]) => product * x[index] ** power, 1);
    total += value * monomial;
    size += magnitude * Math.abs(monomial);
  }
  return { value: total, size, rounding: ROUNDINGS * Number.EPSILON * size };
}

/** ∂/∂x[by] of a term. */
function partial({ factors, value, magnitude }: NumericTerm, by: number): NumericTerm {
  const power = factors.find(([index]) => index === by)?.[1] ?? 0;
  const lowered = factors.map(([index, own]) => [index, own - +(index === by)] as const).filter(([, own]) => own > 0);
  return { factors: lowered, value: power * value, magnitude };
}

/** |H|⁻¹g for the gradient g and the Hessian H, where |H| has the magnitudes of its eigenvalues. */
export function newtonDirection(polynomial: Numeric, x: Float64Array): Float64Array {
  const size = x.length;
  const [gradient, hessian] = [new Float64Array(size), new Float64Array(size * size)];
  for (const term of polynomial) {
    for (const [i] of term.factors) {
      const slope = partial(term, i);
      gradient[i] += valueAt([slope], x).value;
      for (const [j] of slope.factors) hessian[i * size + j] += valueAt([partial(slope, j)], x).value;
    }
  }
  if (!hessian.every(Number.isFinite)) return gradient;
  const { values, vectors } = eigenDecomposition(size, hessian);
  const floor = Number.EPSILON * largest(values) || 1;
  const inverse = mapSpectrum({ values, vectors: { size, data: vectors } }, (value) => 1 / (Math.abs(value) + floor));
  return denseProduct([size, size, 1], inverse.data, gradient);
}

/** t ↦ p(x + t × direction). */
export function alongLine(polynomial: Numeric, x: Float64Array, direction: Float64Array): Univariate {
  const total: Univariate = [];
  for (const { factors, value } of polynomial) {
    const own = [value];
    for (const [index, power] of factors)
      for (let count = 0; count < power; count++)
        for (let k = own.push(0) - 1; k >= 0; k--) own[k] = own[k] * x[index] + (k && own[k - 1] * direction[index]);
    for (const [k, coefficient] of own.entries()) total[k] = (total[k] ?? 0) + coefficient;
  }
  while (total.at(-1) === 0) total.pop();
  return total;
}

const derivativeOf = (p: Univariate): Univariate => p.slice(1).map((coefficient, k) => (k + 1) * coefficient);
const isNegativeAt = (p: Univariate, t: number): boolean => p.reduceRight((value, own) => value * t + own, 0) < 0;

function bisected(p: Univariate, from: number, to: number): number {
  const side = isNegativeAt(p, from);
  let [low, high] = [from, to];
  for (let count = 0; count < MOST_HALVINGS && high - low > Number.EPSILON * Math.abs(low + high); count++) {
    const middle = (low + high) / 2;
    if (isNegativeAt(p, middle) === side) low = middle;
    else high = middle;
  }
  return low;
}

/** Fujiwara's bound on the roots, which by Gauss and Lucas holds for the derivatives as well. */
export function rootBound(p: Univariate): number {
  const degree = p.length - 1;
  return 1 + 2 * Math.max(0, ...p.slice(0, -1).map((own, k) => Math.abs(own / p[degree]) ** (1 / (degree - k))));
}

/** Where p, or any derivative of it, changes sign. Each is monotone between the roots of the next (Rolle). */
export function rootsOfDerivatives(p: Univariate): number[] {
  const degree = p.length - 1;
  const reach = rootBound(p);
  const derivatives = [p];
  for (let k = 1; k < degree; k++) derivatives.push(derivativeOf(derivatives[k - 1]));
  let roots: number[] = [];
  if (!Number.isFinite(reach)) return roots;
  const all = derivatives.reverse().flatMap((own) => {
    const ends = [-reach, ...roots, reach];
    roots = ends
      .slice(1)
      .flatMap((to, k) => (isNegativeAt(own, ends[k]) === isNegativeAt(own, to) ? [] : [bisected(own, ends[k], to)]));
    return roots;
  });
  return [...all, -reach, reach];
}
