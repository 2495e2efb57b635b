// p = σ₀ + Σ g_j σ_j + Σ h_k q_k, with sums of squares σ = zᵀQz and any polynomials q (Putinar's certificate).

import { refuseUnknownFields, toArray, toFields } from "../input/fields.js";
import type { Expression } from "../model/expression.js";
import { moved, Terms } from "../model/linear/terms.js";
import { fail, NODE } from "../model/node.js";
import { CHECK, type Check, type Constraint } from "../model/relation.js";
import type { Solution } from "../model/solution.js";
import { symmetric } from "../model/variables.js";
import { basisWithin, newtonBasis, SignSymmetry } from "./basis.js";
import type { Monomial } from "./coefficients.js";
import { collected, productsOf, scaledBy, vanishing, withUnknowns } from "./coefficients.js";
import type { Powers, Range } from "./monomials.js";
import { degreeOf, monomialAt, monomialProduct } from "./monomials.js";
import type { PolynomialOperand, Ring } from "./polynomial.js";
import {
  isFixedPolynomial,
  MONOMIALS,
  monomialsOf,
  Polynomial,
  RING,
  requireDegree,
  supportWithin,
} from "./polynomial.js";
import { negativePoint } from "./refutation.js";

export interface SumOfSquaresOptions {
  /** Polynomials g that make the set g ≥ 0. */
  on?: readonly PolynomialOperand[];
  /** Polynomials h that make the set h = 0. */
  zero?: readonly PolynomialOperand[];
  /** The highest degree in the certificate. Default: the least even one that holds all the polynomials. */
  degree?: number;
}

/** zᵀ gram z, where z_k has the powers basis[k]. */
export interface GramBlock {
  /** The index in `on` of the polynomial that multiplies it, if one does. */
  factor?: number;
  basis: number[][];
  gram: number[][];
}

export interface SumOfSquares {
  /** For the model's list. */
  readonly constraints: Constraint[];
  /** The polynomial is the sum of these, and of `multipliers` times the polynomials of `zero`. */
  gram(solution: Solution<unknown>): GramBlock[];
  readonly multipliers: Polynomial[];
  /** The multiplier of each coefficient. For a lower bound, they are the moments of a measure on the minimisers. */
  moments(solution: Solution<unknown>): { powers: number[]; value: number }[];
  /** The mean of that measure, if it is in the set and the polynomial is zero there, as it is at rank one. */
  minimizer(solution: Solution<unknown>): number[] | undefined;
}

const CALL = "isSumOfSquares";
/** A mean is less accurate than its bound, by up to a square root. */
const NEARLY_ATTAINED = 1e-4;

interface GramVariable {
  factor: number | undefined;
  basis: Powers[];
  matrix: Expression<"matrix">;
}

function* quadraticForm({ basis, matrix }: GramVariable): Generator<Monomial> {
  const { re } = matrix[NODE].affine;
  for (const [i, a] of basis.entries()) {
    for (let j = 0; j <= i; j++) {
      const entry = re.entry(i * basis.length + j).map((term) => moved(term, 0, i === j ? 1 : 2));
      yield { powers: monomialProduct(a, basis[j]), coefficient: Terms.of(entry) };
    }
  }
}

function readSet(ring: Ring, list: unknown, name: string): Polynomial[] {
  return Array.from(toArray(list, `${CALL}.${name}`), (operand, k) => {
    const monomials = monomialsOf(CALL, ring, operand);
    if (!isFixedPolynomial(monomials))
      fail(CALL, `${name}[${k}] holds variables, so its product with a multiplier is not affine`);
    return new Polynomial(ring, monomials);
  });
}

/** The value at a point, as a share of the size that its terms have within a unit of that point. */
function relativeValue(polynomial: Polynomial, point: number[], solution: Solution<unknown>): number {
  const reach = point.map((coordinate) => Math.max(1, Math.abs(coordinate)));
  const size = polynomial.terms.reduce(
    (total, { powers, coefficient }) => total + Math.abs(solution.value(coefficient)) * monomialAt(powers, reach),
    0,
  );
  return size && solution.value(polynomial.at(point)) / size;
}

/** That a polynomial is a sum of squares, which proves it non-negative: everywhere, or on a set. */
export function isSumOfSquares(polynomial: Polynomial, options: SumOfSquaresOptions = {}): SumOfSquares {
  return sumOfSquares(CALL, polynomial, options);
}

/** The arguments of `isSumOfSquares`, checked. */
interface Statement {
  polynomial: Polynomial;
  on: Polynomial[];
  zero: Polynomial[];
  degree: number;
}

function readStatement(polynomial: Polynomial, options: SumOfSquaresOptions): Statement {
  if (!(polynomial instanceof Polynomial)) fail(CALL, "needs a polynomial");
  refuseUnknownFields(toFields(options, CALL), CALL, ["on", "zero", "degree"]);
  const on = readSet(polynomial[RING], options.on ?? [], "on");
  const zero = readSet(polynomial[RING], options.zero ?? [], "zero");
  const least = [polynomial, ...on, ...zero].reduce((most, { degree }) => Math.max(most, degree), 0);
  const degree = requireDegree(CALL, "the degree", options.degree ?? least + (least % 2));
  if (degree < least) fail(CALL, `the degree must be at least that of the polynomials, ${least}, but is ${degree}`);
  return { polynomial, on, zero, degree };
}

/** The unknown σ and q. */
interface Certificate {
  blocks: GramVariable[];
  multipliers: Polynomial[];
  /** σ₀ + Σ g_j σ_j + Σ h_k q_k − p, which must vanish. */
  difference: Monomial[];
}

function certificateOf(call: string, { polynomial, on, zero, degree }: Statement): Certificate {
  const ring = polynomial[RING];
  const supportOf = (monomials: readonly Monomial[]): Powers[] => monomials.map(({ powers }) => powers);
  const symmetry = new SignSymmetry([polynomial, ...on, ...zero].flatMap((own) => supportOf(own[MONOMIALS])));
  const upTo = (most: number): [Range[], Range] => [new Array(ring.count).fill([0, most]), [0, most]];
  const blocksOver = (basis: Powers[], factor?: number): GramVariable[] =>
    symmetry.classes(basis).map((own) => ({ factor, basis: own, matrix: symmetric(own.length) }));
  const nonzero = (factor: Polynomial): boolean => factor[MONOMIALS].length > 0;
  const weighted = on.flatMap((g, j) =>
    nonzero(g) ? blocksOver(basisWithin(call, ...upTo(Math.floor((degree - g.degree) / 2))), j) : [],
  );
  const multipliers = zero.map((h) => {
    const support = nonzero(h) ? supportWithin(call, ...upTo(degree - h.degree)) : [];
    return new Polynomial(ring, withUnknowns(support.filter((powers) => symmetry.classOf(powers) === 0n)));
  });
  const rest = collected([
    ...scaledBy(polynomial[MONOMIALS], -1),
    ...weighted.flatMap((block) => [
      ...productsOf(on[block.factor as number][MONOMIALS], collected(quadraticForm(block))),
    ]),
    ...zero.flatMap((h, k) => h.times(multipliers[k])[MONOMIALS]),
  ]);
  // σ₀ comes last, since its basis follows from the monomials of all the rest.
  const plain = blocksOver(newtonBasis(call, supportOf(rest)));
  const difference = collected([...rest, ...plain.flatMap((block) => collected(quadraticForm(block)))]);
  return { blocks: [...plain, ...weighted], multipliers, difference };
}

/** Whether p ≤ 0, g ≥ 0 and h = 0 nearly hold at the point. */
function attainsBound({ polynomial, on, zero }: Statement, point: number[], solution: Solution<unknown>): boolean {
  const valueAt = (own: Polynomial): number => relativeValue(own, point, solution);
  return (
    valueAt(polynomial) <= NEARLY_ATTAINED &&
    on.every((g) => valueAt(g) >= -NEARLY_ATTAINED) &&
    zero.every((h) => Math.abs(valueAt(h)) <= NEARLY_ATTAINED)
  );
}

function checkOf({ polynomial, on, zero }: Statement): Check {
  const claim = { p: polynomial[MONOMIALS], on: on.map((g) => g[MONOMIALS]), zero: zero.map((h) => h[MONOMIALS]) };
  return (lookup, tolerance) => {
    const point = negativePoint(claim, lookup, tolerance);
    if (!point) return undefined;
    const place = Array.from(point, (coordinate) => Number(coordinate.toPrecision(4))).join(", ");
    return `a polynomial agrees with a sum of squares to the tolerance, but at (${place}) it is negative or lost in rounding. Shift and scale the indeterminates so that such points are near [−1, 1].`;
  };
}

/** `call` is the path of an error of size. */
export function sumOfSquares(call: string, polynomial: Polynomial, options: SumOfSquaresOptions): SumOfSquares {
  const statement = readStatement(polynomial, options);
  const { blocks, multipliers, difference } = certificateOf(call, statement);
  const matching = vanishing(difference);
  matching[CHECK] = checkOf(statement);
  const moments = (solution: Solution<unknown>): { powers: number[]; value: number }[] => {
    const values = solution.multiplier(matching);
    return difference.map(({ powers }, k) => ({ powers: [...powers], value: values[k] }));
  };
  return {
    constraints: [...blocks.map(({ matrix }) => matrix.succeq(0)), matching],
    multipliers,
    gram: (solution) =>
      blocks.map(({ factor, basis, matrix }) => ({
        ...(factor !== undefined && { factor }),
        basis: basis.map((powers) => [...powers]),
        gram: solution.value(matrix),
      })),
    moments,
    minimizer(solution): number[] | undefined {
      const point = solution.status === "optimal" ? meanOf(moments(solution), polynomial[RING]) : undefined;
      return point && attainsBound(statement, point, solution) ? point : undefined;
    },
  };
}

/** A moment that a symmetry makes zero is not listed. */
function meanOf(moments: { powers: Powers; value: number }[], { count }: Ring): number[] | undefined {
  const mass = moments.find(({ powers }) => degreeOf(powers) === 0)?.value ?? 0;
  const point = new Array<number>(count).fill(0);
  for (const { powers, value } of moments) if (degreeOf(powers) === 1) point[powers.indexOf(1)] = value / mass;
  return mass > 0 ? point : undefined;
}
