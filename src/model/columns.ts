// Numbers the unknowns of a program as the variables of a plain problem.
import type { AffineMatrix } from "../problem/types.js";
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

export const newTriplets = (size: number): Triplets => ({ size, rows: [], columns: [], values: [] });

export function put(triplets: Omit<Triplets, "size">, row: number, column: number, value: number): void {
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

  point(x: Float64Array, one: number): Point {
    const point: Point = new Map([[ONE, Float64Array.of(one)]]);
    for (const [j, { variable, index }] of this.#firstUses.entries()) valuesOf(point, variable)[index] = x[j];
    return point;
  }
}
