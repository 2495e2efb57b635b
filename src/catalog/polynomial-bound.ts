import { SemidefError } from "../error.js";
import { invalid, toArray, toCount, toFields, toFinite } from "../input/fields.js";
import { toList } from "../input/matrices.js";
import type { DenseMatrix } from "../input/types.js";
import { constant, type Expression, maximize, sum, symmetric } from "../model/index.js";
import { toDenseMatrix } from "./dense.js";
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

/** A larger basis has millions of pairs, and a Newton system beyond any memory. */
const LARGEST_BASIS = 2000;

/**
 * A lower bound on a polynomial p over all real x. With z the monomials of up to half its degree:
 *
 *     maximise γ   subject to   p(x) − γ = z(x)ᵀ Q z(x) for all x,   Q ⪰ 0.
 *
 * It is the minimum of p where p has one variable, or degree two, or two variables and degree four.
 */
export function sumOfSquaresBound(polynomial: readonly Monomial[]): Formulation<PolynomialBound> {
  const coefficients = readPolynomial(polynomial);
  const basis = pruned(halfDegreeBasis([...coefficients.keys()].map(powersOf)), coefficients);
  const gram = symmetric(basis.length);
  const products = new Map<string, Expression<"scalar">[]>(Array.from(coefficients.keys(), (key) => [key, []]));
  forEachPair(basis, (key, i, j) => {
    if (!products.has(key)) products.set(key, []);
    products.get(key)?.push(gram.at(i, j).times(i === j ? 1 : 2));
  });
  const constantKey = basis[0].join();
  products.delete(constantKey);
  const matches = Array.from(products, ([key, entries]) => sum(entries).eq(coefficients.get(key) ?? 0));
  const bound = constant(coefficients.get(constantKey) ?? 0).minus(gram.at(0, 0));
  const model = maximize(bound, [gram.succeq(0), ...matches], { dualize: true });
  return formulation<PolynomialBound>(
    model.problem,
    (result) => {
      const { objective, status, value } = model.read(result);
      if (status !== "optimal") return { bound: -Infinity };
      return { bound: objective, certificate: { basis: basis.map((z) => [...z]), gram: toDenseMatrix(value(gram)) } };
    },
    "unbounded",
  );
}

const powersOf = (key: string): number[] => key.split(",").map(Number);
const degreeOf = (powers: number[]): number => powers.reduce((a, b) => a + b, 0);

/** The nonzero coefficients by their powers, and the constant term in any case. */
function readPolynomial(polynomial: readonly Monomial[]): Map<string, number> {
  const terms = Array.from(toArray(polynomial, "polynomial"), (term, k) => toFields(term, `polynomial[${k}]`));
  const variables = terms.length === 0 ? 0 : toArray(terms[0].powers, "polynomial[0].powers").length;
  if (variables === 0) throw invalid("polynomial", "needs at least one term and one variable");
  const constantKey = Array(variables).fill(0).join();
  const coefficients = new Map([[constantKey, 0]]);
  for (const [k, { coefficient, powers }] of terms.entries()) {
    const path = `polynomial[${k}]`;
    const key = Array.from(toList(powers, `${path}.powers`, variables), (p, i) =>
      toCount(p, `${path}.powers[${i}]`),
    ).join();
    coefficients.set(key, (coefficients.get(key) ?? 0) + toFinite(coefficient, `${path}.coefficient`));
  }
  return new Map([...coefficients].filter(([key, coefficient]) => coefficient !== 0 || key === constantKey));
}

/** The monomials within half the degree, in total and in each variable. The first is 1. */
function halfDegreeBasis(support: number[][]): number[][] {
  const half = (degree: (powers: number[]) => number): number =>
    Math.floor(support.reduce((most, powers) => Math.max(most, degree(powers)), 0) / 2);
  const total = half(degreeOf);
  let basis: number[][] = [[]];
  for (const i of support[0].keys()) {
    const own = half((powers) => powers[i]);
    const choices = basis.map((start) => Math.min(own, total - degreeOf(start)) + 1);
    if (degreeOf(choices) > LARGEST_BASIS) {
      throw new SemidefError(`needs over ${LARGEST_BASIS} monomials`, { path: "polynomial", code: "too-large" });
    }
    basis = basis.flatMap((start, k) => Array.from({ length: choices[k] }, (_, power) => [...start, power]));
  }
  return basis;
}

function forEachPair(basis: number[][], visit: (productKey: string, i: number, j: number) => void): void {
  for (const [i, a] of basis.entries()) {
    for (let j = 0; j <= i; j++) visit(a.map((power, k) => power + basis[j][k]).join(), i, j);
  }
}

/**
 * Drops each monomial whose square is neither in p nor a product of two others: its row of Q would be zero, and leave
 * the problem no interior. What remains lies in half the Newton polytope.
 */
function pruned(basis: number[][], coefficients: Map<string, number>): number[][] {
  const reachable = new Set(coefficients.keys());
  forEachPair(basis, (key, i, j) => i !== j && reachable.add(key));
  const kept = basis.filter((powers) => reachable.has(powers.map((power) => 2 * power).join()));
  return kept.length === basis.length ? basis : pruned(kept, coefficients);
}
