// Reads an `exponential` or a `power` constraint into the form's cones. An exponential (x, y, z) is the form's (z, y, x).

import { RowList } from "../form/entries.js";
import type { NonSymmetricCones } from "../form/form.js";
import { NO_TRIPLES } from "../form/non-symmetric.js";
import type { Reader } from "./affine.js";
import { expected, type Fields, invalid, refuseUnknownFields } from "./fields.js";
import { readOffsetRows } from "./linear.js";
import { toVector } from "./matrices.js";

/** Where a constraint's cones went. */
export interface TriplePlaces {
  firstCone: number;
  cones: number;
  isExponential: boolean;
}

export class TripleList {
  readonly rows = new RowList();
  readonly exponents: number[] = [];

  finish(): NonSymmetricCones {
    const count = this.exponents.length;
    return count === 0 ? NO_TRIPLES : { count, exponents: Float64Array.from(this.exponents), rows: this.rows.finish() };
  }
}

/** The user's row for one of the form's, and the other way. */
export function partnerOf({ isExponential }: TriplePlaces, row: number): number {
  return isExponential ? row + 2 - 2 * (row % 3) : row;
}

function readExponents(given: unknown, path: string, count: number): Float64Array {
  const isShared = typeof given !== "object";
  const exponents = isShared ? [given] : toVector(given, path, count);
  for (const [c, exponent] of exponents.entries())
    if (typeof exponent !== "number" || !(exponent > 0 && exponent < 1))
      throw expected(isShared ? path : `${path}[${c}]`, "a number between 0 and 1", exponent);
  return isShared ? new Float64Array(count).fill(given as number) : (exponents as Float64Array);
}

export function appendTriples(reader: Reader, fields: Fields, path: string, list: TripleList): TriplePlaces {
  const isExponential = fields.kind === "exponential";
  refuseUnknownFields(fields, path, ["kind", "rows", "offset", ...(isExponential ? [] : ["exponent"])]);
  const { count, start, column, value, offset } = readOffsetRows(reader, fields, path);
  if (count % 3 !== 0) throw invalid(`${path}.rows`, `each cone has 3, but there are ${count}`);
  const places = { firstCone: list.exponents.length, cones: count / 3, isExponential };
  const exponents = isExponential
    ? new Float64Array(places.cones)
    : readExponents(fields.exponent, `${path}.exponent`, places.cones);
  for (const exponent of exponents) list.exponents.push(exponent);
  for (let row = 0; row < count; row++) {
    const source = partnerOf(places, row);
    list.rows.terms(column, value, start[source], start[source + 1], -1);
    list.rows.end(0 - offset[source]);
  }
  return places;
}
