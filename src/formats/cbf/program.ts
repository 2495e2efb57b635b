// The checked lists of a CBF file as a program. They are sorted and have no repeats, so their terms need no merging.
import { addMean, dualCone } from "../../model/compile/cones.js";
import { newProgram, type Program } from "../../model/compile/program.js";
import type { Affine, Anchor } from "../../model/linear/affine.js";
import { freeMatrix, real, scale } from "../../model/linear/affine.js";
import { newImage, SHORTEST_IMAGE } from "../../model/linear/images.js";
import type { Term, Variable } from "../../model/linear/terms.js";
import { constantTerm, moved, requireFinite, requireTerms, Terms } from "../../model/linear/terms.js";
import type { Coordinates } from "./coordinates.js";
import type { CbfData, Cone } from "./sections.js";
import { lengthOf, matrixRowsOf } from "./sections.js";

function termsOf(variable: Variable, indices: Int32Array, factor: number, values: Float64Array): Term[] {
  requireTerms(values.length);
  const terms: Term[] = [];
  for (let k = 0; k < values.length; k++)
    if (values[k] !== 0) terms.push({ at: 0, variable, index: indices[k], weight: factor * values[k] });
  return terms;
}

/** Each list gains its row of the coordinates times its factor. A long row stays in the arrays, as an unknown of an image. */
function addRowsOf(
  lists: Term[][],
  factors: ArrayLike<number>,
  variable: Variable,
  { count, indices, values }: Coordinates,
): void {
  const [column, row] = [...indices].reverse();
  const start = new Int32Array(lists.length + 1);
  for (let k = 0; k < count; k++) start[(row ? row[k] : 0) + 1]++;
  for (let i = 0; i < lists.length; i++) start[i + 1] += start[i];
  const image = newImage(lists.length, {
    lengthOf: (i) => start[i + 1] - start[i],
    hasRepeats: false,
    expand(i, weight, sink): void {
      for (let k = start[i]; k < start[i + 1]; k++) if (values[k] !== 0) sink(variable, column[k], weight * values[k]);
    },
  });
  for (const [index, list] of lists.entries()) {
    const from = start[index];
    const to = start[index + 1];
    if (to - from >= SHORTEST_IMAGE) list.push({ at: 0, variable: image, index, weight: factors[index] });
    else list.push(...termsOf(variable, column.subarray(from, to), factors[index], values.subarray(from, to)));
  }
}

/** Makes the terms of the coordinates. `scalars` has a term for each variable of VAR. */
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
    if (ofScalars && scalars.length > 0) addRowsOf(lists, factors, scalars[0].variable, ofScalars);
    if (!ofMatrices) return;
    const { count, indices, values } = ofMatrices;
    const [j, i, matrix, row] = [...indices].reverse();
    requireTerms(count);
    for (let k = 0; k < count; k++) {
      const at = row ? row[k] : 0;
      const weight = (i[k] === j[k] ? 1 : 2) * factors[at] * values[k];
      requireFinite(weight);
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

/** The weighted mean of the first entries is at least the length of the rest. In the dual, each is divided by its share. */
function imposePower(program: Program, { name, weights = [] }: Cone, entries: Term[][]): void {
  const total = weights.reduce((sum, weight) => sum + weight);
  const rest = entries.slice(weights.length);
  const factors: { terms: Term[]; weight: number }[] = [];
  for (const [i, weight] of weights.entries()) {
    // An entry that has no part in a mean is still non-negative.
    if (weight === 0 || rest.length === 0) program.cones.push({ kind: "second-order", entries: [entries[i]] });
    else factors.push({ terms: entries[i].map((term) => moved(term, 0, name === "POW" ? 1 : total / weight)), weight });
  }
  if (rest.length === 0) return;
  const length = rest.length === 1 ? rest[0] : freeMatrix(1, 1).re.all();
  if (rest.length > 1) program.cones.push({ kind: "second-order", entries: [length, ...rest] });
  addMean(program, factors, length);
}

/** The entries are the lower triangle row by row, times √2 off the diagonal, where HVECPSD has a real and an imaginary part. */
function imposeMatrix(program: Program, cone: Cone, entries: Term[][]): void {
  const size = matrixRowsOf(cone);
  const re: Term[] = [];
  const im: Term[] = [];
  let next = 0;
  const place = (list: Term[], i: number, j: number, mirrorSign: number): void => {
    for (const term of entries[next++]) {
      if (i === j) list.push(moved(term, i * size + j, -1));
      else list.push(moved(term, i * size + j, -Math.SQRT1_2), moved(term, j * size + i, -mirrorSign * Math.SQRT1_2));
    }
  };
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      place(re, i, j, 1);
      if (j < i && cone.name === "HVECPSD") place(im, i, j, -1);
    }
  }
  program.blocks.push({ matrix: { rows: size, columns: size, re: Terms.of(re), im: Terms.of(im) } });
}

function impose(program: Program, cones: Cone[], entries: Term[][]): void {
  for (const cone of cones) {
    const { name, start, size } = cone;
    const own = entries.slice(start, start + size);
    if (name === "Q" || name === "QR")
      program.cones.push({ kind: name === "Q" ? "second-order" : "rotated", entries: own });
    else if (name === "POW" || name === "POW*") imposePower(program, cone, own);
    else if (name === "SVECPSD" || name === "HVECPSD") imposeMatrix(program, cone, own);
    else if (name === "EXP" || name === "EXP*") {
      const triple = { kind: "exponential", entries: own.reverse() } as const;
      program.cones.push(name === "EXP" ? triple : dualCone(triple));
    } else if (name !== "F")
      for (const terms of own) if (terms.length > 0) program.rows.push({ terms, isEquality: name === "L=" });
  }
}

/** Minus the matrices of PSDCON. */
function matrixFunctions({ PSDCON, HCOORD, DCOORD }: CbfData, scalars: readonly Term[]): Affine[] {
  const lists = PSDCON.map((): Term[] => []);
  const place = ({ count, indices, values }: Coordinates, termOf: (k: number) => Term): void => {
    const [matrices] = indices;
    const [i, j] = indices.slice(-2);
    for (let k = 0; k < count; k++) {
      const list = lists[matrices[k]];
      const size = PSDCON[matrices[k]];
      const term = termOf(k);
      list.push(moved(term, i[k] * size + j[k], -values[k]));
      if (i[k] !== j[k]) list.push(moved(term, j[k] * size + i[k], -values[k]));
    }
  };
  if (HCOORD) place(HCOORD, (k) => scalars[HCOORD.indices[1][k]]);
  if (DCOORD) place(DCOORD, () => constantTerm(0, 1));
  return lists.map((list, k) => real(PSDCON[k], PSDCON[k], Terms.of(list)));
}

/** `sense` multiplies the objective. */
export function toProgram(data: CbfData, sense: number, scalars: readonly Term[], matrices: Affine[]): Program {
  const maker = new TermMaker(scalars, matrices);
  const objectives = [data.OBJBCOORD ? [constantTerm(0, sense * data.OBJBCOORD)] : []];
  maker.fill(objectives, [sense], data.OBJACOORD, data.OBJFCOORD);
  const program = { ...newProgram(), objective: objectives[0] };
  for (const matrix of [...matrices.map((own) => scale(own, -1)), ...matrixFunctions(data, scalars)])
    if (matrix.rows > 0) program.blocks.push({ matrix });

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
