// A form seen as the base-2 logarithms of its entries, on which scaling acts by addition.
import { type AffineBlock, type AffineRows, type Form, isExplicit } from "../form.js";

/**
 * Every line of the problem has an exponent: the columns (the variables, then the constants), the equalities, the
 * inequalities, the indices of each block, and two rows for the objective. An entry is scaled by its column and by
 * two rows, as in a congruence; a scalar row counts twice.
 */
export class Magnitudes {
  count = 0;
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly column: Int32Array;
  readonly logarithm: Float64Array;
  readonly exponents: Float64Array;
  /** 1 for a row that x = 0 violates. */
  readonly isViolated: Uint8Array;
  readonly constantColumn: number;
  readonly firstRow: number;
  /** The lines before this one keep the exponent 0. */
  readonly firstFree: number;
  readonly costRow: number;

  constructor(form: Form) {
    const { variables, equalities, inequalities, blocks } = form;
    this.constantColumn = variables;
    this.firstRow = variables + 1;
    this.firstFree = isExplicit(form) ? 0 : this.firstRow;
    const rows = equalities.count + inequalities.count;
    this.costRow = blocks.reduce((sum, block) => sum + block.size, this.firstRow + rows);
    const outsideBlocks = equalities.value.length + inequalities.value.length + rows + 2 * variables;
    const capacity = blocks.reduce((sum, block) => sum + block.value.length, outsideBlocks);
    this.first = new Int32Array(capacity);
    this.second = new Int32Array(capacity);
    this.column = new Int32Array(capacity);
    this.logarithm = new Float64Array(capacity);
    this.exponents = new Float64Array(this.costRow + 2);
    this.isViolated = new Uint8Array(this.exponents.length);

    this.addRows(equalities, this.firstRow, true);
    this.addRows(inequalities, this.firstRow + equalities.count, false);
    let line = this.firstRow + rows;
    for (const block of blocks) {
      this.addBlock(block, line);
      line += block.size;
    }
    if (isExplicit(form)) this.addObjective(form);
  }

  private add(first: number, second: number, column: number, value: number): void {
    if (value === 0) return;
    this.first[this.count] = first;
    this.second[this.count] = second;
    this.column[this.count] = column;
    this.logarithm[this.count++] = Math.log(Math.abs(value)) * Math.LOG2E;
  }

  private addRows({ count, start, column, value, offset }: AffineRows, line: number, isEquality: boolean): void {
    for (let i = 0; i < count; i++) {
      for (let k = start[i]; k < start[i + 1]; k++) this.add(line + i, line + i, column[k], value[k]);
      this.add(line + i, line + i, this.constantColumn, offset[i]);
      if (isEquality ? offset[i] !== 0 : offset[i] > 0) this.isViolated[line + i] = 1;
    }
  }

  private addBlock({ variables, start, row, column, value }: AffineBlock, line: number): void {
    for (let k = 0; k < start[0]; k++) {
      this.add(line + row[k], line + column[k], this.constantColumn, value[k]);
      if (row[k] === column[k] && value[k] > 0) this.isViolated[line + row[k]] = 1;
    }
    for (let i = 0; i < variables.length; i++) {
      for (let k = start[i]; k < start[i + 1]; k++) this.add(line + row[k], line + column[k], variables[i], value[k]);
    }
  }

  /** The root of the diagonal of a semidefinite matrix scales like a row, and bounds the rest of it. */
  private addObjective({ objective: { linear, quadratic } }: Form): void {
    const { costRow } = this;
    for (let j = 0; j < linear.length; j++) this.add(costRow, costRow, j, linear[j]);
    quadratic?.value.forEach((value, k) => {
      const j = quadratic.row[k];
      if (j === quadratic.column[k]) this.add(costRow + 1, costRow + 1, j, Math.sqrt(Math.abs(value)));
    });
  }
}

export type Entries = Pick<
  Magnitudes,
  "count" | "first" | "second" | "column" | "logarithm" | "exponents" | "firstRow" | "firstFree"
>;
