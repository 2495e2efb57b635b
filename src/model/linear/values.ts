// The values of affine matrices at a point.

import type { Factor } from "../../form/factor.js";
import { addTo, scaled, tabulate } from "../../vectors.js";
import type { Affine, Anchor } from "./affine.js";
import { entryCount, hasImaginaryPart } from "./affine.js";
import { isImage } from "./images.js";
import type { Term, Variable } from "./terms.js";
import { ONE, Terms } from "./terms.js";

/** The entries of a complex matrix, row by row. */
export interface Entries {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** The same with its shape. `isComplex` follows the expression, whatever the numbers are. */
export interface Values extends Entries {
  readonly rows: number;
  readonly columns: number;
  readonly isComplex: boolean;
}

/** The unknowns of a variable, where they are computed one at a time and never stored. */
export interface Implicit {
  at(index: number): number;
  /** Where the variable is `weight` times a matrix with that factor. A Hermitian one has the factor of its embedding. */
  readonly gram?: { readonly weight: number; readonly factor: Factor } | undefined;
}

export type Unknowns = Float64Array | Implicit;

export const ZEROS: Implicit = { at: () => 0 };

export const unknownAt = (values: Unknowns, index: number): number =>
  values instanceof Float64Array ? values[index] : values.at(index);

/** The values of variables. That of ONE is 1 in a point and 0 in a direction. */
export type Point = Map<Variable, Unknowns>;
export type Lookup = (variable: Variable) => Unknowns;

export function arrayOf(values: Unknowns, { count }: Variable): Float64Array {
  return values instanceof Float64Array ? values : tabulate(count, values.at);
}

/** A parameter, which computes its first value, or a function of parameters. */
export interface Fixed extends Variable {
  readonly isParameter?: true;
  /** The variables that `compute` reads. */
  readonly inputs: readonly Variable[];
  compute(lookup: Lookup): Float64Array;
}

/** Its unknown k is the product of unknown k of `factors` and `unknowns[k]`. */
export interface Scaled extends Variable {
  readonly factors: Fixed;
  readonly unknowns: readonly Term[];
}

/** Its one unknown is the sum of those terms. */
export interface LongSum extends Variable {
  readonly addends: readonly Term[];
}

/** A plain variable that an equality ties to the sum of those terms. */
export interface StandIn extends Variable {
  readonly standsFor: readonly Term[];
}

export const isStandIn = (variable: Variable): variable is StandIn => "standsFor" in variable;
export const isSum = (variable: Variable): variable is LongSum => "addends" in variable;
export const isComputed = (variable: Variable): variable is Fixed => "compute" in variable;
export const isScaled = (variable: Variable): variable is Scaled => "factors" in variable;

const UNIT = Float64Array.of(1);

export const newEntries = (count: number): Entries => ({ re: new Float64Array(count), im: new Float64Array(count) });

export function scaleEntries({ re, im }: Entries, factor: number): Entries {
  return { re: scaled(factor, re), im: scaled(factor, im) };
}

/** The values of a variable in a point, which gains zeros where it has none. */
export function valuesOf(point: Point, variable: Variable): Float64Array {
  const values = arrayOf(point.get(variable) ?? new Float64Array(variable.count), variable);
  point.set(variable, values);
  return values;
}

/** The point with new values for every variable but ONE. */
export function mapPoint(point: Point, map: (values: Float64Array, variable: Variable) => Float64Array): Point {
  const mapped: Point = new Map();
  for (const [variable, values] of point)
    mapped.set(variable, variable === ONE ? values : map(arrayOf(values, variable), variable));
  return mapped;
}

/** The variables whose values `termValue` reads for these terms, but for the plain unknowns within an image. */
export function inputsOf(...lists: (readonly Term[])[]): Variable[] {
  const inputs = new Set<Variable>();
  for (const list of lists) {
    for (const { variable, index } of list) {
      if (isScaled(variable)) inputs.add(variable.factors).add(variable.unknowns[index].variable);
      else inputs.add(variable);
    }
  }
  return [...inputs];
}

/** How a variable's values follow from those of others. */
export type Derivation = Pick<Fixed, "inputs" | "compute">;

export const derivationOfSum = (addends: readonly Term[]): Derivation => ({
  inputs: inputsOf(addends),
  compute: (lookup) => Float64Array.of(sumOfTerms(addends, lookup)),
});

/** Computes each variable that has a derivation once, after its inputs. Chains may be long, so that takes no recursion. */
export function deriving(derivationOf: (variable: Variable) => Derivation | undefined, others: Lookup): Lookup {
  const computed = new WeakMap<Variable, Unknowns>();
  const pendingOf = (variable: Variable): Derivation | undefined =>
    computed.has(variable) ? undefined : derivationOf(variable);
  const lookup: Lookup = (wanted) => {
    const derivation = pendingOf(wanted);
    const stack = derivation ? [{ variable: wanted, derivation, next: 0 }] : [];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const input = top.derivation.inputs[top.next++];
      const own = input && pendingOf(input);
      if (own) stack.push({ variable: input, derivation: own, next: 0 });
      if (input) continue;
      computed.set(top.variable, top.derivation.compute(lookup));
      stack.pop();
    }
    return computed.get(wanted) ?? others(wanted);
  };
  return lookup;
}

/** Reads a point, and computes what is fixed, and long sums. `missing` gives the values of any other variable. */
export function lookupIn(point: Point, missing: Lookup = (): Unknowns => ZEROS): Lookup {
  const derived = deriving(
    (variable) => {
      if (isSum(variable)) return derivationOfSum(variable.addends);
      return isComputed(variable) && !point.has(variable) ? variable : undefined;
    },
    (variable) => point.get(variable) ?? (variable === ONE ? UNIT : missing(variable)),
  );
  return (variable) => point.get(variable) ?? derived(variable);
}

export function termValue({ variable, index, weight }: Term, lookup: Lookup): number {
  if (isScaled(variable))
    return weight * unknownAt(lookup(variable.factors), index) * termValue(variable.unknowns[index], lookup);
  if (!isImage(variable)) return weight * unknownAt(lookup(variable), index);
  let value = 0;
  variable.expand(index, weight, (source, k, factor) => {
    value += factor * unknownAt(lookup(source), k);
  });
  return value;
}

export const sumOfTerms = (terms: readonly Term[], lookup: Lookup): number =>
  terms.reduce((total, term) => total + termValue(term, lookup), 0);

export function evaluateAffine(a: Affine, lookup: Lookup): Values {
  const { re, im } = a.anchor ? evaluateAnchor(a.anchor, lookup) : newEntries(entryCount(a));
  if (!a.anchor) {
    addValues(re, a.re, lookup);
    addValues(im, a.im, lookup);
  }
  return { re, im, rows: a.rows, columns: a.columns, isComplex: hasImaginaryPart(a) };
}

function addValues(values: Float64Array, terms: Terms, lookup: Lookup): void {
  if (terms.values) addTo(values, unknownAt(lookup(ONE), 0), terms.values);
  else if (terms.isVariable)
    for (let at = 0; at < values.length; at++) values[at] += sumOfTerms(terms.entry(at), lookup);
  else for (const term of terms.all()) values[term.at] += termValue(term, lookup);
}

/** Reads a whole variable without listing its terms, which would take longer than a Newton step. */
function evaluateAnchor({ variable, weight, offset }: Anchor, lookup: Lookup): Entries {
  const { re, im } = evaluateAffine(offset, lookup);
  const values = arrayOf(lookup(variable), variable);
  const size = offset.rows;
  for (let i = 0; i < size; i++) {
    re[i * size + i] += weight * values[i * size + i];
    for (let below = i * size, above = i; below < i * size + i; below++, above += size) {
      re[below] += weight * values[below];
      re[above] += weight * values[below];
      im[above] += weight * values[above];
      im[below] -= weight * values[above];
    }
  }
  return { re, im };
}

/** Has the parameters at their first values, and zeros for the variables. What it computes is kept. */
export const firstLookup: Lookup = lookupIn(new Map());

export const evaluateConstant = (a: Affine): Values => evaluateAffine(a, firstLookup);

export function constantOf({ rows, columns, re, im }: Omit<Values, "isComplex">): Affine {
  return { rows, columns, re: Terms.ofValues(re), im: Terms.ofValues(im) };
}

/** The factor of a matrix that is a multiple of a whole variable, where the point holds that variable as a factor. */
export function factorAt({ anchor }: Affine, lookup: Lookup): Factor | undefined {
  if (!anchor || anchor.offset.re !== Terms.NONE || anchor.offset.im !== Terms.NONE) return undefined;
  const values = lookup(anchor.variable);
  const { weight = 0, factor } = (values instanceof Float64Array ? undefined : values.gram) ?? {};
  if (!factor || !(weight * anchor.weight > 0)) return undefined;
  return { ...factor, factor: scaled(Math.sqrt(weight * anchor.weight), factor.factor) };
}
