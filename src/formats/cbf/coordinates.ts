// The lists of coordinates of a CBF file, read into flat arrays.

import { countingOrder } from "../../form/entries.js";
import { quote } from "../scanner.js";
import type { CbfLines } from "./lines.js";

/** What one field of a coordinate indexes. A matrix is followed, at the end, by a row and a column in it. */
export interface Field {
  noun: string;
  declaredBy: string;
  count: number;
  /** Of each matrix, where the field is one. */
  sizes?: number[];
}

/** Sorted by their indices. Of a position in a matrix, the row is at least the column. */
export interface Coordinates {
  count: number;
  /** One array for each field, then for the row and the column. */
  indices: Int32Array[];
  values: Float64Array;
}

/** The shortest line of a coordinate is two digits, a blank and a line end. */
const LEAST_LINE = 4;

function precedes(indices: Int32Array[], first: number, second: number): boolean {
  for (const index of indices) if (index[first] !== index[second]) return index[first] < index[second];
  return false;
}

/** `lineOf` has the line of each coordinate. Of those that repeat an earlier one, the first in the file is reported. */
function sorted(lines: CbfLines, list: Coordinates, lineOf: Int32Array, hint: string): Coordinates {
  const { count, indices, values } = list;
  let ordered = 1;
  while (ordered < count && precedes(indices, ordered - 1, ordered)) ordered++;
  if (ordered >= count) return list;
  const order = indices.reduceRight((given: Int32Array | undefined, index) => {
    const range = 1 + index.reduce((most, value) => Math.max(most, value), 0);
    if (range <= lines.scanner.bytes.length) return countingOrder(index, range, given);
    return (given ?? index.map((_, k) => k)).sort((a, b) => index[a] - index[b]);
  }, undefined) as Int32Array;
  let repeat = -1;
  for (let k = 1; k < count; k++)
    if (!precedes(indices, order[k - 1], order[k]) && (repeat < 0 || order[k] < order[repeat])) repeat = k;
  if (repeat >= 0) {
    lines.scanner.line = lineOf[order[repeat]];
    lines.fail(`the coordinate was given already, on line ${lineOf[order[repeat - 1]]}${hint}`);
  }
  const result = { count, indices: indices.map(() => new Int32Array(count)), values: new Float64Array(count) };
  for (const [f, index] of indices.entries()) for (let k = 0; k < count; k++) result.indices[f][k] = index[order[k]];
  for (let k = 0; k < count; k++) result.values[k] = values[order[k]];
  return result;
}

export function readCoordinates(lines: CbfLines, fields: Field[]): Coordinates {
  const { scanner } = lines;
  const count = lines.read("the count", () => lines.whole("the count"));
  // Nothing is set aside for lines that cannot be there.
  const room = Math.min(count, Math.ceil((scanner.bytes.length - scanner.position) / LEAST_LINE) + 1);
  const matrixField = fields.findIndex(({ sizes }) => sizes);
  const { sizes, declaredBy = "" } = fields[matrixField] ?? {};
  const indices = Array.from({ length: fields.length + (sizes ? 2 : 0) }, () => new Int32Array(room));
  const [values, lineOf] = [new Float64Array(room), new Int32Array(room)];
  for (let k = 0; k < count; k++) {
    if (!scanner.nextData()) lines.fail(`the file ends before coordinate ${k + 1} of ${count}`);
    for (let f = 0; f < fields.length; f++)
      indices[f][k] = lines.index(fields[f].noun, fields[f].count, fields[f].declaredBy);
    if (sizes) {
      const i = lines.index("the row", sizes[indices[matrixField][k]], declaredBy);
      const j = lines.index("the column", sizes[indices[matrixField][k]], declaredBy);
      indices[fields.length][k] = Math.max(i, j);
      indices[fields.length + 1][k] = Math.min(i, j);
    }
    values[k] = lines.number("the value");
    lineOf[k] = scanner.line;
    if (!scanner.atLineEnd()) lines.fail(`${quote(scanner.restOfLine())} follows coordinate ${k + 1} of ${count}`);
  }
  return sorted(
    lines,
    { count, indices, values },
    lineOf,
    sizes ? "; a symmetric matrix is given by one triangle" : "",
  );
}
