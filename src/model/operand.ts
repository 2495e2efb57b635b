// Reads whatever a user passes as an operand: an expression, or a constant in any of its spellings.
import { type Fields, isList } from "../input/fields.js";
import { toTriangle } from "../input/matrices.js";
import { real } from "./affine.js";
import { affineNode, describe, fail, haveSameShape, NODE, type Node, type Shape } from "./node.js";
import { constantTerm, type Term, Terms } from "./terms.js";

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;
const isPair = (value: unknown): value is Fields => isObject(value) && "re" in value && "im" in value;

export function toNode(call: string, operand: unknown): Node {
  return isObject(operand) && NODE in operand ? (operand[NODE] as Node) : readConstant(call, operand);
}

function readConstant(call: string, data: unknown): Node {
  if (typeof data === "number") return readEntries(call, "scalar", 1, 1, () => data);
  if (isObject(data)) {
    if (typeof data.to2DArray === "function") return readConstant(call, data.to2DArray());
    if (typeof data.toArray === "function") return readConstant(call, data.toArray());
    if (isList(data)) return readList(call, data);
    if ("re" in data && "im" in data) return readPair(call, readConstant(call, data.re), readConstant(call, data.im));
    if ("values" in data && "size" in data) return readSparse(call, data);
    const { size, data: entries } = data;
    if (typeof size === "number" && Number.isInteger(size) && size > 0 && isList(entries)) {
      if (entries.length !== size * size) fail(call, `a ${size}×${size} matrix has ${entries.length} entries`);
      return readEntries(call, "matrix", size, size, (i, j) => entries[i * size + j]);
    }
  }
  return fail(call, `needs an expression, a number, a vector or a matrix, but got ${nameOf(data)}`);
}

function readList(call: string, list: ArrayLike<unknown>): Node {
  const first = list[0];
  if (list.length === 0 || (isList(first) && first.length === 0)) fail(call, "a constant has no entries");
  if (!isList(first)) return readEntries(call, "vector", list.length, 1, (i) => list[i]);
  const rows = Array.from(list, (row, i) => {
    if (!isList(row)) fail(call, `row 0 is a list, but row ${i} is ${nameOf(row)}`);
    if (row.length !== first.length) fail(call, `row 0 has ${first.length} entries, but row ${i} has ${row.length}`);
    return row;
  });
  return readEntries(call, "matrix", rows.length, first.length, (i, j) => rows[i][j]);
}

function readEntries(
  call: string,
  shape: Shape,
  rows: number,
  columns: number,
  entry: (i: number, j: number) => unknown,
): Node {
  const re: Term[] = [];
  const im: Term[] = [];
  let isComplex = false;
  const put = (list: Term[], i: number, j: number, value: unknown): void => {
    if (typeof value !== "number" || !Number.isFinite(value)) {
      const place = { scalar: "a constant", vector: `entry ${i}`, matrix: `entry (${i}, ${j})` }[shape];
      fail(call, `${place} must be a finite number, but is ${nameOf(value)}`);
    }
    if (value !== 0) list.push(constantTerm(i * columns + j, value));
  };
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const value = entry(i, j);
      if (value === 0) continue;
      if (isPair(value)) {
        isComplex = true;
        put(re, i, j, value.re);
        put(im, i, j, value.im);
      } else put(re, i, j, value);
    }
  }
  return affineNode(shape, isComplex ? "complex" : "real", { rows, columns, re: Terms.of(re), im: Terms.of(im) });
}

function readPair(call: string, re: Node, im: Node): Node {
  if (!haveSameShape(re, im)) fail(call, `re is ${describe(re)}, but im is ${describe(im)}`);
  if (re.field === "complex" || im.field === "complex") fail(call, "re and im must be real");
  return affineNode(re.shape, "complex", { ...re.affine, im: im.affine.re });
}

function readSparse(call: string, matrix: Fields): Node {
  const { size, row, column, value } = toTriangle(matrix, call);
  const list: Term[] = [];
  for (let k = 0; k < value.length; k++) {
    list.push(constantTerm(row[k] * size + column[k], value[k]));
    if (row[k] !== column[k]) list.push(constantTerm(column[k] * size + row[k], value[k]));
  }
  return affineNode("matrix", "real", real(size, size, Terms.of(list)));
}

function nameOf(value: unknown): string {
  if (isObject(value)) return NODE in value ? "an expression; join expressions with stack or block" : "an object";
  return typeof value === "number" || value === undefined || value === null ? String(value) : `a ${typeof value}`;
}
