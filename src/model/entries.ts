// The operations that pick, move or add up the entries of one expression.

import { rearranged } from "./algebra.js";
import { withTraces } from "./atoms/atom.js";
import * as affine from "./linear/affine.js";
import { withSums } from "./linear/sums.js";
import type { traceOut } from "./linear/tensor.js";
import type { Node } from "./node.js";
import { BOTH_ORDERS, describe, fail, requireSize, requireSquare } from "./node.js";

export type Selection = number | readonly number[];

/** Each list among the selections is a dimension of the result. */
export function select(node: Node, selections: readonly Selection[]): Node {
  const a = node.affine;
  const needed = { scalar: 0, vector: 1, matrix: 2 }[node.shape];
  if (selections.length !== needed)
    fail("at", `${describe(node)} takes ${needed} indices, but got ${selections.length}`);
  const [rows, columns = [0]] = selections.map((selection, axis) => {
    const indices: readonly number[] = Array.isArray(selection) ? selection : [selection];
    const end = axis === 0 ? a.rows : a.columns;
    if (indices.length === 0) fail("at", "a list of indices is empty");
    for (const index of indices) {
      if (!Number.isInteger(index) || index < 0 || index >= end) {
        fail("at", `index ${String(index)} is outside ${describe(node)}; indices start at 0`);
      }
    }
    return indices;
  });
  if (rows === undefined) return node;
  const source = (at: number): number =>
    rows[Math.floor(at / columns.length)] * a.columns + columns[at % columns.length];
  const shape = (["scalar", "vector", "matrix"] as const)[selections.filter(Array.isArray).length];
  const height = shape === "matrix" ? rows.length : rows.length * columns.length;
  const width = shape === "matrix" ? columns.length : 1;
  return rearranged("at", node, shape, () => affine.gather(a, height, width, source));
}

/** Without an axis, of all entries. Axis 0 adds down each column, and axis 1 along each row. */
export function sumOfEntries(node: Node, axis?: number): Node {
  if (axis === undefined || (axis === 0 && node.shape === "vector"))
    return rearranged("sum", node, "scalar", (a) => withSums(affine.total(a)));
  if (node.shape !== "matrix" || (axis !== 0 && axis !== 1))
    fail("sum", `${describe(node)} has no axis ${String(axis)}`);
  const { rows, columns } = node.affine;
  const target = (at: number): number => (axis === 0 ? at % columns : Math.floor(at / columns));
  return rearranged("sum", node, "vector", (a) => withSums(affine.scatter(a, axis === 0 ? columns : rows, 1, target)));
}

export function reshaped(node: Node, rows: number, columns: number): Node {
  if (requireSize("reshape", rows) * requireSize("reshape", columns) !== affine.entryCount(node.affine))
    fail("reshape", `${describe(node)} has ${affine.entryCount(node.affine)} entries, and not ${rows}×${columns}`);
  return rearranged("reshape", node, "matrix", (a) => affine.reshape(a, rows, columns));
}

export function flattened(call: string, node: Node): Node {
  return rearranged(call, node, "vector", (a) => affine.reshape(a, affine.entryCount(a), 1));
}

/** In a diagonal matrix, and on a diagonal, convexity in either order gives it in the other. */
export function diagonal(node: Node): Node {
  if (node.shape === "vector")
    return { ...rearranged("diag", node, "matrix", affine.diagonalMatrix), orders: BOTH_ORDERS };
  requireSquare("diag", node);
  return rearranged("diag", { ...node, orders: BOTH_ORDERS }, "vector", affine.diagonalOf);
}

export function traceOf(node: Node): Node {
  requireSquare("trace", node);
  const scalar = rearranged("trace", { ...node, orders: BOTH_ORDERS }, "scalar", (a) =>
    withSums(withTraces(affine.trace(a))),
  );
  return node.isHermitian ? { ...scalar, field: "real", affine: affine.realPart(scalar.affine) } : scalar;
}

/** `change` is one of the maps on a product of spaces. */
export function onAxes(
  call: string,
  node: Node,
  sizes: readonly number[],
  axis: Selection,
  change: typeof traceOut,
): Node {
  requireSquare(call, node);
  if (!Array.isArray(sizes)) fail(call, "needs the sizes of the factors as an array");
  if (sizes.reduce((whole, size) => whole * requireSize(call, size), 1) !== node.affine.rows)
    fail(call, `the sizes ${sizes.join("×")} do not multiply to the size of ${describe(node)}`);
  const axes: readonly number[] = Array.isArray(axis) ? axis : [axis];
  for (const [k, own] of axes.entries()) {
    if (!Number.isInteger(own) || own < 0 || own >= sizes.length)
      fail(call, `the axis must be from 0 to ${sizes.length - 1}, but is ${String(own)}`);
    if (axes.indexOf(own) < k) fail(call, `axis ${own} is given twice`);
  }
  return { ...rearranged(call, node, "matrix", (a) => change(a, sizes, axes)), isHermitian: node.isHermitian };
}
