// The sparse storage of every expression: which unknown stands in which entry, with what weight.
import { SemidefError } from "../error.js";

/** `count` scalar unknowns, numbered from `first`. No two variables share a number. */
export interface Variable {
  readonly first: number;
  readonly count: number;
}

/** weight × unknown `index` of `variable`, in the entry at row-major position `at`. */
export interface Term {
  readonly at: number;
  readonly variable: Variable;
  readonly index: number;
  readonly weight: number;
}

/** The "unknown" of constant terms. It sorts first in every entry. */
export const ONE: Variable = { first: 0, count: 1 };

/** A sum this small beside its addends is the rounding error of an exact zero. */
const CANCELLATION = 2 * Number.EPSILON;
/** Up to this many addends, one entry of a sum is looked up in each of them, and the sum is not multiplied out. */
const FEW_ADDENDS = 8;
/** Listing more entries of one variable would exhaust the heap, for a Newton system that no machine could factor. */
const MOST_LISTED_ENTRIES = 2 ** 23;

let unknownsMade = 1;

export function newVariable(count: number): Variable {
  unknownsMade += count;
  return { first: unknownsMade - count, count };
}

export const unknownOf = (term: Term): number => term.variable.first + term.index;

export const constantTerm = (at: number, weight: number): Term => ({ at, variable: ONE, index: 0, weight });

/** The unknown of `term`, in another entry and with its weight multiplied. */
export function moved(term: Term, at: number, factor = 1): Term {
  return { at, variable: term.variable, index: term.index, weight: term.weight * factor };
}

const order = (a: Term, b: Term): number => a.at - b.at || unknownOf(a) - unknownOf(b);

/** Sorts `list` in place by entry and unknown, and returns it with like terms added and zeros dropped. */
export function merge(list: Term[]): Term[] {
  list.sort(order);
  const merged: Term[] = [];
  for (let start = 0, end = 0; start < list.length; start = end) {
    const { at, variable, index } = list[start];
    let weight = 0;
    let magnitude = 0;
    for (; end < list.length && order(list[start], list[end]) === 0; end++) {
      weight += list[end].weight;
      magnitude += Math.abs(list[end].weight);
    }
    if (!Number.isFinite(weight)) throw new SemidefError("a coefficient overflows; rescale the data");
    if (Math.abs(weight) <= CANCELLATION * magnitude) continue;
    merged.push(end === start + 1 ? list[start] : { at, variable, index, weight });
  }
  return merged;
}

/** Splits sorted terms into the runs that share a key. */
export function* runs(list: readonly Term[], keyOf: (term: Term) => number): Generator<Term[]> {
  for (let start = 0, end = 0; start < list.length; start = end) {
    while (end < list.length && keyOf(list[end]) === keyOf(list[start])) end++;
    yield list.slice(start, end);
  }
}

type Addend = readonly [weight: number, terms: Terms];
type Storage =
  | { kind: "list"; list: readonly Term[] }
  | { kind: "sum"; addends: readonly Addend[]; leaves: number }
  | { kind: "rule"; entries: number; entry(at: number): Term[] };

/**
 * An immutable set of terms. Sums and variables are listed only on demand, so that adding a term to a long sum, or
 * reading one entry of a large matrix variable, takes constant time.
 */
export class Terms {
  static readonly NONE: Terms = new Terms({ kind: "list", list: [] }, true);

  /** True where no variable went into these terms. */
  readonly isConstant: boolean;
  #storage: Storage;

  private constructor(storage: Storage, isConstant: boolean) {
    this.#storage = storage;
    this.isConstant = isConstant;
  }

  /** Takes over `terms`, which may be in any order and repeat themselves. */
  static of(terms: Term[]): Terms {
    const list = merge(terms);
    const isConstant = list.every((term) => term.variable === ONE);
    return list.length === 0 ? Terms.NONE : new Terms({ kind: "list", list }, isConstant);
  }

  static byRule(entries: number, entry: (at: number) => Term[]): Terms {
    return new Terms({ kind: "rule", entries, entry }, false);
  }

  static sum(...all: Addend[]): Terms {
    const addends = all.filter(([weight, terms]) => weight !== 0 && terms !== Terms.NONE);
    if (addends.length === 0) return Terms.NONE;
    if (addends.length === 1 && addends[0][0] === 1) return addends[0][1];
    let leaves = 1;
    for (const [, terms] of addends) leaves += terms.#storage.kind === "sum" ? terms.#storage.leaves : 1;
    const isConstant = addends.every(([, terms]) => terms.isConstant);
    return new Terms({ kind: "sum", addends, leaves }, isConstant);
  }

  /** Every term, sorted and merged. */
  all(): readonly Term[] {
    const storage = this.#storage;
    if (storage.kind === "list") return storage.list;
    const list = storage.kind === "sum" ? this.#multiplyOut() : this.between(0, storage.entries);
    this.#storage = { kind: "list", list };
    return list;
  }

  entry(at: number): Term[] {
    return this.between(at, at + 1);
  }

  /** The terms of the entries from `start` up to `end`, sorted and merged. */
  between(start: number, end: number): Term[] {
    const storage = this.#storage;
    if (storage.kind === "rule") return listByRule(storage.entry, start, end);
    if (storage.kind === "sum" && storage.leaves <= FEW_ADDENDS) {
      const { addends } = storage;
      return merge(addends.flatMap(([weight, terms]) => terms.between(start, end).map((t) => moved(t, t.at, weight))));
    }
    const list = this.all();
    return list.slice(firstFrom(list, start), firstFrom(list, end));
  }

  /** Passes weights down the sums in topological order: no recursion, and a shared addend is visited once. */
  #multiplyOut(): Term[] {
    const pending = new Map<Terms, { uses: number; weight: number }>([[this, { uses: 0, weight: 1 }]]);
    for (const terms of pending.keys()) {
      if (terms.#storage.kind !== "sum") continue;
      for (const [, addend] of terms.#storage.addends) {
        pending.set(addend, { uses: (pending.get(addend)?.uses ?? 0) + 1, weight: 0 });
      }
    }
    const list: Term[] = [];
    const ready: Addend[] = [[1, this]];
    for (const [weight, terms] of ready) {
      if (terms.#storage.kind !== "sum") {
        for (const term of terms.all()) list.push(weight === 1 ? term : moved(term, term.at, weight));
        continue;
      }
      for (const [factor, addend] of terms.#storage.addends) {
        const state = pending.get(addend) as { uses: number; weight: number };
        state.weight += weight * factor;
        if (--state.uses === 0) ready.push([state.weight, addend]);
      }
    }
    return merge(list);
  }
}

function listByRule(entry: (at: number) => Term[], start: number, end: number): Term[] {
  if (end - start > MOST_LISTED_ENTRIES) {
    throw new SemidefError(`a variable of ${end - start} entries is too large to use whole`, { code: "too-large" });
  }
  const list: Term[] = [];
  for (let at = start; at < end; at++) list.push(...entry(at));
  return list;
}

function firstFrom(list: readonly Term[], at: number): number {
  let low = 0;
  for (let high = list.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (list[middle].at < at) low = middle + 1;
    else high = middle;
  }
  return low;
}
