// A face of one row, cone or block, in whole numbers.

import type { WholeVector } from "./rational.js";

/** A sum of entries of the constraints. A part is one of `rowsOf` a form, or after those a block. */
export type Combination = [part: number, entry: number, weight: bigint][];

/** What a face says of one row, cone or block. Its multiplier is a sum of multiples of the generators. */
export interface Piece {
  part: number;
  index: number;
  generators: Combination[];
  /** The computed multiples, and the size of each: √(W_ii W_kk) for W_ik. */
  guess: number[];
  sizes: number[];
  /** The matrix that must be positive definite, for those multiples. */
  matrixOf(multiples: Float64Array): Float64Array;
  /** What is zero on the face, and what is then left to be non-positive. */
  zeros: Combination[];
  rest: Combination[];
  /** Of a block or cone whose multiplier is singular. */
  basis?: WholeVector[];
}

/** Computed multipliers, in the units of the constraints and in those of their equilibrated form. */
export interface ComputedMultipliers<T> {
  own: T;
  balanced: T;
}

/** A multiplier below `cut` counts as zero, and the entries of a basis are known to `accuracy`. */
export interface Reading {
  cut: number;
  accuracy: number;
}

export const alone = (part: number, entry: number): Combination => [[part, entry, 1n]];

export function rayPiece(
  part: number,
  index: number,
  generator: Combination,
  guess: number,
  zeros = [generator],
): Piece {
  const matrixOf = (multiple: Float64Array): Float64Array => multiple;
  return { part, index, generators: [generator], guess: [guess], sizes: [guess], matrixOf, zeros, rest: [] };
}
