import type { Constraint } from "../../input/types.js";
import { quote, type Scanner } from "../scanner.js";
import { Entries } from "./entries.js";
import { type Header, lineError, missingNumber } from "./header.js";

/** Five digits, four blanks and a line end. */
const SHORTEST_ENTRY = 10;
const CLOSING_PARENTHESIS = 41;

function readIndex(scanner: Scanner, what: string, least: number, most: number): number {
  const index = scanner.number();
  if (index >= least && index <= most && Number.isInteger(index)) return index;
  if (Number.isNaN(index)) throw missingNumber(scanner, what);
  throw lineError(scanner, `${what} must be a whole number from ${least} to ${most}, not ${index}`);
}

function readEntry(scanner: Scanner, { sizes, costs }: Header, entries: Entries): void {
  const matrix = readIndex(scanner, "the matrix number", 0, costs.length);
  const block = readIndex(scanner, "the block number", 1, sizes.length);
  const size = sizes[block - 1];
  const i = readIndex(scanner, "the row", 1, Math.abs(size));
  const j = readIndex(scanner, "the column", 1, Math.abs(size));
  const value = scanner.number();
  if (Number.isNaN(value)) throw missingNumber(scanner, "the value");
  if (scanner.isAt(CLOSING_PARENTHESIS) && /\([^\s,;()]+\)/.test(scanner.wholeLine()))
    throw scanner.error(`(${value}) could mean ${value} or, as in spreadsheets, its negative; drop the parentheses`);
  if (!scanner.atLineEnd())
    throw lineError(scanner, `an entry has five numbers, but ${quote(scanner.restOfLine())} follows them`);
  if (size > 0 || i === j) entries.add(matrix, block - 1, i - 1, j - 1, value, scanner.line);
  else if (value !== 0) throw scanner.error(`block ${block} is diagonal, so it has no entry (${i}, ${j})`);
}

function readEntries(scanner: Scanner, header: Header, entries: Entries): void {
  while (scanner.nextData()) readEntry(scanner, header, entries);
}

/** Reads lines of "matrix block row column value" to the end of the input. */
export function readSparse(scanner: Scanner, header: Header): Constraint[] {
  const entries = new Entries(header.sizes, Math.ceil((scanner.bytes.length - scanner.position) / SHORTEST_ENTRY));
  readEntries(scanner, header, entries);
  return entries.toConstraints();
}
