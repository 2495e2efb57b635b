// Reads a `linear` constraint into equalities and inequalities.

import type { RowList } from "../form/entries.js";
import type { AffineRows } from "../form/form.js";
import type { Reader } from "./affine.js";
import { expected, type Fields, invalid, isList, refuseUnknownFields } from "./fields.js";
import { appendSparse, toDimension, toList, toVector } from "./matrices.js";

/** Where each row went: its index among the equalities, and those of its two sides among the inequalities, or −1. */
export interface RowPlaces {
  equality: Int32Array;
  lower: Int32Array;
  upper: Int32Array;
}

/** Leaves the entries in the reader's scratch list, and returns the number of rows. */
function readRows({ scratch, variables }: Reader, rows: unknown, path: string): number {
  scratch.length = 0;
  if (!Array.isArray(rows)) {
    if (typeof rows !== "object" || rows === null || isList(rows)) {
      throw expected(path, "an array of rows or { count, rows, columns, values }", rows);
    }
    const count = toDimension((rows as Fields).count, `${path}.count`);
    appendSparse(scratch, rows as Fields, path, count, variables);
    return count;
  }
  for (let i = 0; i < rows.length; i++) {
    const row = toList(rows[i], `${path}[${i}]`, variables);
    for (let j = 0; j < variables; j++) {
      if (!Number.isFinite(row[j])) throw expected(`${path}[${i}][${j}]`, "a finite number", row[j]);
      if (row[j] !== 0) scratch.push(i, j, row[j] as number);
    }
  }
  return rows.length;
}

/** The fields `rows` and `offset` of a cone. The entries are good until the reader's next use. */
export function readOffsetRows(reader: Reader, fields: Fields, path: string): AffineRows {
  const count = readRows(reader, fields.rows, `${path}.rows`);
  const offset =
    fields.offset === undefined ? new Float64Array(count) : toVector(fields.offset, `${path}.offset`, count);
  const { row, column, value, length } = reader.scratch;
  const start = new Int32Array(count + 1);
  for (let k = 0; k < length; k++) start[row[k] + 1]++;
  for (let i = 0; i < count; i++) start[i + 1] += start[i];
  return { count, start, column, value, offset };
}

/** `open` is the infinity that leaves this side unbounded. */
function readBounds(bounds: unknown, path: string, count: number, open: number): Float64Array {
  const copy = new Float64Array(count).fill(open);
  if (bounds === undefined) return copy;
  const list = toList(bounds, path, count);
  for (let i = 0; i < count; i++) {
    const bound = list[i];
    if (!Number.isFinite(bound) && bound !== open) throw expected(`${path}[${i}]`, `a finite number or ${open}`, bound);
    copy[i] = bound as number;
  }
  return copy;
}

export function appendLinear(
  reader: Reader,
  fields: Fields,
  path: string,
  target: { equalities: RowList; inequalities: RowList },
): RowPlaces {
  refuseUnknownFields(fields, path, ["kind", "rows", "lower", "upper"]);
  const count = readRows(reader, fields.rows, `${path}.rows`);
  if (count > 0 && fields.lower === undefined && fields.upper === undefined) {
    throw invalid(path, "needs lower, upper, or both");
  }
  const lower = readBounds(fields.lower, `${path}.lower`, count, -Infinity);
  const upper = readBounds(fields.upper, `${path}.upper`, count, Infinity);
  const nowhere = (): Int32Array => new Int32Array(count).fill(-1);
  const places = { equality: nowhere(), lower: nowhere(), upper: nowhere() };
  const { row, column, value, length } = reader.scratch;
  let from = 0;
  let to = 0;
  const write = (list: RowList, sign: number, bound: number): number => {
    list.terms(column, value, from, to, sign);
    return list.end(0 - sign * bound);
  };
  for (let i = 0; i < count; i++, from = to) {
    while (to < length && row[to] === i) to++;
    if (lower[i] === upper[i]) {
      places.equality[i] = write(target.equalities, 1, upper[i]);
      continue;
    }
    if (lower[i] > -Infinity) places.lower[i] = write(target.inequalities, -1, lower[i]);
    if (upper[i] < Infinity) places.upper[i] = write(target.inequalities, 1, upper[i]);
  }
  return places;
}
