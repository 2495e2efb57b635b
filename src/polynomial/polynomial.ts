import { SemidefError } from "../error.js";
import { requireHeap } from "../heap.js";
import { toVector } from "../input/matrices.js";
import type { Vector } from "../input/types.js";
import { requireNumber } from "../model/atoms/apply.js";
import { Expression } from "../model/expression.js";
import { fromNumber, real } from "../model/linear/affine.js";
import { expand } from "../model/linear/images.js";
import { Terms } from "../model/linear/terms.js";
import { affineNode, describe, fail, requireAffine, requireReal, requireSize } from "../model/node.js";
import { toNode } from "../model/operand.js";
import type { Constraint } from "../model/relation.js";
import type { Operand } from "../model/types.js";
import type { Monomial } from "./coefficients.js";
import { collected, productsOf, scaledBy, vanishing, withUnknowns } from "./coefficients.js";
import type { Powers, Range } from "./monomials.js";
import { degreeOf, keyOf, monomialAt, monomialsWithin } from "./monomials.js";

/** The indeterminates of one call. */
export interface Ring {
  readonly count: number;
}

export const RING: unique symbol = Symbol("ring");
export const MONOMIALS: unique symbol = Symbol("monomials");

/** A polynomial; or a number or a real affine scalar of a model, as a polynomial of degree 0. */
export type PolynomialOperand = Polynomial | Operand<"scalar">;

const scalarOf = (terms: Terms): Expression<"scalar"> =>
  new Expression(affineNode("scalar", "real", real(1, 1, terms)));

export const isFixedPolynomial = (monomials: readonly Monomial[]): boolean =>
  monomials.every(({ coefficient }) => coefficient.isFixed);

export function monomialsOf(call: string, ring: Ring, operand: unknown): readonly Monomial[] {
  if (operand instanceof Polynomial)
    return operand[RING] === ring
      ? operand[MONOMIALS]
      : fail(call, "the polynomials must come from one call of indeterminates");
  const node = toNode(call, operand);
  if (node.shape !== "scalar") fail(call, `needs a polynomial or a scalar, but got ${describe(node)}`);
  requireAffine(call, node);
  return collected([{ powers: new Array(ring.count).fill(0), coefficient: expand(requireReal(call, node)).re }]);
}

export function requireDegree(call: string, name: string, value: unknown): number {
  return requireNumber(call, name, value, "a non-negative integer", (own) => Number.isSafeInteger(own) && own >= 0);
}

/** The powers of what must be a product of indeterminates, with the coefficient 1. */
function powersOf(call: string, ring: Ring, operand: unknown, what: string): Powers {
  const monomials = monomialsOf(call, ring, operand);
  const isPlain =
    monomials.length === 1 && monomials[0].coefficient.isConstant && monomials[0].coefficient.all()[0].weight === 1;
  return isPlain ? monomials[0].powers : fail(call, `needs ${what}`);
}

function indexOf(call: string, ring: Ring, operand: unknown): number {
  const powers = powersOf(call, ring, operand, "an indeterminate");
  return degreeOf(powers) === 1 ? powers.indexOf(1) : fail(call, "needs an indeterminate");
}

/** An immutable real polynomial, whose coefficients are affine in the variables of a model. */
export class Polynomial {
  readonly [RING]: Ring;
  readonly [MONOMIALS]: readonly Monomial[];

  constructor(ring: Ring, monomials: Iterable<Monomial>) {
    this[RING] = ring;
    this[MONOMIALS] = collected(monomials);
  }

  /** 0 for the zero polynomial. */
  get degree(): number {
    return this[MONOMIALS].reduce((most, { powers }) => Math.max(most, degreeOf(powers)), 0);
  }

  /** The nonzero terms, each with one power for each indeterminate. */
  get terms(): { powers: number[]; coefficient: Expression<"scalar"> }[] {
    return this[MONOMIALS].map(({ powers, coefficient }) => ({
      powers: [...powers],
      coefficient: scalarOf(coefficient),
    }));
  }

  /** That of a monomial such as `x.times(y)`, or 1. */
  coefficient(monomial: PolynomialOperand): Expression<"scalar"> {
    const key = keyOf(powersOf("coefficient", this[RING], monomial, "a product of indeterminates, or 1"));
    return scalarOf(this[MONOMIALS].find(({ powers }) => keyOf(powers) === key)?.coefficient ?? Terms.NONE);
  }

  plus(other: PolynomialOperand): Polynomial {
    return new Polynomial(this[RING], this[MONOMIALS].concat(monomialsOf("plus", this[RING], other)));
  }

  minus(other: PolynomialOperand): Polynomial {
    return new Polynomial(this[RING], this[MONOMIALS].concat(scaledBy(monomialsOf("minus", this[RING], other), -1)));
  }

  negate(): Polynomial {
    return this.times(-1);
  }

  /** One side must have constant coefficients. */
  times(other: PolynomialOperand): Polynomial {
    const factor = monomialsOf("times", this[RING], other);
    if (!isFixedPolynomial(factor) && !isFixedPolynomial(this[MONOMIALS]))
      fail(
        "times",
        "both polynomials hold variables, so the coefficients of their product are not affine; fix one of them",
      );
    return new Polynomial(this[RING], productsOf(this[MONOMIALS], factor));
  }

  power(exponent: number): Polynomial {
    if (requireDegree("power", "the exponent", exponent) === 0) return this.times(0).plus(1);
    if (exponent === 1) return this;
    if (!isFixedPolynomial(this[MONOMIALS]))
      fail("power", "the polynomial holds variables, so the coefficients of its power are not affine");
    const half = this.power(Math.floor(exponent / 2));
    return exponent % 2 === 0 ? half.times(half) : half.times(half).times(this);
  }

  /** The partial derivative by that indeterminate. */
  derivative(indeterminate: Polynomial): Polynomial {
    const i = indexOf("derivative", this[RING], indeterminate);
    const lowered = this[MONOMIALS].map(({ powers, coefficient }) => ({
      powers: powers.map((power, k) => (k === i ? power - 1 : power)),
      coefficient: coefficient.times(powers[i]),
    }));
    return new Polynomial(this[RING], lowered);
  }

  /** The value at a point, which has a number for each indeterminate. */
  at(point: Vector): Expression<"scalar"> {
    const numbers = toVector(point, "at", this[RING].count);
    return scalarOf(
      this[MONOMIALS].reduce(
        (total, { powers, coefficient }) => total.plus(coefficient, monomialAt(powers, numbers)),
        Terms.NONE,
      ),
    );
  }

  /** With a polynomial or a number in the place of each indeterminate. */
  substitute(replacements: readonly PolynomialOperand[]): Polynomial {
    const ring = this[RING];
    if (!Array.isArray(replacements) || replacements.length !== ring.count)
      fail("substitute", `needs an array of ${ring.count}, one for each indeterminate`);
    const factors = replacements.map((operand) => new Polynomial(ring, monomialsOf("substitute", ring, operand)));
    const parts = this[MONOMIALS].flatMap(({ powers, coefficient }) => {
      const start = new Polynomial(ring, [{ powers: powers.map(() => 0), coefficient }]);
      return powers.reduce((product, power, i) => product.times(factors[i].power(power)), start)[MONOMIALS];
    });
    return new Polynomial(ring, parts);
  }

  /** The constraint that all coefficients agree. */
  eq(other: PolynomialOperand): Constraint<"vector", "real"> {
    return vanishing(collected(this[MONOMIALS].concat(scaledBy(monomialsOf("eq", this[RING], other), -1))));
  }

  [Symbol.toPrimitive](hint: string): string {
    const name = `a polynomial of degree ${this.degree}`;
    return hint === "string"
      ? name
      : fail("operator", `${name} takes no operators; use plus, times, power and the like`);
  }
}

/** The polynomials x₁, …, xₙ. Only those of one call can be combined. */
export function indeterminates(count: number): Polynomial[] {
  const ring = { count: requireSize("indeterminates", count) };
  requireHeap(8 * count * count, "the polynomials");
  const coefficient = fromNumber(1).re;
  return Array.from(
    { length: count },
    (_, i) => new Polynomial(ring, [{ powers: Array.from({ length: count }, (_, k) => +(k === i)), coefficient }]),
  );
}

/** Each is a few objects on the heap, and an unknown of the Newton system. */
const MOST_COEFFICIENTS = 1e6;

/** The monomials in some of a ring's indeterminates, with a degree in that range. */
export function supportWithin(call: string, each: Range[], degrees: Range): Powers[] {
  const support = monomialsWithin(each, degrees, MOST_COEFFICIENTS / each.length);
  if (support) return support;
  throw new SemidefError(`a polynomial of degree ${degrees[1]} has too many coefficients`, {
    path: call,
    code: "too-large",
  });
}

/** A polynomial in those indeterminates with a new variable for the coefficient of each monomial from `leastDegree` to `degree`. */
export function freePolynomial(within: readonly Polynomial[], degree: number, leastDegree = 0): Polynomial {
  const call = "freePolynomial";
  if (!Array.isArray(within) || !(within[0] instanceof Polynomial)) fail(call, "needs an array of indeterminates");
  const degrees = [
    requireDegree(call, "the least degree", leastDegree),
    requireDegree(call, "the degree", degree),
  ] as const;
  if (leastDegree > degree) fail(call, `the least degree, ${leastDegree}, is above the degree, ${degree}`);
  const ring = within[0][RING];
  const used = new Set(within.map((indeterminate) => indexOf(call, ring, indeterminate)));
  const each = Array.from({ length: ring.count }, (_, i): Range => [0, used.has(i) ? degree : 0]);
  return new Polynomial(ring, withUnknowns(supportWithin(call, each, degrees)));
}
