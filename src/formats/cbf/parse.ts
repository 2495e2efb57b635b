import { prefersDual } from "../../model/compile/sides.js";
import { Expression } from "../../model/expression.js";
import type { Model } from "../../model/index.js";
import { type Affine, freeMatrix, selfAdjointMatrix, zeros } from "../../model/linear/affine.js";
import { modelOf } from "../../model/model.js";
import { affineNode, type Shape } from "../../model/node.js";
import type { ParseOptions } from "../sdpa/parse.js";
import { CbfLines } from "./lines.js";
import { toProgram } from "./program.js";
import { type CbfData, lengthOf, readSections } from "./sections.js";

/** A CBF file as a model, with its variables to read from a solution. */
export interface CbfModel {
  model: Model;
  /** The variables of VAR. */
  scalars: Expression<"vector">;
  /** The variables of PSDVAR. */
  matrices: Expression<"matrix">[];
}

const wrap = <S extends Shape>(shape: S, a: Affine): Expression<S> => new Expression(affineNode(shape, "real", a));

/** Reads a file in the Conic Benchmark Format, with its linear, second-order, exponential, power and semidefinite cones. */
export function parseCbf(input: string | Uint8Array, options: ParseOptions = {}): CbfModel {
  const data = readSections(new CbfLines(input));
  const count = lengthOf(data.VAR);
  const x = usesScalars(data) ? freeMatrix(count, 1) : zeros(count, 1);
  const matrices = data.PSDVAR.map((size) => selfAdjointMatrix(size, false));
  const sense = data.OBJSENSE === "MIN" ? 1 : -1;
  const program = toProgram(data, sense, x.re.all(), matrices);
  const model = modelOf(program, { template: program, sense, readers: new Map(), isDualized: prefersDual(program) });
  for (const warning of data.warnings) options?.onWarning?.(warning);
  return { model, scalars: wrap("vector", x), matrices: matrices.map((matrix) => wrap("matrix", matrix)) };
}

/** A model gives no value to a variable that it never mentions, so such scalars are the constant zero. */
function usesScalars({ VAR, CON, OBJACOORD, ACOORD, HCOORD }: CbfData): boolean {
  const isFree = new Uint8Array(lengthOf(CON));
  for (const { name, start, size } of CON) if (name === "F") isFree.fill(1, start, start + size);
  return (
    VAR.some((cone) => cone.name !== "F") ||
    [OBJACOORD, HCOORD].some((list) => list?.values.some((value) => value !== 0)) ||
    ACOORD?.values.some((value, k) => value !== 0 && !isFree[ACOORD.indices[0][k]]) === true
  );
}
