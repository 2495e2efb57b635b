import { type Affine, freeMatrix, gather, real, selfAdjointMatrix, zeros } from "../../model/affine.js";
import { Expression } from "../../model/expression.js";
import { type Constraint, type Model, maximize, minimize, norm, stack } from "../../model/index.js";
import { affineNode, type Shape } from "../../model/node.js";
import { constantTerm, moved, type Term, Terms } from "../../model/terms.js";
import type { ParseOptions } from "../sdpa/parse.js";
import { CbfLines } from "./lines.js";
import { type CbfData, type Cone, lengthOf, readSections } from "./sections.js";

/** A CBF file as a model, with its variables to read from a solution. */
export interface CbfModel {
  model: Model;
  /** The variables of VAR. */
  scalars: Expression<"vector">;
  /** The variables of PSDVAR. */
  matrices: Expression<"matrix">[];
}

const wrap = <S extends Shape>(shape: S, a: Affine): Expression<S> => new Expression(affineNode(shape, "real", a));

/** Reads a file in the Conic Benchmark Format, with its linear, second-order and semidefinite cones. */
export function parseCbf(input: string | Uint8Array, options: ParseOptions = {}): CbfModel {
  const data = readSections(new CbfLines(input));
  const x = usesScalars(data) ? freeMatrix(lengthOf(data.VAR), 1) : zeros(lengthOf(data.VAR), 1);
  const variables = data.PSDVAR.map((size) => selfAdjointMatrix(size, false));
  const matrices = variables.map((matrix) => wrap("matrix", matrix));
  const { objective, rows } = scalarFunctions(data, x, variables);
  const constraints = [
    ...matrices.map((matrix) => matrix.succeq(0)),
    ...matrixFunctions(data, x).map((matrix) => wrap("matrix", matrix).succeq(0)),
    ...data.VAR.flatMap((cone) => inCone(x, cone)),
    ...data.CON.flatMap((cone) => inCone(rows, cone)),
  ];
  const model = (data.OBJSENSE === "MIN" ? minimize : maximize)(wrap("scalar", objective), constraints);
  for (const warning of data.warnings) options?.onWarning?.(warning);
  return { model, scalars: wrap("vector", x), matrices };
}

/** A model gives no value to a variable that it never mentions, so such scalars are the constant zero. */
function usesScalars({ VAR, CON, OBJACOORD = [], ACOORD = [], HCOORD = [] }: CbfData): boolean {
  const isFree = new Uint8Array(lengthOf(CON));
  for (const { name, start, size } of CON) if (name === "F") isFree.fill(1, start, start + size);
  const coordinates = [...OBJACOORD, ...HCOORD, ...ACOORD.filter(([row]) => !isFree[row])];
  return VAR.some((cone) => cone.name !== "F") || coordinates.some((coordinate) => coordinate.at(-1) !== 0);
}

/** The objective, and the rows of CON. */
function scalarFunctions(data: CbfData, x: Affine, matrices: Affine[]): { objective: Affine; rows: Affine } {
  const ofScalar = (at: number, [j, value]: number[]): Term[] => x.re.entry(j).map((term) => moved(term, at, value));
  const ofMatrix = (at: number, [k, i, j, value]: number[]): Term[] =>
    matrices[k].re.entry(i * matrices[k].rows + j).map((term) => moved(term, at, i === j ? value : 2 * value));
  const objective = [
    constantTerm(0, data.OBJBCOORD ?? 0),
    ...(data.OBJACOORD ?? []).flatMap((coordinate) => ofScalar(0, coordinate)),
    ...(data.OBJFCOORD ?? []).flatMap((coordinate) => ofMatrix(0, coordinate)),
  ];
  const rows = [
    ...(data.BCOORD ?? []).map(([row, value]) => constantTerm(row, value)),
    ...(data.ACOORD ?? []).flatMap(([row, ...rest]) => ofScalar(row, rest)),
    ...(data.FCOORD ?? []).flatMap(([row, ...rest]) => ofMatrix(row, rest)),
  ];
  return { objective: real(1, 1, Terms.of(objective)), rows: real(lengthOf(data.CON), 1, Terms.of(rows)) };
}

/** The matrices of PSDCON. */
function matrixFunctions({ PSDCON, HCOORD = [], DCOORD = [] }: CbfData, x: Affine): Affine[] {
  const lists = PSDCON.map((): Term[] => []);
  const place = (k: number, i: number, j: number, term: Term, value: number): void => {
    lists[k].push(moved(term, i * PSDCON[k] + j, value));
    if (i !== j) lists[k].push(moved(term, j * PSDCON[k] + i, value));
  };
  for (const [k, variable, i, j, value] of HCOORD) for (const term of x.re.entry(variable)) place(k, i, j, term, value);
  for (const [k, i, j, value] of DCOORD) place(k, i, j, constantTerm(0, 1), value);
  return lists.map((list, k) => real(PSDCON[k], PSDCON[k], Terms.of(list)));
}

function inCone(all: Affine, { name, start, size }: Cone): Constraint[] {
  if (name === "F") return [];
  const from = (first: number): Expression<"vector"> =>
    wrap(
      "vector",
      gather(all, size - first, 1, (i) => start + first + i),
    );
  const entries = from(0);
  if (name === "L=") return [entries.eq(0)];
  if (name === "L-") return [entries.le(0)];
  if (name === "L+" || size === 1) return [entries.ge(0)];
  if (name === "Q") return [norm(from(1)).le(entries.at(0))];
  // 2ab ≥ ‖v‖² with a, b ≥ 0 is ‖(a − b, √2 v)‖ ≤ a + b.
  const [a, b] = [entries.at(0), entries.at(1)];
  return [norm(stack([a.minus(b), from(2).times(Math.SQRT2)])).le(a.plus(b))];
}
