import { isList } from "../input/fields.js";
import type { Hermitian } from "./expression.js";
import { Expression } from "./expression.js";
import { freeMatrix, partsMatrix, selfAdjointMatrix } from "./linear/affine.js";
import { newFixed } from "./linear/parameters.js";
import { newVariable } from "./linear/terms.js";
import type { Field, Shape } from "./node.js";
import { affineNode, fail, requireSize } from "./node.js";
import { readParameter, toNode } from "./operand.js";
import type { Constant, FieldOf, ShapeOf } from "./types.js";

/** Other tools take attributes here. A callback's index and array, as from `sizes.map(symmetric)`, are no such thing. */
function refuseAttributes(call: string, extra: unknown[]): void {
  const isCallback = typeof extra[0] === "number" && isList(extra[1]);
  if (isCallback || extra.every((given) => given === undefined)) return;
  fail(call, "takes no further argument; state a property as a constraint, such as X.succeq(0) or x.ge(0)");
}

function free<S extends Shape, F extends Field>(
  call: string,
  shape: S,
  field: F,
  sizes: number[],
  extra: unknown[],
): Expression<S, F> {
  refuseAttributes(call, extra);
  const [rows, columns] = sizes.map((size) => requireSize(call, size));
  if (field === "complex") return new Expression(affineNode(shape, field, partsMatrix(rows, columns, true)));
  const variable = newVariable(rows * columns);
  return new Expression(affineNode(shape, field, { ...freeMatrix(rows, columns, variable), free: variable }));
}

export function scalar(): Expression<"scalar">;
export function scalar(...extra: unknown[]): Expression<"scalar"> {
  // As a callback, it is given an item and its index.
  return free("scalar", "scalar", "real", [1, 1], typeof extra[1] === "number" ? [] : extra);
}

export function vector(length: number): Expression<"vector">;
export function vector(length: number, ...extra: unknown[]): Expression<"vector"> {
  return free("vector", "vector", "real", [length, 1], extra);
}

export function matrix(rows: number, columns: number): Expression<"matrix">;
export function matrix(rows: number, columns: number, ...extra: unknown[]): Expression<"matrix"> {
  return free("matrix", "matrix", "real", [rows, columns], extra);
}

export function complexVector(length: number): Expression<"vector", "complex">;
export function complexVector(length: number, ...extra: unknown[]): Expression<"vector", "complex"> {
  return free("complexVector", "vector", "complex", [length, 1], extra);
}

export function complexMatrix(rows: number, columns: number): Expression<"matrix", "complex">;
export function complexMatrix(rows: number, columns: number, ...extra: unknown[]): Expression<"matrix", "complex"> {
  return free("complexMatrix", "matrix", "complex", [rows, columns], extra);
}

export function symmetric(size: number): Expression<"matrix">;
export function symmetric(size: number, ...extra: unknown[]): Expression<"matrix"> {
  refuseAttributes("symmetric", extra);
  return new Expression(affineNode("matrix", "real", selfAdjointMatrix(requireSize("symmetric", size), false)));
}

export function hermitian(size: number): Hermitian;
export function hermitian(size: number, ...extra: unknown[]): Hermitian {
  refuseAttributes("hermitian", extra);
  const affine = selfAdjointMatrix(requireSize("hermitian", size), true);
  return new Expression<"matrix", "complex">({ ...affineNode("matrix", "complex", affine), isHermitian: true });
}

/** A constant whose value `model.update` can change. Its shape and field are those of `value`. */
export function parameter<C extends Constant>(value: C): Expression<ShapeOf<C>, FieldOf<C>> {
  const node = toNode("parameter", value);
  const { shape, field, affine } = node;
  const initial = readParameter("parameter", node);
  const variable = { ...newFixed(initial.length, [], () => initial), isParameter: true };
  const own = partsMatrix(affine.rows, affine.columns, field === "complex", variable);
  return new Expression({ ...affineNode(shape, field, own), parameter: variable });
}
