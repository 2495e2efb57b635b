// Parameters, the functions of them, and their products with unknowns. Binding turns all three into numbers.

import { concatenated } from "../../vectors.js";
import type { Affine } from "./affine.js";
import { dependsOn, isConstant, mapTerms, partsMatrix, termsWith } from "./affine.js";
import type { Term, Variable } from "./terms.js";
import {
  constantTerm,
  contentsOf,
  moved,
  newVariable,
  ONE,
  PARAMETERS,
  requireTerms,
  Terms,
  UNKNOWNS,
  unknownOf,
} from "./terms.js";
import type { Entries, Fixed, Lookup, Scaled, Values } from "./values.js";
import {
  constantOf,
  evaluateAffine,
  evaluateConstant,
  inputsOf,
  isComputed,
  isScaled,
  termValue,
  unknownAt,
} from "./values.js";

export function newFixed(count: number, inputs: Variable[], compute: Fixed["compute"]): Fixed {
  return { ...newVariable(count, PARAMETERS), inputs, compute };
}

/** The unknowns of `partsMatrix` that give those values. */
export const partsOf = ({ re, im }: Entries, isComplex: boolean): Float64Array =>
  isComplex ? concatenated([re, im]) : re;

/**
 * A function of fixed matrices: a constant where they are constants, and otherwise computed whenever the parameters are
 * bound. It is called at once in both cases, so that it can refuse. Its shape must not depend on the values of parameters.
 */
export function fixedFunction(args: readonly Affine[], compute: (...args: Values[]) => Values): Affine {
  const first = compute(...args.map(evaluateConstant));
  if (args.every(isConstant)) return constantOf(first);
  const { rows, columns, isComplex } = first;
  const inputs = args.flatMap((a) => inputsOf(...termsWith(a, PARAMETERS)));
  const variable = newFixed((isComplex ? 2 : 1) * rows * columns, inputs, (lookup) =>
    partsOf(compute(...args.map((a) => evaluateAffine(a, lookup))), isComplex),
  );
  return partsMatrix(rows, columns, isComplex, variable);
}

/** The same fixed matrix, which is checked now and whenever its parameters are bound. */
export function checked(a: Affine, check: (values: Values) => void): Affine {
  const copy = (values: Values): Values => {
    check(values);
    return values;
  };
  if (!isConstant(a)) return fixedFunction([a], copy);
  check(evaluateConstant(a));
  return a;
}

/** A term as a fixed term times a plain unknown of weight 1, which is ONE for a fixed term. */
export function split(term: Term): [factor: Term, unknown: Term] {
  const { at, variable, index, weight } = term;
  if (isScaled(variable)) return [{ at, variable: variable.factors, index, weight }, variable.unknowns[index]];
  if ((variable.contents & UNKNOWNS) === 0) return [term, constantTerm(0, 1)];
  return [constantTerm(at, weight), { at: 0, variable, index, weight: 1 }];
}

/** Collects products of two terms, of which one is fixed. All that one unknown gets in one entry becomes one term. */
export class Products {
  readonly #list: Term[] = [];
  readonly #slots = new Map<string, number>();
  readonly #targets: { at: number; unknown: Term }[] = [];
  readonly #factors: { slot: number; first: Term; second: Term }[] = [];

  add(at: number, a: Term, b: Term): void {
    if (a.variable === ONE) this.#list.push(moved(b, at, a.weight));
    else if (b.variable === ONE) this.#list.push(moved(a, at, b.weight));
    else if ((a.variable.contents & UNKNOWNS) === 0) this.#addParametric(at, a, b);
    else this.#addParametric(at, b, a);
  }

  finish(): Terms {
    const targets = this.#targets;
    const products = this.#factors;
    if (targets.length === 0) return Terms.of(this.#list);
    const factors = newFixed(
      targets.length,
      inputsOf(products.flatMap(({ first, second }) => [first, second])),
      (lookup) => {
        const values = new Float64Array(targets.length);
        for (const { slot, first, second } of products)
          values[slot] += termValue(first, lookup) * termValue(second, lookup);
        return values;
      },
    );
    const unknowns = targets.map(({ unknown }) => unknown);
    const scaled: Scaled = { ...newVariable(targets.length, PARAMETERS | contentsOf(unknowns)), factors, unknowns };
    for (const [index, { at, unknown }] of targets.entries())
      this.#list.push({ at, variable: unknown.variable === ONE ? factors : scaled, index, weight: 1 });
    return Terms.of(this.#list);
  }

  #addParametric(at: number, first: Term, other: Term): void {
    // Room for a key, a target and a pair of factors.
    requireTerms(3);
    const [second, unknown] = split(other);
    const key = `${at} ${unknownOf(unknown)}`;
    const slot = this.#slots.get(key) ?? this.#targets.push({ at, unknown }) - 1;
    this.#slots.set(key, slot);
    this.#factors.push({ slot, first, second });
  }
}

export const dependsOnParameters = ({ contents }: Variable): boolean => (contents & PARAMETERS) !== 0;

/** With numbers for the parameters, and not merged. */
export function bindTerms(list: readonly Term[], lookup: Lookup): Term[] {
  return list.map((term) => {
    const { at, variable, index, weight } = term;
    if (isScaled(variable))
      return moved(variable.unknowns[index], at, weight * unknownAt(lookup(variable.factors), index));
    return isComputed(variable) ? constantTerm(at, weight * unknownAt(lookup(variable), index)) : term;
  });
}

export function bind(a: Affine, lookup: Lookup): Affine {
  return dependsOn(a, PARAMETERS) ? mapTerms(a, dependsOnParameters, (list) => bindTerms(list, lookup)) : a;
}
