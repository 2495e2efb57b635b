// Reads a `second-order` constraint into the form's cones. (t, v) becomes (t, t, v), and a rotated (a, b, v) becomes
// (2a, b, v), which are both exact.

import { SECOND_ORDER } from "../cones/second-order/index.js";
import type { ConeBatch } from "../form/cones.js";
import { RowList } from "../form/entries.js";
import type { Reader } from "./affine.js";
import type { Fields } from "./fields.js";
import { expected, invalid, isList, refuseUnknownFields } from "./fields.js";
import { readOffsetRows } from "./linear.js";
import type { ConePlaces } from "./multipliers.js";

/** Each row of the form, from `firstRow` on, is a negative multiple of one of the user's. */
interface Sources {
  firstRow: number;
  /** The number of the user's rows. */
  count: number;
  /** −1 for a row of zeros, which stands for an empty v. */
  sources: number[];
  /** What each of the form's multipliers counts for in the user's: its row's factor, and twice that for a z. */
  weights: number[];
}

export class ConeList {
  readonly rows = new RowList();
  readonly first: number[] = [0];

  finish(): ConeBatch {
    const [first, parameters] = [Int32Array.from(this.first), new Float64Array(0)];
    return { kind: SECOND_ORDER, count: first.length - 1, first, parameters, rows: this.rows.finish() };
  }
}

function readSizes(sizes: unknown, path: string, count: number, least: number): ArrayLike<number> {
  if (sizes === undefined) {
    if (count < least)
      throw invalid(`${path}.rows`, `a${least > 1 ? " rotated" : ""} cone needs at least ${least}, got ${count}`);
    return [count];
  }
  if (!isList(sizes)) throw expected(`${path}.sizes`, "an array", sizes);
  let total = 0;
  for (let c = 0; c < sizes.length; c++) {
    const size = sizes[c] as number;
    if (!Number.isInteger(size) || size < least)
      throw expected(`${path}.sizes[${c}]`, `an integer of at least ${least}`, size);
    total += size;
  }
  if (total !== count) throw invalid(`${path}.sizes`, `they add up to ${total}, but there are ${count} rows`);
  return sizes as ArrayLike<number>;
}

export function appendSecondOrder(reader: Reader, fields: Fields, path: string, list: ConeList): ConePlaces {
  refuseUnknownFields(fields, path, ["kind", "rows", "offset", "sizes", "rotated"]);
  const { rotated = false } = fields;
  if (typeof rotated !== "boolean") throw expected(`${path}.rotated`, "true or false", rotated);
  const { count, start, column, value, offset } = readOffsetRows(reader, fields, path);
  const heads = rotated ? 2 : 1;
  const sizes = readSizes(fields.sizes, path, count, heads);
  const firstCone = list.first.length - 1;
  const firstRow = list.first[firstCone];
  const sources: number[] = [];
  const weights: number[] = [];
  let room = start[count];
  if (!rotated)
    for (let c = 0, first = 0; c < sizes.length; first += sizes[c++]) room += start[first + 1] - start[first];
  list.rows.reserve(room);
  const write = (source: number, factor: number, isTail: boolean): void => {
    if (source >= 0) list.rows.terms(column, value, start[source], start[source + 1], -factor);
    list.rows.end(source >= 0 ? 0 - factor * offset[source] : 0);
    sources.push(source);
    weights.push(isTail ? 2 * factor : factor);
  };
  for (let c = 0, first = 0; c < sizes.length; first += sizes[c++]) {
    write(first, heads, false);
    for (let i = first + heads - 1; i < first + sizes[c]; i++) write(i, 1, i >= first + heads);
    if (sizes[c] === heads) write(-1, 1, true);
    list.first.push(firstRow + sources.length);
  }
  const origin = { firstRow, count, sources, weights };
  return {
    firstCone,
    cones: sizes.length,
    count,
    toUser: (y) => toUser(origin, y),
    fromUser: (own, y) => fromUser(origin, own, y),
  };
}

function toUser({ count, sources, firstRow, weights }: Sources, multipliers: Float64Array): Float64Array {
  const own = new Float64Array(count);
  for (let i = 0; i < sources.length; i++)
    if (sources[i] >= 0) own[sources[i]] += weights[i] * multipliers[firstRow + i];
  return own;
}

/** The two copies of a t share its multiplier. */
function fromUser({ sources, firstRow, weights }: Sources, own: Float64Array, out: Float64Array): void {
  for (const [i, weight] of weights.entries()) {
    const copies = sources[i] === sources[i + 1] || sources[i] === sources[i - 1] ? 2 : 1;
    if (sources[i] >= 0) out[firstRow + i] = own[sources[i]] / (copies * weight);
  }
}
