// A model with its convex terms written out: rows, second-order cones and Hermitian blocks, still in the model's own unknowns.

import type { Multiplier } from "../input/result.js";
import type { Problem } from "../input/types.js";
import { type Affine, entryCount, firstSignificant, mirror, ROUNDING } from "./affine.js";
import type { WeightedAtom } from "./node.js";
import { ONE, runs, type Term, unknownOf, type Variable } from "./terms.js";

/** Σ terms = 0 or ≤ 0. The terms are merged, so that a constant stands first. */
export interface Row {
  readonly terms: readonly Term[];
  readonly isEquality: boolean;
}

/** The entries, each a list of merged terms, are (t, v) with ‖v‖ ≤ t, or (a, b, v) with ‖v‖² ≤ 2ab and a, b ≥ 0. */
export interface SecondOrder {
  readonly entries: readonly (readonly Term[])[];
  readonly isRotated: boolean;
}

/** matrix ⪯ 0, or curve(argument) + matrix ⪯ 0. */
export interface Block {
  readonly matrix: Affine;
  readonly curve?: { readonly kind: "square" | "negative-log" | "trace-x-log-x"; readonly argument: Affine };
}

/** Minimise objective + Σ smooth. */
export interface Program {
  objective: readonly Term[];
  readonly smooth: WeightedAtom[];
  readonly rows: Row[];
  readonly secondOrder: SecondOrder[];
  readonly blocks: Block[];
}

/** The entries of a complex matrix, row by row. */
export interface Entries {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** The values of the variables. That of ONE is 1 in a point and 0 in a direction. */
export type Point = Map<Variable, Float64Array>;

/** Those of a program. The Lagrangian is the objective plus each multiplier times its row or block, and minus that of a cone. */
export interface Multipliers {
  row(index: number): number;
  secondOrder(index: number): Float64Array;
  block(index: number): Entries;
}

/** Picks the multiplier of one constraint out of those of the program. */
export type Reader = (multipliers: Multipliers) => Entries;

/** A program as a plain problem, and the way back. */
export interface Compiled {
  readonly problem: Problem;
  /** `one` is 0 where `x` is a direction. */
  recover(x: Float64Array, multipliers: Multiplier[], one: 0 | 1): { point: Point; multipliers: Multipliers };
  /** The other way. Without multipliers, only x is placed. */
  place(point: Point, multipliers?: Multipliers): { x: Float64Array; multipliers: Multiplier[] };
}

export const newProgram = (): Program => ({ objective: [], smooth: [], rows: [], secondOrder: [], blocks: [] });

export const newEntries = (count: number): Entries => ({ re: new Float64Array(count), im: new Float64Array(count) });

export function scaleEntries({ re, im }: Entries, factor: number): Entries {
  return { re: re.map((value) => value * factor), im: im.map((value) => value * factor) };
}

export function valuesOf(point: Point, variable: Variable): Float64Array {
  const values = point.get(variable) ?? new Float64Array(variable.count);
  point.set(variable, values);
  return values;
}

export function addBlock(program: Program, block: Block): Reader {
  const index = program.blocks.push(block) - 1;
  return (multipliers) => multipliers.block(index);
}

/** `heads` are the scalar t, or a and b, and `tail` is a real row. The reader gives the multiplier of the first head. */
export function addSecondOrder(program: Program, heads: Affine[], tail: Affine): Reader {
  const entries = heads.map((head) => head.re.all());
  for (const terms of runs(tail.re.all(), (term) => term.at)) entries.push(terms);
  const index = program.secondOrder.push({ entries, isRotated: heads.length === 2 }) - 1;
  return (multipliers) => ({ re: multipliers.secondOrder(index).slice(0, 1), im: new Float64Array(1) });
}

/** Makes every entry of `a` = 0 or ≤ 0. */
export function addRows(program: Program, a: Affine, isEquality: boolean): Reader {
  const places = addPart(program, a, "re", isEquality).concat(addPart(program, a, "im", isEquality));
  return readerOfRows(places, entryCount(a));
}

/** A function of its own, so that the reader holds on to nothing else. */
function readerOfRows(places: Place[], count: number): Reader {
  return (multipliers) => {
    const entries = newEntries(count);
    for (const { part, at, row, share } of places) entries[part][at] = share * multipliers.row(row);
    return entries;
  };
}

interface Place {
  part: "re" | "im";
  at: number;
  row: number;
  share: number;
}

/** An entry that repeats its mirror image shares that one's row, as a repeated row makes the Newton system singular. */
function addPart(program: Program, a: Affine, part: "re" | "im", isEquality: boolean): Place[] {
  const places: Place[] = [];
  const byPosition = a.rows === a.columns && a.rows > 1 ? new Map<number, Place>() : undefined;
  const sign = part === "re" ? 1 : -1;
  for (const terms of runs(a[part].all(), (term) => term.at)) {
    const { at, variable, weight } = terms[0];
    const holdsAlways = !isEquality && terms.length === 1 && variable === ONE && weight < 0;
    if (holdsAlways || (part === "im" && !firstSignificant(terms, a.re.entry(at)))) continue;
    const twin = byPosition?.get(mirror(at, a.rows));
    if (twin && areEqual(program.rows[twin.row].terms, terms, sign)) {
      twin.share = 0.5;
      places.push({ part, at, row: twin.row, share: 0.5 * sign });
    } else {
      const place = { part, at, row: program.rows.push({ terms, isEquality }) - 1, share: 1 };
      places.push(place);
      byPosition?.set(at, place);
    }
  }
  return places;
}

function areEqual(a: readonly Term[], b: readonly Term[], sign: number): boolean {
  const agrees = (term: Term, k: number): boolean =>
    unknownOf(term) === unknownOf(b[k]) &&
    Math.abs(term.weight - sign * b[k].weight) <= ROUNDING * Math.abs(term.weight);
  return a.length === b.length && a.every(agrees);
}
