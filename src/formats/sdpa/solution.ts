// CSDP's solution file: x, then the slack Σ x_j F_j − F_0 as matrix 1, then the multiplier as matrix 2.
import type { AffineBlock } from "../../form/form.js";
import type { Multiplier, Result } from "../../input/result.js";
import type { DenseMatrix, Problem } from "../../input/types.js";
import { Printer } from "../printer.js";
import { type Bound, type SdpaBlock, toSdpaBlocks } from "./blocks.js";

type Answer = Pick<Result, "x" | "multipliers" | "certificate">;

/** The upper triangle of the slack, row-major. `weight` multiplies F_0. */
function matrixSlack(block: AffineBlock, x: Float64Array, weight: number): Float64Array {
  const { size, variables, start, row, column, value } = block;
  const slack = new Float64Array(size * size);
  for (let i = 0, k = 0; i < start.length; i++) {
    const factor = i === 0 ? weight : x[variables[i - 1]];
    for (; k < start[i]; k++) slack[column[k] * size + row[k]] -= factor * value[k];
  }
  return slack;
}

function diagonalSlack(bounds: Bound[], x: Float64Array, weight: number): Float64Array {
  return Float64Array.from(bounds, ({ rows: { start, column, value, offset }, index, sign }) => {
    let sum = weight * offset[index];
    for (let k = start[index]; k < start[index + 1]; k++) sum += value[k] * x[column[k]];
    return -sign * sum;
  });
}

function multiplierEntries(block: SdpaBlock, multiplier: Multiplier): Float64Array {
  if (!Array.isArray(block)) return (multiplier as DenseMatrix).data;
  return Float64Array.from(block, ({ source, side }) => Math.max(0, side * (multiplier as Float64Array)[source]));
}

/** F_0 · Y, within one block. */
function dualObjective(block: SdpaBlock, multiplier: Float64Array): number {
  if (Array.isArray(block))
    return block.reduce((sum, { rows, index, sign }, i) => sum + sign * rows.offset[index] * multiplier[i], 0);
  const { size, start, row, column, value } = block;
  let sum = 0;
  for (let k = 0; k < start[0]; k++)
    sum += (row[k] === column[k] ? 1 : 2) * value[k] * multiplier[row[k] * size + column[k]];
  return sum;
}

function printBlock(printer: Printer, label: string, block: SdpaBlock, entries: Float64Array, scale: number): void {
  const isDiagonal = Array.isArray(block);
  const size = isDiagonal ? block.length : block.size;
  for (let i = 0; i < size; i++) {
    const prefix = `${label} ${i + 1} `;
    if (isDiagonal) printRow(printer, prefix, entries.subarray(i, i + 1), i, scale);
    else printRow(printer, prefix, entries.subarray(i * size + i, (i + 1) * size), i, scale);
  }
}

function printRow(printer: Printer, prefix: string, row: Float64Array, firstColumn: number, scale: number): void {
  for (let k = 0; k < row.length; k++) {
    if (row[k] === 0) continue;
    printer.text(prefix);
    printer.index(firstColumn + k + 1);
    printer.number(scale * row[k]);
    printer.text("\n");
  }
}

function printPoint(printer: Printer, x: Iterable<number>): void {
  for (const value of x) {
    printer.number(value);
    printer.text(" ");
  }
  printer.text("\n");
}

/** Scalar variables on line 1 and matrix variables as matrix 2, which is where CSDP has its own. */
export function writeVariables(scalars: number[], matrices: number[][][], sink: (chunk: Uint8Array) => void): void {
  const printer = new Printer(sink);
  printPoint(printer, scalars);
  for (const [b, rows] of matrices.entries())
    for (const [i, row] of rows.entries())
      printRow(printer, `2 ${b + 1} ${i + 1} `, Float64Array.from(row.slice(i)), i, 1);
  printer.flush();
}

/**
 * Hands the file to `sink` in chunks. Certificates are scaled as CSDP's are: the multiplier of an infeasible problem
 * has F_0 · Y = 1, and the ray that stands for x in an unbounded one has cᵀx = −1, with Σ x_j F_j as its slack.
 */
export function writeSolution(problem: Problem, answer: Answer, sink: (chunk: Uint8Array) => void): void {
  const { objective, blocks } = toSdpaBlocks(problem);
  const { certificate } = answer;
  const ray = certificate?.kind === "unbounded" ? certificate.ray : undefined;
  const farkas = certificate?.kind === "infeasible" ? certificate.multipliers : undefined;
  const descent = ray?.reduce((sum, step, j) => sum - step * objective.linear[j], 0) ?? 1;
  const x = ray?.map((step) => step / descent) ?? answer.x;
  const multipliers = blocks.map((block, b) => multiplierEntries(block, (farkas ?? answer.multipliers)[b]));
  const proof = farkas ? blocks.reduce((sum, block, b) => sum + dualObjective(block, multipliers[b]), 0) : 1;

  const printer = new Printer(sink);
  printPoint(printer, x);
  const weight = ray ? 0 : 1;
  for (const [b, block] of blocks.entries()) {
    const slack = Array.isArray(block) ? diagonalSlack(block, x, weight) : matrixSlack(block, x, weight);
    printBlock(printer, `1 ${b + 1}`, block, slack, 1);
  }
  for (const [b, block] of blocks.entries()) printBlock(printer, `2 ${b + 1}`, block, multipliers[b], 1 / proof);
  printer.flush();
}
