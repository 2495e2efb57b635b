import { invalid, toArray, toCount, toFields, toFinite } from "../input/fields.js";
import { toList } from "../input/matrices.js";
import type { DenseMatrix } from "../input/types.js";
import { maximize, scalar } from "../model/index.js";
import { fromNumber } from "../model/linear/affine.js";
import { Polynomial } from "../polynomial/polynomial.js";
import type { GramBlock } from "../polynomial/squares.js";
import { sumOfSquares } from "../polynomial/squares.js";
import { type Formulation, formulation } from "./formulation.js";

/** coefficient × Π x_i^powers[i]. */
export interface Monomial {
  coefficient: number;
  powers: readonly number[];
}

export interface PolynomialBound {
  /** −Infinity where no constant makes the polynomial a sum of squares. */
  bound: number;
  /** The proof of a finite bound: p − bound = zᵀ gram z, where z_k has the powers basis[k]. */
  certificate?: { basis: number[][]; gram: DenseMatrix };
}

/**
 * A lower bound on a polynomial p over all real x. With z the monomials of up to half its degree:
 *
 *     maximise γ   subject to   p(x) − γ = z(x)ᵀ Q z(x) for all x,   Q ⪰ 0.
 *
 * It is the minimum of p where p has one variable, or degree two, or two variables and degree four.
 */
export function sumOfSquaresBound(polynomial: readonly Monomial[]): Formulation<PolynomialBound> {
  const bound = scalar();
  const proof = sumOfSquares("polynomial", readPolynomial(polynomial).minus(bound), {});
  const model = maximize(bound, proof.constraints, { dualize: true });
  return formulation<PolynomialBound>(
    model.problem,
    (result) => {
      const solution = model.read(result);
      if (solution.status !== "optimal") return { bound: -Infinity };
      return { bound: solution.objective, certificate: asOneMatrix(proof.gram(solution)) };
    },
    "unbounded",
  );
}

function readPolynomial(polynomial: readonly Monomial[]): Polynomial {
  const terms = Array.from(toArray(polynomial, "polynomial"), (term, k) => toFields(term, `polynomial[${k}]`));
  const count = terms.length === 0 ? 0 : toArray(terms[0].powers, "polynomial[0].powers").length;
  if (count === 0) throw invalid("polynomial", "needs at least one term and one variable");
  const monomials = terms.map(({ coefficient, powers }, k) => {
    const path = `polynomial[${k}]`;
    return {
      powers: Array.from(toList(powers, `${path}.powers`, count), (power, i) => toCount(power, `${path}.powers[${i}]`)),
      coefficient: fromNumber(toFinite(coefficient, `${path}.coefficient`)).re,
    };
  });
  return new Polynomial({ count }, monomials);
}

/** With the monomials in lexicographic order, so that the first is 1. */
function asOneMatrix(blocks: GramBlock[]): { basis: number[][]; gram: DenseMatrix } {
  const basis = blocks.flatMap((block) => block.basis);
  basis.sort((a, b) => a.map((power, i) => power - b[i]).find((difference) => difference !== 0) ?? 0);
  const size = basis.length;
  const data = new Float64Array(size * size);
  for (const block of blocks) {
    const places = block.basis.map((powers) => basis.indexOf(powers));
    for (const [i, row] of block.gram.entries())
      for (const [j, value] of row.entries()) data[places[i] * size + places[j]] = value;
  }
  return { basis, gram: { size, data } };
}
