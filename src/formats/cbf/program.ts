// The checked lists of a CBF file as a program. They are sorted and have no repeats, so their terms need no merging.

import { SemidefError } from "../../error.js";
import type { Affine, Anchor } from "../../model/affine.js";
import { real, scale } from "../../model/affine.js";
import type { Program } from "../../model/program.js";
import { newProgram } from "../../model/program.js";
import type { Term, Variable } from "../../model/terms.js";
import { constantTerm, moved, requireTerms, Terms } from "../../model/terms.js";
import type { Coordinates } from "./coordinates.js";
import type { CbfData, Cone } from "./sections.js";
import { lengthOf } from "./sections.js";

function termsOf(variable: Variable, indices: Int32Array, factor: number, values: Float64Array): Term[] {
  requireTerms(values.length);
  const terms = new Array<Term>(values.length);
  let kept = 0;
  for (let k = 0; k < values.length; k++)
    if (values[k] !== 0) terms[kept++] = { at: 0, variable, index: indices[k], weight: factor * values[k] };
  terms.length = kept;
  return terms;
}

/** Makes the terms of the coordinates. `scalars` has a term for each variable of VAR, unless none is in use. */
class TermMaker {
  private readonly variables: Variable[];

  constructor(
    private readonly scalars: readonly Term[],
    private readonly matrices: Affine[],
  ) {
    this.variables = matrices.map(({ anchor }) => (anchor as Anchor).variable);
  }

  /** Each list gains the terms of its coordinates times its factor. With one list, the coordinates have no row. */
  fill(lists: Term[][], factors: ArrayLike<number>, ofScalars?: Coordinates, ofMatrices?: Coordinates): void {
    const { scalars, variables, matrices } = this;
    if (ofScalars && scalars.length > 0) {
      const { count, indices, values } = ofScalars;
      const [column, row] = [...indices].reverse();
      const [{ variable }] = scalars;
      for (let from = 0, to = 0; from < count; from = to) {
        const at = row ? row[from] : 0;
        while (to < count && (!row || row[to] === at)) to++;
        lists[at] = lists[at].concat(
          termsOf(variable, column.subarray(from, to), factors[at], values.subarray(from, to)),
        );
      }
    }
    if (!ofMatrices) return;
    const { count, indices, values } = ofMatrices;
    const [j, i, matrix, row] = [...indices].reverse();
    requireTerms(count);
    for (let k = 0; k < count; k++) {
      const at = row ? row[k] : 0;
      const weight = (i[k] === j[k] ? 1 : 2) * factors[at] * values[k];
      if (!Number.isFinite(weight)) throw new SemidefError("a coefficient overflows; rescale the data");
      if (weight !== 0)
        lists[at].push({
          at: 0,
          variable: variables[matrix[k]],
          index: i[k] * matrices[matrix[k]].rows + j[k],
          weight,
        });
    }
  }
}

/** A program's rows are ≤ 0, so those that must not be negative change their sign. */
function signsOf(cones: Cone[]): Int8Array {
  const signs = new Int8Array(lengthOf(cones)).fill(1);
  for (const { name, start, size } of cones) if (name === "L+") signs.fill(-1, start, start + size);
  return signs;
}

function impose(program: Program, cones: Cone[], entries: Term[][]): void {
  for (const { name, start, size } of cones) {
    if (name === "Q" || name === "QR")
      program.secondOrder.push({ entries: entries.slice(start, start + size), isRotated: name === "QR" });
    else if (name !== "F") {
      for (let i = start; i < start + size; i++)
        if (entries[i].length > 0) program.rows.push({ terms: entries[i], isEquality: name === "L=" });
    }
  }
}

/** Minus the matrices of PSDCON. */
function matrixFunctions({ PSDCON, HCOORD, DCOORD }: CbfData, scalars: readonly Term[]): Affine[] {
  const lists = PSDCON.map((): Term[] => []);
  const place = (list: Coordinates | undefined, termOf: (k: number) => Term | undefined): void => {
    const [j, i] = [...(list?.indices ?? [])].reverse();
    list?.values.forEach((value, k) => {
      const [matrix, term] = [list.indices[0][k], termOf(k)];
      if (!term) return;
      lists[matrix].push(moved(term, i[k] * PSDCON[matrix] + j[k], -value));
      if (i[k] !== j[k]) lists[matrix].push(moved(term, j[k] * PSDCON[matrix] + i[k], -value));
    });
  };
  place(HCOORD, (k) => HCOORD && scalars[HCOORD.indices[1][k]]);
  place(DCOORD, () => constantTerm(0, 1));
  return lists.map((list, k) => real(PSDCON[k], PSDCON[k], Terms.of(list)));
}

/** `sense` multiplies the objective. */
export function toProgram(data: CbfData, sense: number, scalars: readonly Term[], matrices: Affine[]): Program {
  const maker = new TermMaker(scalars, matrices);
  const objectives = [data.OBJBCOORD ? [constantTerm(0, sense * data.OBJBCOORD)] : []];
  maker.fill(objectives, [sense], data.OBJACOORD, data.OBJFCOORD);
  const program = { ...newProgram(), objective: objectives[0] };
  for (const matrix of matrices) program.blocks.push({ matrix: scale(matrix, -1) });
  for (const matrix of matrixFunctions(data, scalars)) program.blocks.push({ matrix });

  const variableSigns = signsOf(data.VAR);
  impose(
    program,
    data.VAR,
    scalars.map((term, j) => [moved(term, 0, variableSigns[j])]),
  );
  const signs = signsOf(data.CON);
  const rows = Array.from(signs, (): Term[] => []);
  const { indices: [constantRows] = [], values = [] } = data.BCOORD ?? {};
  for (let k = 0; k < values.length; k++)
    if (values[k] !== 0) rows[constantRows[k]].push(constantTerm(0, signs[constantRows[k]] * values[k]));
  maker.fill(rows, signs, data.ACOORD, data.FCOORD);
  impose(program, data.CON, rows);
  return program;
}
