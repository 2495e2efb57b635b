import { guardingMemory, SemidefError } from "../../error.js";
import { newProgram, type Program, type Reader } from "../../model/compile/program.js";
import { prefersDual } from "../../model/compile/sides.js";
import { Expression } from "../../model/expression.js";
import type { Constraint, Model } from "../../model/index.js";
import { zeros } from "../../model/linear/affine.js";
import { constantTerm, merge, type Term } from "../../model/linear/terms.js";
import { modelOf } from "../../model/model.js";
import { affineNode, type Field } from "../../model/node.js";
import { Comparison } from "../../model/relation.js";
import type { ParseOptions } from "../sdpa/parse.js";
import { zeroIfUnmentioned } from "../unmentioned.js";
import { readData, type SedumiData } from "./data.js";
import { Unknowns } from "./unknowns.js";
import { readVariables } from "./variables.js";

/** SeDuMi's problem as a model. Values and multipliers are complex where K marks them so. */
export interface SedumiModel {
  model: Model;
  /** The part of x in K.f, K.l, K.q and K.r. */
  scalars: Expression<"vector", Field>;
  /** The blocks of K.s, and then those of K.z. */
  matrices: Expression<"matrix", Field>[];
  /** b − Ax = 0, whose multiplier is SeDuMi's y. */
  equations: Constraint<"vector", Field>;
}

const fieldOf = (isComplex: boolean): Field => (isComplex ? "complex" : "real");

/** Adds the real parts of b − Ax as rows, and the imaginary parts that K.ycomplex names. */
function addEquations(program: Program, { A, b, cones, equations }: SedumiData, x: Unknowns): Reader {
  const real = Array.from({ length: equations }, (): Term[] => []);
  const imaginary = new Map([...cones.ycomplex].map((i): [number, Term[]] => [i, []]));
  b((i, re, im) => {
    real[i].push(constantTerm(0, re));
    imaginary.get(i)?.push(constantTerm(0, im));
  });
  A((i, j, re, im) => {
    x.addProduct(real[i], j, -re, -im);
    const list = imaginary.get(i);
    if (list) x.addProduct(list, j, -im, re);
  });
  const addRow = (list: Term[] = []): number => {
    const terms = merge(list);
    return terms.length > 0 ? program.rows.push({ terms, isEquality: true }) - 1 : -1;
  };
  const realRows = real.map((list) => addRow(list));
  const imaginaryRows = real.map((_, i) => addRow(imaginary.get(i)));
  return (multipliers) => {
    const read = (rows: number[]): Float64Array => Float64Array.from(rows, (k) => (k < 0 ? 0 : multipliers.row(k)));
    return { re: read(realRows), im: read(imaginaryRows) };
  };
}

function toModel(data: SedumiData): SedumiModel {
  const { cones } = data;
  const x = new Unknowns(data);
  const costs: Term[] = [];
  data.c((j, re, im) => x.addProduct(costs, j, re, -im));
  const program = { ...newProgram(), objective: merge(costs) };
  x.impose(program);
  const side = affineNode("vector", fieldOf(cones.ycomplex.size > 0), zeros(data.equations, 1));
  const equations = new Comparison("equal", side);
  const readers = new Map([[equations, addEquations(program, data, x)]]);
  const scalars = zeroIfUnmentioned(x.scalars, program);
  return {
    model: modelOf(program, { template: program, sense: 1, readers, isDualized: prefersDual(program) }),
    scalars: new Expression(affineNode("vector", fieldOf(cones.xcomplex.size > 0), scalars)),
    matrices: x.matrices.map(
      (matrix, b) => new Expression(affineNode("matrix", fieldOf(cones.scomplex.has(b)), matrix)),
    ),
    equations: equations as SedumiModel["equations"],
  };
}

/** Reads SeDuMi's problem, to minimise cᵀx with Ax = b and x in K, from a MAT file of level 5, which may be gzipped. */
export function parseSedumi(input: Uint8Array, options: ParseOptions): SedumiModel;
export function parseSedumi(input: Uint8Array): SedumiModel;
export function parseSedumi(input: Uint8Array, options?: ParseOptions): SedumiModel {
  if (!ArrayBuffer.isView(input) || input.BYTES_PER_ELEMENT !== 1)
    throw new SemidefError("must be the file's content, as a Uint8Array", { path: "input" });
  const data = guardingMemory(() => readData(readVariables(input)));
  const model = guardingMemory(() => toModel(data));
  for (const warning of data.warnings) options?.onWarning?.(warning);
  return model;
}
