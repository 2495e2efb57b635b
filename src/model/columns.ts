// Numbers the unknowns of a program as the variables of a plain problem.
import { requireHeap } from "../heap.js";
import type { AffineMatrix } from "../input/types.js";
import { type Affine, embed, hasImaginaryPart } from "./affine.js";
import { type Point, valuesOf } from "./program.js";
import { ONE, type Term, unknownOf } from "./terms.js";

export interface Triplets {
  size: number;
  rows: number[];
  columns: number[];
  values: number[];
}

export interface SparseAffineMatrix extends AffineMatrix {
  constant: Triplets;
  coefficients: Record<number, Triplets>;
}

/** On the heap: three numbers in arrays that grow by copying, and the arrays of a matrix with their least room. */
export const BYTES_PER_ENTRY = 48;
const BYTES_PER_MATRIX = 700;

export function newTriplets(size: number): Triplets {
  requireHeap(BYTES_PER_MATRIX, "the model");
  return { size, rows: [], columns: [], values: [] };
}

export function put(triplets: Omit<Triplets, "size">, row: number, column: number, value: number): void {
  requireHeap(BYTES_PER_ENTRY, "the model");
  triplets.rows.push(row);
  triplets.columns.push(column);
  triplets.values.push(value);
}

/** Only unknowns that appear get a column, in order of first use. */
export class Columns {
  readonly #byUnknown = new Map<number, number>();
  readonly #firstUses: Term[] = [];

  get count(): number {
    return this.#firstUses.length;
  }

  of(term: Term): number {
    const known = this.#byUnknown.get(unknownOf(term));
    if (known !== undefined) return known;
    this.#byUnknown.set(unknownOf(term), this.count);
    return this.#firstUses.push(term) - 1;
  }

  /** The lower triangle of a Hermitian matrix, or that of its real embedding. */
  matrix(a: Affine, isEmbedded: boolean = hasImaginaryPart(a)): SparseAffineMatrix {
    const { rows: size, re } = isEmbedded ? embed(a) : a;
    const matrix: SparseAffineMatrix = { constant: newTriplets(size), coefficients: {} };
    for (const term of re.all()) {
      const [row, column] = [Math.floor(term.at / size), term.at % size];
      if (row < column) continue;
      if (term.variable === ONE) put(matrix.constant, row, column, term.weight);
      else {
        const j = this.of(term);
        matrix.coefficients[j] ??= newTriplets(size);
        put(matrix.coefficients[j], row, column, term.weight);
      }
    }
    return matrix;
  }

  /** The inverse of `point`, as a vector of that length. */
  vector(point: Point, length: number): Float64Array {
    const x = new Float64Array(length);
    for (const [j, { variable, index }] of this.#firstUses.entries()) x[j] = point.get(variable)?.[index] ?? 0;
    return x;
  }

  point(x: Float64Array, one: number): Point {
    const point: Point = new Map([[ONE, Float64Array.of(one)]]);
    for (const [j, { variable, index }] of this.#firstUses.entries()) valuesOf(point, variable)[index] = x[j];
    return point;
  }
}
