// A long sum is one unknown while a model is built, so that using it in many entries, as x − mean(x) does, copies nothing.
import { type Affine, dependsOn, hasImaginaryPart, mapTerms, real } from "./affine.js";
import { Products, split } from "./parameters.js";
import {
  constantTerm,
  contentsOf,
  newVariable,
  ONE,
  runs,
  SUMS,
  type Term,
  Terms,
  UNKNOWNS,
  type Variable,
} from "./terms.js";
import { isSum, type LongSum } from "./values.js";

/** Up to this many terms, a sum is copied wherever it is used. */
export const LONGEST_COPIED = 100;

/** One term for the long part of an entry. Its constant stays in sight, and no sum holds another. */
function abridged(entry: Term[]): Term[] {
  const isAddend = ({ variable }: Term): boolean => variable !== ONE && !holdsSums(variable);
  const addends = entry.filter(isAddend);
  const contents = contentsOf(addends);
  if (addends.length <= LONGEST_COPIED || !(contents & UNKNOWNS)) return entry;
  const variable: LongSum = { ...newVariable(1, contents | SUMS), addends };
  return [...entry.filter((term) => !isAddend(term)), { at: entry[0].at, variable, index: 0, weight: 1 }];
}

/** A complex one stays as it is: whether its imaginary part is rounding shows only in its terms. */
export function withSums(a: Affine): Affine {
  if (hasImaginaryPart(a) || a.re.isFixed || a.re.all().length <= LONGEST_COPIED) return a;
  return real(a.rows, a.columns, Terms.of([...runs(a.re.all(), (term) => term.at)].flatMap(abridged)));
}

export const holdsSums = ({ contents }: Variable): boolean => (contents & SUMS) !== 0;

/** The sum that a term is a multiple of, if it is. */
export function sumOf(term: Term): LongSum | undefined {
  const variable = holdsSums(term.variable) && split(term)[1].variable;
  return variable && isSum(variable) ? variable : undefined;
}

const ownAddends = ({ addends }: LongSum): readonly Term[] => addends;

/** The terms, with each sum replaced by its addends, or by other terms that have its value. */
export function writeOut(list: readonly Term[], addendsOf: typeof ownAddends = ownAddends): Term[] {
  const products = new Products();
  const unit = constantTerm(0, 1);
  for (const term of list) {
    const sum = sumOf(term);
    if (!sum) products.add(term.at, unit, term);
    else for (const addend of addendsOf(sum)) products.add(term.at, split(term)[0], addend);
  }
  return [...products.finish().all()];
}

export const withoutSums = (a: Affine): Affine => (dependsOn(a, SUMS) ? mapTerms(a, holdsSums, writeOut) : a);
