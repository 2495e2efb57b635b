// Constants, and expressions put together from lists of others.
import { type Affine, assemble, fromNumber, timesIdentity, zeros } from "./affine.js";
import { plus } from "./algebra.js";
import { Expression } from "./expression.js";
import { affineNode, commonField, describe, fail, type Node, requireAffine, requireSize, sizeOf } from "./node.js";
import { toNode } from "./operand.js";
import type { Constant, FieldOf, Joined, Operand, ShapeOf } from "./types.js";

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
export function sum<B extends Operand>(addends: readonly B[]): Expression<ShapeOf<B>, Joined<FieldOf<B>>> {
  if (!Array.isArray(addends)) fail("sum", "needs an array; for the sum of the entries of x, write x.sum()");
  const nodes = Array.from(addends.length > 0 ? addends : [0], (addend) => toNode("sum", addend));
  return new Expression(nodes.reduce((total, node) => plus("sum", total, node, 1)));
}

/** One vector from scalars and vectors. */
export function stack<Parts extends readonly Operand<"scalar" | "vector">[]>(
  parts: Parts,
): Expression<"vector", Joined<FieldOf<Parts[number]>>> {
  const nodes = requireList("stack", parts).map((part) => toNode("stack", part));
  const matrix = nodes.find((node) => node.shape === "matrix");
  if (matrix) fail("stack", `needs scalars and vectors, but got ${describe(matrix)}; use block`);
  const affine = assemble(nodes.map((node) => [requireAffine("stack", node)]));
  return new Expression(affineNode("vector", commonField(nodes), affine));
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
  const field = commonField(nodes.flat().filter((node) => node !== undefined));
  return new Expression(affineNode("matrix", field, assemble(fitted(nodes))));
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
      return node ? requireAffine("block", node) : room;
    }),
  );
}
