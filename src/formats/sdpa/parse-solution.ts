// Reads CSDP's solution file as the start of a solve.
import { guardingMemory } from "../../error.js";
import type { Multiplier, Result } from "../../input/result.js";
import type { LinearConstraint, Problem } from "../../input/types.js";
import { requireMemory } from "../../memory.js";
import { decodeInput } from "../decode.js";
import { quote, Scanner } from "../scanner.js";
import { type SdpaBlock, signedSize, toSolutionBlocks } from "./blocks.js";

const PUNCTUATION = { separators: "", comments: "#" };
/** The file's number for it. The slack is matrix 1. */
const MULTIPLIER = 2;

function readLine(scanner: Scanner): number[] {
  const numbers: number[] = [];
  while (!scanner.atLineEnd()) {
    const number = scanner.number();
    if (Number.isNaN(number)) throw scanner.error(`expected a finite number, not ${quote(scanner.peekField())}`);
    numbers.push(number);
  }
  return numbers;
}

/** The first entry of a matrix, whose four indices are written as integers. */
const ENTRY = /^[12](\s+\d+){3}\s+\S+\s*$/;

/** As in CSDP, x may span lines. It must end with one. */
function readPoint(scanner: Scanner, variables: number): Float64Array {
  const x: number[] = [];
  while (x.length < variables && scanner.nextData() && !(x.length > 0 && ENTRY.test(scanner.restOfLine())))
    for (const number of readLine(scanner)) x.push(number);
  if (x.length === variables) return Float64Array.from(x);
  throw scanner.error(`the problem has ${variables} variables, but the solution has ${x.length} numbers for them`);
}

/** A 1-based field as a 0-based index. */
function indexIn(scanner: Scanner, field: number, count: number, what: string): number {
  if (Number.isInteger(field) && field >= 1 && field <= count) return field - 1;
  throw scanner.error(`${what} must be from 1 to ${count}, not ${field}`);
}

/** Each block's multiplier, in full or as its diagonal. The slack follows from x, so its entries are only checked. */
function readEntries(scanner: Scanner, blocks: SdpaBlock[]): Float64Array[] {
  const lengths = blocks.map((block) => (Array.isArray(block) ? block.length : block.size ** 2));
  requireMemory(8 * lengths.reduce((sum, length) => sum + length, 0));
  const matrices = lengths.map((length) => new Float64Array(length));
  while (scanner.nextData()) {
    const fields = readLine(scanner);
    if (fields.length !== 5)
      throw scanner.error(`expected a matrix, a block, a row, a column and a value, not ${fields.length} numbers`);
    const [matrix, block, row, column, value] = fields;
    indexIn(scanner, matrix, MULTIPLIER, "the matrix");
    const b = indexIn(scanner, block, blocks.length, "the block");
    const size = Math.abs(signedSize(blocks[b]));
    const i = indexIn(scanner, row, size, "the row");
    const j = indexIn(scanner, column, size, "the column");
    const isDiagonal = Array.isArray(blocks[b]);
    if (isDiagonal && i !== j) throw scanner.error(`block ${b + 1} is diagonal, and has no entry ${i + 1}, ${j + 1}`);
    if (matrix !== MULTIPLIER) continue;
    matrices[b][isDiagonal ? i : i * size + j] = value;
    if (!isDiagonal) matrices[b][j * size + i] = value;
  }
  return matrices;
}

/** Reads a solution file of `problem`, as `writeSolution` or CSDP has written it. What it gives is a `start`. */
export function parseSolution(input: string | Uint8Array, problem: Problem): Pick<Result, "x" | "multipliers"> {
  const { blocks } = toSolutionBlocks(problem);
  const scanner = new Scanner(decodeInput(input), PUNCTUATION);
  const x = readPoint(scanner, problem.variables);
  const multipliers = guardingMemory(() => readEntries(scanner, blocks)).map((data, b): Multiplier => {
    const block = blocks[b];
    if (!Array.isArray(block)) return { size: block.size, data };
    const { rows } = problem.constraints[b] as LinearConstraint;
    const signed = new Float64Array("count" in rows ? rows.count : rows.length);
    for (const [i, { source, side }] of block.entries()) signed[source] += side * data[i];
    return signed;
  });
  return { x, multipliers };
}
