// Dense data stay in their arrays: each entry of a large product is one unknown of an image, which stands for a long sum.

import { concatenated } from "../../vectors.js";
import type { Affine } from "./affine.js";
import { dependsOn, mapTerms } from "./affine.js";
import type { Term, Variable } from "./terms.js";
import {
  CANCELLATION,
  constantTerm,
  IMAGES,
  newVariable,
  ONE,
  requireFinite,
  requireTerms,
  runs,
  summedTerm,
  UNKNOWNS,
} from "./terms.js";

type Sink = (variable: Variable, index: number, weight: number) => void;

/** Each of its unknowns is a sum of plain unknowns. */
export interface Image extends Variable {
  /** At least the number of terms in that sum. */
  lengthOf(index: number): number;
  /** Whether an unknown may come more than once in one sum. */
  readonly hasRepeats: boolean;
  /** Passes on the nonzero terms, times the weight. */
  expand(index: number, weight: number, sink: Sink): void;
}

/** A shorter sum gains little from being an image, and as plain terms it can be seen to be a bound. */
export const SHORTEST_IMAGE = 8;

export function newImage(count: number, sums: Pick<Image, "lengthOf" | "hasRepeats" | "expand">): Image {
  return { ...newVariable(count, UNKNOWNS | IMAGES), ...sums };
}

export const isImage = (variable: Variable): variable is Image => "expand" in variable;

/** At least the number of terms, once the images are written out. */
export function lengthOf(terms: readonly Term[]): number {
  return terms.reduce((total, { variable, index }) => total + (isImage(variable) ? variable.lengthOf(index) : 1), 0);
}

export function visitTerms(terms: readonly Term[], sink: Sink): void {
  for (const { variable, index, weight } of terms) {
    if (isImage(variable)) variable.expand(index, weight, sink);
    else sink(variable, index, weight);
  }
}

/** Numbers unknowns in order of first use. */
export class Numbering {
  readonly variables: Variable[] = [];
  readonly indices: number[] = [];
  /** For each variable, one more than the number of each of its unknowns. */
  readonly #byVariable = new Map<Variable, Int32Array>();
  #lastVariable: Variable | undefined;
  #lastNumbers: Int32Array = new Int32Array(0);
  #sums: Float64Array = new Float64Array(0);
  #magnitudes: Float64Array = new Float64Array(0);

  get count(): number {
    return this.indices.length;
  }

  of(variable: Variable, index: number): number {
    if (this.#lastVariable !== variable) {
      this.#lastVariable = variable;
      this.#lastNumbers = this.#byVariable.get(variable) ?? new Int32Array(variable.count);
      this.#byVariable.set(variable, this.#lastNumbers);
    }
    if (this.#lastNumbers[index] === 0) {
      this.variables.push(variable);
      this.indices.push(index);
      this.#lastNumbers[index] = this.count;
    }
    return this.#lastNumbers[index] - 1;
  }

  /** Writes out the images among `terms` and adds like terms. Passes on each unknown's number, sum and Σ|addends|, and returns the constant. */
  collect(terms: readonly Term[], sink: (number: number, weight: number, magnitude: number) => void): number {
    const { variable: last, index, weight: factor } = terms[terms.length - 1];
    const hasConstant = terms[0].variable === ONE;
    // A lone image in which no unknown repeats has no like terms to add.
    if (isImage(last) && !last.hasRepeats && terms.length === (hasConstant ? 2 : 1)) {
      last.expand(index, factor, (variable, k, weight) => {
        requireFinite(weight);
        sink(this.of(variable, k), weight, Math.abs(weight));
      });
      return hasConstant ? terms[0].weight : 0;
    }
    const touched: number[] = [];
    let constant = 0;
    visitTerms(terms, (variable, index, weight) => {
      if (variable === ONE) constant += weight;
      else if (weight !== 0) this.#add(this.of(variable, index), weight, touched);
    });
    const sums = this.#sums;
    const magnitudes = this.#magnitudes;
    for (let k = 0; k < touched.length; k++) {
      const j = touched[k];
      requireFinite(sums[j]);
      if (Math.abs(sums[j]) > CANCELLATION * magnitudes[j]) sink(j, sums[j], magnitudes[j]);
      sums[j] = 0;
      magnitudes[j] = 0;
    }
    return constant;
  }

  #add(number: number, weight: number, touched: number[]): void {
    if (number >= this.#sums.length) {
      const room = new Float64Array(number + 1);
      this.#sums = concatenated([this.#sums, room]);
      this.#magnitudes = concatenated([this.#magnitudes, room]);
    }
    if (this.#magnitudes[number] === 0) touched.push(number);
    this.#sums[number] += weight;
    this.#magnitudes[number] += Math.abs(weight);
  }
}

/** Sorted terms with their images written out, in no order within an entry. Many lists may share the `numbering`. */
export function expandTerms(list: readonly Term[], numbering: Numbering): Term[] {
  const expanded: Term[] = [];
  for (const entry of runs(list, (term) => term.at)) {
    const { at } = entry[0];
    const constant = numbering.collect(entry, (number, weight, magnitude) => {
      requireTerms(1);
      expanded.push(summedTerm(at, numbering.variables[number], numbering.indices[number], weight, magnitude));
    });
    if (constant !== 0) expanded.push(constantTerm(at, constant));
  }
  return expanded;
}

export function expand(a: Affine): Affine {
  if (!dependsOn(a, IMAGES)) return a;
  const numbering = new Numbering();
  return mapTerms(a, isImage, (list) => expandTerms(list, numbering));
}
