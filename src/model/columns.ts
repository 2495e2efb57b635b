// Numbers the unknowns of a program as the variables of a plain problem.

import { requireHeap } from "../heap.js";
import type { AffineMatrix, SparseRows } from "../input/types.js";
import { type Affine, embed, hasImaginaryPart } from "./affine.js";
import { type Point, valuesOf } from "./program.js";
import type { Variable } from "./terms.js";
import { ONE, type Term } from "./terms.js";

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
  /** For each variable, one more than the column of each of its unknowns. */
  readonly #byVariable = new Map<Variable, Int32Array>();
  #last: { variable?: Variable; columns: Int32Array } = { columns: new Int32Array(0) };
  readonly #firstUses: Term[] = [];

  get count(): number {
    return this.#firstUses.length;
  }

  of(term: Term): number {
    const { variable, index } = term;
    if (this.#last.variable !== variable) {
      this.#last = { variable, columns: this.#byVariable.get(variable) ?? new Int32Array(variable.count) };
      this.#byVariable.set(variable, this.#last.columns);
    }
    const { columns } = this.#last;
    columns[index] ||= this.#firstUses.push(term);
    return columns[index] - 1;
  }

  /** Each list of merged terms as a row and its constant. */
  rows(lists: readonly (readonly Term[])[]): { rows: SparseRows; constants: Float64Array } {
    const count = lists.reduce((total, list) => total + list.length - +(list[0]?.variable === ONE), 0);
    const [rows, columns, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
    const constants = new Float64Array(lists.length);
    let end = 0;
    for (let i = 0; i < lists.length; i++) {
      const list = lists[i];
      for (let k = 0; k < list.length; k++) {
        const term = list[k];
        if (term.variable === ONE) constants[i] = term.weight;
        else {
          rows[end] = i;
          columns[end] = this.of(term);
          values[end++] = term.weight;
        }
      }
    }
    return { rows: { count: lists.length, rows, columns, values }, constants };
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
