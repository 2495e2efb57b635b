// Reads an `exponential` or a `power` constraint into the form's cones. An exponential (x, y, z) is the form's (z, y, x).

import { NON_SYMMETRIC } from "../cones/non-symmetric/index.js";
import type { ConeBatch } from "../form/cones.js";
import { RowList } from "../form/entries.js";
import { indices, tabulate } from "../vectors.js";
import type { Reader } from "./affine.js";
import { expected, type Fields, invalid, refuseUnknownFields } from "./fields.js";
import { readOffsetRows } from "./linear.js";
import { toVector } from "./matrices.js";
import type { ConePlaces } from "./multipliers.js";

export class TripleList {
  readonly rows = new RowList();
  readonly exponents: number[] = [];

  finish(): ConeBatch {
    const parameters = Float64Array.from(this.exponents);
    const first = indices(parameters.length + 1).map((c) => 3 * c);
    return { kind: NON_SYMMETRIC, count: parameters.length, first, parameters, rows: this.rows.finish() };
  }
}

function readExponents(given: unknown, path: string, count: number): Float64Array {
  const isShared = typeof given !== "object";
  const exponents = isShared ? [given] : toVector(given, path, count);
  for (const [c, exponent] of exponents.entries())
    if (typeof exponent !== "number" || !(exponent > 0 && exponent < 1))
      throw expected(isShared ? path : `${path}[${c}]`, "a number between 0 and 1", exponent);
  return isShared ? new Float64Array(count).fill(given as number) : (exponents as Float64Array);
}

export function appendTriples(reader: Reader, fields: Fields, path: string, list: TripleList): ConePlaces {
  const isExponential = fields.kind === "exponential";
  refuseUnknownFields(fields, path, ["kind", "rows", "offset", ...(isExponential ? [] : ["exponent"])]);
  const { count, start, column, value, offset } = readOffsetRows(reader, fields, path);
  if (count % 3 !== 0) throw invalid(`${path}.rows`, `each cone has 3, but there are ${count}`);
  const [firstCone, cones] = [list.exponents.length, count / 3];
  // The user's row for one of the form's, and the other way.
  const partnerOf = (row: number): number => (isExponential ? row + 2 - 2 * (row % 3) : row);
  const exponents = isExponential ? new Float64Array(cones) : readExponents(fields.exponent, `${path}.exponent`, cones);
  for (const exponent of exponents) list.exponents.push(exponent);
  for (let row = 0; row < count; row++) {
    const source = partnerOf(row);
    list.rows.terms(column, value, start[source], start[source + 1], -1);
    list.rows.end(0 - offset[source]);
  }
  const toUser = (y: Float64Array): Float64Array => tabulate(count, (i) => y[3 * firstCone + partnerOf(i)]);
  const fromUser = (own: Float64Array, y: Float64Array): void => {
    for (const [i, value] of own.entries()) y[3 * firstCone + partnerOf(i)] = value;
  };
  return { firstCone, cones, count, toUser, fromUser };
}
