// Constants, and expressions put together from lists of others.

import { commonTraits, kroneckerProduct, plus } from "./algebra.js";
import type { Selection } from "./entries.js";
import { onAxes } from "./entries.js";
import type { Like } from "./expression.js";
import { Expression } from "./expression.js";
import { type Affine, assemble, fromNumber, timesIdentity, zeros } from "./linear/affine.js";
import { LONGEST_COPIED, withSums } from "./linear/sums.js";
import { traceOut, transposeAxes } from "./linear/tensor.js";
import type { Shape } from "./node.js";
import {
  affineNode,
  BOTH_ORDERS,
  describe,
  ENTRYWISE,
  fail,
  type Node,
  requireEntrywise,
  requireSize,
  sizeOf,
} from "./node.js";
import { toNode } from "./operand.js";
import type { Constant, FieldOf, Joined, Operand, ShapeOf, Typed, Wider } from "./types.js";

/** Needed only where a constant stands first, as in `constant(A).times(P)`. The data is copied. */
export function constant<C extends Constant>(data: C): Expression<ShapeOf<C>, FieldOf<C>> {
  return new Expression(toNode("constant", data));
}

export function identity(size: number): Expression<"matrix"> {
  return new Expression(affineNode("matrix", "real", timesIdentity(fromNumber(1), requireSize("identity", size))));
}

function requireList<Item>(call: string, list: readonly Item[]): Item[] {
  if (!Array.isArray(list) || list.length === 0) fail(call, "needs an array with at least one item");
  return Array.from(list);
}

/** The sum of operands of one shape. That of an empty list is the scalar 0. */
export function sum<B extends Operand>(addends: readonly B[]): Like<B, ShapeOf<B>, Joined<FieldOf<B>>>;
export function sum(addends: readonly Operand[]): Typed {
  if (!Array.isArray(addends)) fail("sum", "needs an array; for the sum of the entries of x, write x.sum()");
  const nodes = Array.from(addends.length > 0 ? addends : [0], (addend) => toNode("sum", addend));
  const total = nodes.reduce((partial, node) => plus("sum", partial, node, 1));
  const isLong = total.shape === "scalar" && nodes.length > LONGEST_COPIED;
  return new Expression(isLong ? { ...total, affine: withSums(total.affine) } : total);
}

/** One vector from scalars and vectors. */
export function stack<Parts extends readonly Operand<"scalar" | "vector">[]>(
  parts: Parts,
): Expression<"vector", Joined<FieldOf<Parts[number]>>> {
  const nodes = requireList("stack", parts).map((part) => toNode("stack", part));
  const matrix = nodes.find((node) => node.shape === "matrix");
  if (matrix) fail("stack", `needs scalars and vectors, but got ${describe(matrix)}; use block`);
  return new Expression(joinedNode("stack", "vector", nodes, assemble(nodes.map((node) => [node.affine]))));
}

function joinedNode(call: string, shape: Shape, parts: Node[], affine: Affine): Node {
  for (const part of parts) requireEntrywise(call, part);
  const traits =
    commonTraits(parts) ??
    fail(call, "convex and concave parts make neither a convex nor a concave whole; constrain them apart");
  return { ...traits, shape, affine, orders: traits.curvature === 0 ? BOTH_ORDERS : ENTRYWISE };
}

/** A block matrix. A vector is a column, a scalar is 1 × 1, and the number 0 is a block of whatever size fits. */
export function block<Grid extends readonly (readonly Operand[])[]>(
  grid: Grid,
): Expression<"matrix", Joined<FieldOf<Grid[number][number]>>> {
  const nodes = requireList("block", grid).map((row, i) => {
    const blocks = requireList("block", row).map((operand) => (operand === 0 ? undefined : toNode("block", operand)));
    if (row.length !== grid[0].length)
      fail("block", `row 0 has ${grid[0].length} blocks, but row ${i} has ${row.length}`);
    return blocks;
  });
  const parts = nodes.flat().filter((node) => node !== undefined);
  return new Expression(joinedNode("block", "matrix", parts, assemble(fitted(nodes))));
}

function fitted(nodes: (Node | undefined)[][]): Affine[][] {
  const heights = nodes.map((row) => row.find(Boolean)?.affine.rows ?? 1);
  const widths = nodes[0].map((_, j) => nodes.find((row) => row[j])?.[j]?.affine.columns ?? 1);
  return nodes.map((row, i) =>
    row.map((node, j) => {
      const room = zeros(heights[i], widths[j]);
      if (node && (node.affine.rows !== room.rows || node.affine.columns !== room.columns)) {
        fail("block", `block (${i}, ${j}) is ${describe(node)}, but its row and column need ${sizeOf(room)}`);
      }
      return node?.affine ?? room;
    }),
  );
}

/** The Kronecker product. One side must be constant. A vector is a column. */
export function kron<A extends Operand, B extends Operand>(
  a: A,
  b: B,
): Like<A | B, "matrix" extends ShapeOf<A | B> ? "matrix" : Wider<ShapeOf<A>, ShapeOf<B>>, Joined<FieldOf<A | B>>>;
export function kron(a: Operand, b: Operand): Typed {
  return new Expression(kroneckerProduct(toNode("kron", a), toNode("kron", b)));
}

/** The trace over one factor, or several, of a product of spaces with those sizes, in the order of `kron`. */
export function partialTrace<M extends Operand<"matrix">>(
  matrix: M,
  sizes: readonly number[],
  axis: Selection,
): Like<M, "matrix", FieldOf<M>>;
export function partialTrace(matrix: Operand, sizes: readonly number[], axis: Selection): Typed {
  return new Expression(onAxes("partialTrace", toNode("partialTrace", matrix), sizes, axis, traceOut));
}

/** The transpose of one factor, or several, of a product of spaces with those sizes, in the order of `kron`. */
export function partialTranspose<M extends Operand<"matrix">>(
  matrix: M,
  sizes: readonly number[],
  axis: Selection,
): Like<M, "matrix", FieldOf<M>>;
export function partialTranspose(matrix: Operand, sizes: readonly number[], axis: Selection): Typed {
  return new Expression(onAxes("partialTranspose", toNode("partialTranspose", matrix), sizes, axis, transposeAxes));
}
