// Sums of the entries of a cone's constraints with whole weights, in exact arithmetic.

import type { Combination } from "../../cones/exact/piece.js";
import type { AffineBlock, Form } from "../../form/form.js";
import { numbersOf, rowsOf } from "../../form/form.js";
import { ownersOf } from "../../transforms/presolve/submatrix.js";
import { addTerm, type Equation } from "./elimination.js";

/** The first parts of a form, as `rowsOf` lists them. Entry (i, j) of a block is i·size + j. */
export const EQUALITIES = 0;
export const INEQUALITIES = 1;
export const FIRST_BATCH = 2;
export const firstBlock = ({ cones }: Form): number => FIRST_BATCH + cones.length;

type Term = [variable: number, value: number];

function termsByEntry(block: AffineBlock): Map<number, Term[]> {
  const { size, row, column, value } = block;
  const lists = new Map<number, Term[]>();
  for (const [k, variable] of ownersOf(block).entries()) {
    const list = lists.get(row[k] * size + column[k]) ?? [];
    list.push([variable, value[k]]);
    lists.set(row[k] * size + column[k], list).set(column[k] * size + row[k], list);
  }
  return lists;
}

export class ExactCone {
  private readonly blocks: Map<number, Term[]>[] = [];

  /** `unit` is a power of two that makes all the data whole. */
  private constructor(
    readonly form: Form,
    readonly unit: number,
  ) {}

  /** Undefined where the data span more than the range of a double. */
  static of(form: Form): ExactCone | undefined {
    const numbers = numbersOf(form);
    let unit = 1;
    for (const values of numbers) for (const value of values) while (value * unit - Math.round(value * unit)) unit *= 2;
    const fits = numbers.every((values) => values.every((value) => Number.isFinite(value * unit)));
    return fits ? new ExactCone(form, unit) : undefined;
  }

  /** The coefficient of each variable times `unit`. With `isAbsolute`, the sum of the magnitudes of its terms. */
  coefficients(combination: Combination, isAbsolute = false): Equation {
    const sums: Equation = new Map();
    for (const [part, entry, weight] of combination) {
      for (const [variable, value] of this.termsOf(part, entry)) {
        const term = weight * BigInt(value * this.unit);
        addTerm(sums, variable, isAbsolute && term < 0n ? -term : term);
      }
    }
    return sums;
  }

  private termsOf(part: number, entry: number): Term[] {
    const block = part - firstBlock(this.form);
    if (block >= 0) {
      this.blocks[block] ??= termsByEntry(this.form.blocks[block]);
      return this.blocks[block].get(entry) ?? [];
    }
    const { start, column, value } = rowsOf(this.form)[part];
    return Array.from(column.subarray(start[entry], start[entry + 1]), (j, k) => [j, value[start[entry] + k]]);
  }
}
