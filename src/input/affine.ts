// Reads affine matrices into blocks.

import type { EntryList } from "../form/entries.js";
import type { AffineBlock } from "../form/form.js";
import { requireHeap } from "../heap.js";
import { requireMemory } from "../memory.js";
import { expected, type Fields, invalid, isIndex, refuseUnknownFields, toFields } from "./fields.js";
import { appendTriangle } from "./matrices.js";

/** On the heap: its arrays, those of its scaled copy, and its multipliers. */
const BYTES_PER_BLOCK = 2000;
/** A row may become a piece of its own, in the presolve and again in the verdict. */
const BYTES_PER_ROW = 1500;

/** What the readers of one problem share. */
export interface Reader {
  variables: number;
  scratch: EntryList;
}

function variablesOf(coefficients: unknown, path: string, count: number): number[] {
  if (Array.isArray(coefficients)) {
    if (coefficients.length !== count) throw expected(path, `${count} matrices, one per variable`, coefficients);
    return Array.from(coefficients.keys());
  }
  if (typeof coefficients !== "object" || coefficients === null || Symbol.iterator in coefficients) {
    throw expected(path, "an array or a plain record of matrices", coefficients);
  }
  // Keys that are indices come in ascending order.
  return Object.keys(coefficients).map((key) => {
    const variable = Number(key);
    if (isIndex(variable, count) && String(variable) === key) return variable;
    throw invalid(path, `the key ${JSON.stringify(key)} is not a variable from 0 to ${count - 1}`);
  });
}

/** Reads the fields `constant` and `coefficients`. */
export function toBlock(reader: Reader, fields: Fields, path: string, wantedSize?: number): AffineBlock {
  const { scratch } = reader;
  scratch.length = 0;
  const size = appendTriangle(scratch, fields.constant, `${path}.constant`, wantedSize);
  requireHeap(BYTES_PER_BLOCK + BYTES_PER_ROW * size, "the problem");
  const coefficients = fields.coefficients as Record<number, unknown>;
  const prefix = `${path}.coefficients`;
  const variables: number[] = [];
  const start = [scratch.length];
  for (const variable of variablesOf(coefficients, prefix, reader.variables)) {
    appendTriangle(scratch, coefficients[variable], `${prefix}[${variable}]`, size);
    if (scratch.length === start[variables.length]) continue;
    variables.push(variable);
    start.push(scratch.length);
  }
  const { row, column, value } = scratch.copy();
  return { size, variables: new Int32Array(variables), start: new Int32Array(start), row, column, value };
}

/** Reads an affine matrix that is a field of its own. */
export function toArgument(reader: Reader, given: unknown, path: string, wantedSize?: number): AffineBlock {
  const fields = toFields(given, path);
  refuseUnknownFields(fields, path, ["constant", "coefficients"]);
  const block = toBlock(reader, fields, path, wantedSize);
  // A function of it is full, however sparse it is.
  requireMemory(8 * block.size ** 2);
  return block;
}
