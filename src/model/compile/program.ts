// A model with its convex terms written out: rows, cones and Hermitian blocks, still in the model's own unknowns. Every list
// of terms is merged, so that a constant stands first.

import type { Factor } from "../../form/factor.js";
import type { Multiplier, ResultMatrix } from "../../input/result.js";
import type { Problem, SpectralTerm } from "../../input/types.js";
import { sum } from "../../vectors.js";
import type { Affine } from "../linear/affine.js";
import { mapTerms, scale } from "../linear/affine.js";
import { expandTerms, isImage, Numbering } from "../linear/images.js";
import type { Term, Variable } from "../linear/terms.js";
import { merge, moved, ONE } from "../linear/terms.js";
import type { Entries, Point } from "../linear/values.js";
import { newEntries } from "../linear/values.js";
import type { Check } from "../relation.js";

/** Σ terms = 0 or ≤ 0. */
export interface Row {
  readonly terms: readonly Term[];
  readonly isEquality: boolean;
}

/** As in a plain problem, where "rotated" is a second-order cone. */
export interface ConeShape {
  readonly kind: "second-order" | "rotated" | "exponential" | "power";
  readonly exponent?: number | undefined;
}

export interface Cone extends ConeShape {
  readonly entries: readonly (readonly Term[])[];
  /** The entry that is the argument of a term with an open domain. */
  readonly positive?: number | undefined;
}

/** A scalar term of a plain problem, or where it has one of the last three kinds, a matrix function. */
export interface SpectralPart {
  readonly kind: SpectralTerm["kind"] | "square" | "negative-log" | "matrix-power";
  readonly argument: Affine;
  readonly reference?: Affine | undefined;
  readonly exponent?: number;
}

/** matrix ⪯ 0, or curve + matrix ⪯ 0. */
export interface Block {
  readonly matrix: Affine;
  readonly curve?: SpectralPart | undefined;
  /** Whether the model asks for ≺. */
  readonly isStrict?: boolean;
  readonly corner?: Corner | undefined;
}

/** Says that a block is −W for a real symmetric variable W, but with the `rows` rows of a free matrix Z in its top right corner. */
export interface Corner {
  readonly whole: Variable;
  readonly variable: Variable;
  readonly rows: number;
}

/** weight × terms², or weight × terms × partner as one of several that add up to a convex form. The weight is fixed. */
export interface Square {
  readonly terms: readonly Term[];
  readonly partner?: readonly Term[] | undefined;
  readonly weight: readonly Term[];
}

/** Minimise objective + Σ squares + Σ spectral. */
export interface Program {
  objective: readonly Term[];
  readonly squares: Square[];
  readonly spectral: (SpectralPart & { readonly weight: readonly Term[] })[];
  readonly rows: Row[];
  readonly cones: Cone[];
  readonly blocks: Block[];
  /** The expressions with atoms that must be ≤ 0 entry by entry, as the model states them. */
  readonly composite: Affine[];
  readonly checks: Check[];
  /** The values that parameters have been given, and zeros for the variables that those may have cancelled. */
  readonly given: Point;
}

/** The Lagrangian of a program is objective + Σ y × row + Σ Y · block − Σ yᵀ cone, with these as y and Y. */
export interface Multipliers {
  row(index: number): number;
  cone(index: number): Float64Array;
  block(index: number): Entries;
  /** The same as a factor, where it is known as one. That of a Hermitian block is of its real embedding. */
  factor?(index: number): Factor | undefined;
}

/** Picks the multiplier of one constraint out of those of the program. */
export type Reader = (multipliers: Multipliers) => Entries;

/** A program as a plain problem, and the way back. */
export interface Compiled {
  readonly problem: Problem;
  /** `one` is 0 where `x` is a direction. */
  recover(
    x: Float64Array,
    multipliers: Multiplier<ResultMatrix>[],
    one: 0 | 1,
  ): { point: Point; multipliers: Multipliers };
  /** The other way. Without multipliers, only x is placed. */
  place(point: Point, multipliers?: Multipliers): { x: Float64Array; multipliers: Multiplier<ResultMatrix>[] };
}

export function newProgram(): Program {
  return {
    objective: [],
    squares: [],
    spectral: [],
    rows: [],
    cones: [],
    blocks: [],
    composite: [],
    checks: [],
    given: new Map(),
  };
}

export function withoutObjective(program: Program): Program {
  return { ...program, objective: [], squares: [], spectral: [] };
}

/** Whether the objective is a constant. */
export const asksForPoint = ({ objective, squares, spectral }: Program): boolean =>
  squares.length + spectral.length === 0 && objective.every(({ variable }) => variable === ONE);

export function isConic({ squares, spectral, blocks }: Program): boolean {
  return squares.length + spectral.length === 0 && blocks.every((block) => !block.curve);
}

export function addBlock(program: Program, block: Block): Reader {
  const index = program.blocks.push(block) - 1;
  return (multipliers) => multipliers.block(index);
}

/** Adds M ⪰ 0. */
export function addSemidefinite(program: Program, matrix: Affine): void {
  addBlock(program, { matrix: scale(matrix, -1) });
}

export function sumOfReaders(readers: Reader[]): Reader {
  return (multipliers) => {
    const [first, ...others] = readers.map((read) => read(multipliers));
    return { re: others.reduce((total, { re }) => sum(total, 1, re), first.re), im: first.im };
  };
}

/** The multiplier of a scalar that stands in every entry of a constraint, or in every `stride`-th. */
export function totalOf(read: Reader, stride = 1): Reader {
  return (multipliers) => {
    const total = newEntries(1);
    const { re } = read(multipliers);
    for (let at = 0; at < re.length; at += stride) total.re[0] += re[at];
    return total;
  };
}

/** The same program, in which `map` has replaced each list of terms that holds a variable that it `touches`. */
export function mapProgram(
  program: Program,
  touches: (variable: Variable) => boolean,
  map: (list: readonly Term[]) => Term[],
): Program {
  const isTouched = (list: readonly Term[]): boolean => list.some(({ variable }) => touches(variable));
  const ofList = (list: readonly Term[]): readonly Term[] =>
    isTouched(list) ? merge(map(list).map((term) => (term.at === 0 ? term : moved(term, 0)))) : list;
  const ofMatrix = (a: Affine): Affine => {
    const { re, im } = a.anchor?.offset ?? a;
    const isKept = !(a.anchor && touches(a.anchor.variable)) && !isTouched(re.all()) && !isTouched(im.all());
    return isKept ? a : mapTerms(a, touches, map);
  };
  const ofPart = <Part extends SpectralPart>(part: Part): Part => ({
    ...part,
    argument: ofMatrix(part.argument),
    reference: part.reference && ofMatrix(part.reference),
  });
  return {
    composite: program.composite,
    checks: program.checks,
    given: program.given,
    objective: ofList(program.objective),
    squares: program.squares.map(({ terms, partner, weight }) => ({
      terms: ofList(terms),
      partner: partner && ofList(partner),
      weight: ofList(weight),
    })),
    spectral: program.spectral.map((part) => ({ ...ofPart(part), weight: ofList(part.weight) })),
    rows: program.rows.map(({ terms, isEquality }) => ({ terms: ofList(terms), isEquality })),
    cones: program.cones.map((cone) => ({ ...cone, entries: cone.entries.map(ofList) })),
    blocks: program.blocks.map((block) => ({
      ...block,
      matrix: block.corner && !touches(block.corner.variable) ? block.matrix : ofMatrix(block.matrix),
      curve: block.curve && ofPart(block.curve),
    })),
  };
}

export function withoutImages(program: Program): Program {
  const numbering = new Numbering();
  return mapProgram(program, isImage, (list) => expandTerms(list, numbering));
}
