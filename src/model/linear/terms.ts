// The sparse storage of every expression: which unknown stands in which entry, with what weight.
import { SemidefError } from "../../error.js";
import { requireHeap } from "../../heap.js";
import { addTo, largest } from "../../vectors.js";

// What a variable or a set of terms depends on, as bits. A constant has none.
export const UNKNOWNS = 1;
export const PARAMETERS = 2;
export const IMAGES = 4;
export const ATOMS = 8;
export const SUMS = 16;

/** `count` scalar unknowns, numbered from `first`. No two variables share a number. */
export interface Variable {
  readonly first: number;
  readonly count: number;
  readonly contents: number;
}

/** weight × unknown `index` of `variable`, in the entry at row-major position `at`. */
export interface Term {
  readonly at: number;
  readonly variable: Variable;
  readonly index: number;
  readonly weight: number;
  /** Σ|addends| / |weight|, where that is large: the weight's relative rounding error is about ε times this. */
  readonly condition?: number;
}

/** The "unknown" of constant terms. It sorts first in every entry. */
export const ONE: Variable = { first: 0, count: 1, contents: 0 };

/** A sum this small beside its addends is the rounding error of an exact zero. */
export const CANCELLATION = 2 * Number.EPSILON;
/** A smaller condition number is not recorded, so that nearly all terms have one shape in memory. */
const LEAST_CONDITION = 8;
/** Up to this many addends, one entry of a sum is looked up in each of them, and the sum is not multiplied out. */
const FEW_ADDENDS = 8;
/** Up to this many terms, a sum takes less memory as a list than as a `Sum`. */
const FEW_TERMS = 4;
/** From this many entries, a constant is kept as an array, and listed as terms only where that is needed. */
export const LARGE_CONSTANT = 1024;
/** On the heap: the object, its boxed weight, and its places in two lists. */
const BYTES_PER_TERM = 96;

let unknownsMade = 1;

export function newVariable(count: number, contents: number = UNKNOWNS): Variable {
  unknownsMade += count;
  return { first: unknownsMade - count, count, contents };
}

export const unknownOf = (term: Term): number => term.variable.first + term.index;

/** Throws where that many more terms would exhaust the heap. */
export function requireTerms(count: number): void {
  requireHeap(BYTES_PER_TERM * count, "the model");
}

export function constantTerm(at: number, weight: number): Term {
  requireTerms(1);
  return { at, variable: ONE, index: 0, weight };
}

/** The unknown of `term`, in another entry and with its weight multiplied. */
export function moved(term: Term, at: number, factor = 1): Term {
  requireTerms(1);
  const { variable, index, condition } = term;
  const weight = term.weight * factor;
  return condition ? { at, variable, index, weight, condition } : { at, variable, index, weight };
}

/** A term whose weight is a sum of addends with that total magnitude. */
export function summedTerm(at: number, variable: Variable, index: number, weight: number, magnitude: number): Term {
  const condition = magnitude / Math.abs(weight);
  return condition < LEAST_CONDITION ? { at, variable, index, weight } : { at, variable, index, weight, condition };
}

export function contentsOf(list: readonly Term[]): number {
  let contents = 0;
  for (let k = 0; k < list.length; k++) contents |= list[k].variable.contents;
  return contents;
}

export function requireFinite(weight: number): void {
  if (!Number.isFinite(weight)) throw new SemidefError("a coefficient overflows; rescale the data");
}

const order = (a: Term, b: Term): number => a.at - b.at || unknownOf(a) - unknownOf(b);

/** Sorts by entry and unknown, adds like terms and drops zeros. Works in `list`, and returns a copy of the exact length. */
export function merge(list: Term[]): Term[] {
  if (list.length > 1) list.sort(order);
  let kept = 0;
  for (let start = 0, end = 0; start < list.length; start = end) {
    const { at, variable, index } = list[start];
    let weight = 0;
    let magnitude = 0;
    let ofAllAddends = 0;
    for (; end < list.length && order(list[start], list[end]) === 0; end++) {
      weight += list[end].weight;
      magnitude += Math.abs(list[end].weight);
      ofAllAddends += Math.abs(list[end].weight) * (list[end].condition ?? 1);
    }
    requireFinite(weight);
    if (Math.abs(weight) <= CANCELLATION * magnitude) continue;
    list[kept++] = end === start + 1 ? list[start] : summedTerm(at, variable, index, weight, ofAllAddends);
  }
  return list.slice(0, kept);
}

/** Splits sorted terms into the runs that share a key. */
export function* runs(list: readonly Term[], keyOf: (term: Term) => number): Generator<Term[]> {
  for (let start = 0, end = 0; start < list.length; start = end) {
    while (end < list.length && keyOf(list[end]) === keyOf(list[start])) end++;
    yield list.slice(start, end);
  }
}

/** first + factor × second. The last two fields are scratch space for multiplying out. */
interface Sum {
  readonly first: Terms;
  readonly second: Terms;
  readonly factor: number;
  readonly leaves: number;
  uses: number;
  weight: number;
}

/** The entries of a whole variable, which are made when they are read. */
interface Lazy {
  readonly entries: number;
  entry(at: number): Term[];
}

/** A matrix with that many columns, whose first entry stands in row `top` and column `left` of a larger one. */
export interface Piece {
  readonly terms: Terms;
  readonly columns: number;
  readonly top: number;
  readonly left: number;
}

/** A block matrix. Each piece is listed, or is a grid in its own shape. */
interface Grid {
  readonly columns: number;
  readonly pieces: readonly Piece[];
}

/**
 * An immutable set of terms. Sums, grids and variables are listed only on demand, so that adding to a long sum or stack, or
 * reading one entry of a large matrix variable, takes constant time.
 */
export class Terms {
  static readonly NONE: Terms = new Terms(0, []);

  /** Of all the variables that went into these terms. */
  readonly contents: number;
  /** Every entry of a large constant. */
  values: Float64Array | undefined;
  // At most one of these is set, and none while a large constant is held only as `values`.
  private list: readonly Term[] | undefined;
  private sum: Sum | undefined;
  private lazy: Lazy | undefined;
  private grid: Grid | undefined;

  private constructor(contents: number, list?: readonly Term[], sum?: Sum, lazy?: Lazy) {
    this.contents = contents;
    this.list = list;
    this.sum = sum;
    this.lazy = lazy;
  }

  /** Takes over `terms`, which may be in any order and repeat themselves. */
  static of(terms: Term[]): Terms {
    const list = merge(terms);
    return list.length === 0 ? Terms.NONE : new Terms(contentsOf(list), list);
  }

  static lazily(contents: number, entries: number, entry: (at: number) => Term[]): Terms {
    return new Terms(contents, undefined, undefined, { entries, entry });
  }

  static assembled(columns: number, all: readonly Piece[]): Terms {
    const pieces = all.filter(({ terms, columns: own }) => terms.grid?.columns === own || terms.all().length > 0);
    if (pieces.length === 0) return Terms.NONE;
    const contents = pieces.reduce(
      (bits, { terms }) => bits | (terms.list ? contentsOf(terms.list) : terms.contents),
      0,
    );
    const whole = new Terms(contents);
    whole.grid = { columns, pieces };
    return whole;
  }

  /** Takes over the entries of a constant. */
  static ofValues(values: Float64Array): Terms {
    const size = largest(values);
    requireFinite(size);
    if (size === 0) return Terms.NONE;
    if (values.length < LARGE_CONSTANT) return new Terms(0, listValues(values, 0, values.length));
    const terms = new Terms(0);
    terms.values = values;
    return terms;
  }

  get isConstant(): boolean {
    return this.contents === 0;
  }

  /** True where there are only constants and parameters. */
  get isFixed(): boolean {
    return (this.contents & UNKNOWNS) === 0;
  }

  /** True for a whole variable that has not been listed yet. */
  get isVariable(): boolean {
    return this.lazy !== undefined;
  }

  /** this + factor × second, where both have one shape. */
  plus(second: Terms, factor = 1): Terms {
    if (second === Terms.NONE || factor === 0) return this;
    if (this === Terms.NONE && factor === 1) return second;
    if (second.values && (this.values || this === Terms.NONE))
      return Terms.ofValues(
        addTo(this.values?.slice() ?? new Float64Array(second.values.length), factor, second.values),
      );
    if (this.list && second.list && this.list.length + second.list.length <= FEW_TERMS) {
      return Terms.of(this.list.concat(multiplied(second.list, factor)));
    }
    const leaves = (this.sum?.leaves ?? 1) + (second.sum?.leaves ?? 1);
    const sum = { first: this, second, factor, leaves, uses: 0, weight: 0 };
    return new Terms(this.contents | second.contents, undefined, sum);
  }

  times(factor: number): Terms {
    return Terms.NONE.plus(this, factor);
  }

  /** Every term, sorted and merged. */
  all(): readonly Term[] {
    if (this.grid) this.list = this.flatten(this.grid);
    this.list ??= this.sum ? this.multiplyOut() : this.between(0, this.lazy?.entries ?? this.values?.length ?? 0);
    this.grid = undefined;
    this.sum = undefined;
    this.lazy = undefined;
    return this.list;
  }

  entry(at: number): Term[] {
    return this.lazy ? this.lazy.entry(at) : this.between(at, at + 1);
  }

  /** The terms of the entries from `start` up to `end`, sorted and merged. */
  between(start: number, end: number): Term[] {
    if (this.lazy) return listEntries(this.lazy.entry, start, end);
    if (this.values) return listValues(this.values, start, end);
    if (this.sum && this.sum.leaves <= FEW_ADDENDS) {
      const { first, second, factor } = this.sum;
      return merge(first.between(start, end).concat(multiplied(second.between(start, end), factor)));
    }
    // A stack that grows from its own last entry is never listed on the way.
    const last = this.grid?.columns === 1 ? this.grid.pieces.at(-1) : undefined;
    if (last?.terms.list && start >= last.top)
      return last.terms.between(start - last.top, end - last.top).map((term) => moved(term, term.at + last.top));
    const list = this.all();
    return list.slice(firstFrom(list, start), firstFrom(list, end));
  }

  /** Visits the nested grids in order, with no recursion. */
  private flatten({ columns: width }: Grid): Term[] {
    const list: Term[] = [];
    const stack: Piece[] = [{ terms: this, columns: width, top: 0, left: 0 }];
    for (let piece = stack.pop(); piece; piece = stack.pop()) {
      const { terms, columns, top, left } = piece;
      for (const inner of [...(terms.grid?.pieces ?? [])].reverse())
        stack.push({ ...inner, top: top + inner.top, left: left + inner.left });
      for (const term of terms.list ?? [])
        list.push(moved(term, (top + Math.floor(term.at / columns)) * width + left + (term.at % columns)));
    }
    return merge(list);
  }

  /** Passes weights down the sums in topological order: no recursion, and a shared sum is visited once. */
  private multiplyOut(): Term[] {
    const sums = [this.sum as Sum];
    const countUse = ({ sum }: Terms): void => {
      if (!sum) return;
      if (sum.uses === 0) sums.push(sum);
      sum.uses++;
    };
    for (const { first, second } of sums) {
      countUse(first);
      countUse(second);
    }
    const leaves = new Map<Terms, number>();
    const list: Term[] = [];
    const ready = [sums[0]];
    const pass = (terms: Terms, weight: number): void => {
      if (terms.sum) {
        terms.sum.weight += weight;
        if (--terms.sum.uses === 0) ready.push(terms.sum);
      } else if (terms.list && terms.list.length <= FEW_TERMS) list.push(...multiplied(terms.list, weight));
      else leaves.set(terms, (leaves.get(terms) ?? 0) + weight);
    };
    sums[0].weight = 1;
    for (const sum of ready) {
      pass(sum.first, sum.weight);
      pass(sum.second, sum.weight * sum.factor);
      sum.weight = 0;
    }
    for (const [terms, weight] of leaves) for (const term of multiplied(terms.all(), weight)) list.push(term);
    return merge(list);
  }
}

function multiplied(list: readonly Term[], factor: number): readonly Term[] {
  return factor === 1 ? list : list.map((term) => moved(term, term.at, factor));
}

function listValues(values: Float64Array, start: number, end: number): Term[] {
  const list: Term[] = [];
  for (let at = start; at < end; at++) if (values[at] !== 0) list.push(constantTerm(at, values[at]));
  return list;
}

function listEntries(entry: (at: number) => Term[], start: number, end: number): Term[] {
  requireTerms(end - start);
  const list: Term[] = [];
  for (let at = start; at < end; at++) list.push(...entry(at));
  return list;
}

/** The index of the first term at or after entry `at`, by binary search. */
function firstFrom(list: readonly Term[], at: number): number {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle].at < at) low = middle + 1;
    else high = middle;
  }
  return low;
}
