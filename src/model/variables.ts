import { freeMatrix, selfAdjointMatrix } from "./affine.js";
import { Expression } from "./expression.js";
import { affineNode, requireSize } from "./node.js";

export function scalar(): Expression<"scalar"> {
  return new Expression(affineNode("scalar", "real", freeMatrix(1, 1)));
}

export function vector(length: number): Expression<"vector"> {
  return new Expression(affineNode("vector", "real", freeMatrix(requireSize("vector", length), 1)));
}

export function matrix(rows: number, columns: number): Expression<"matrix"> {
  const affine = freeMatrix(requireSize("matrix", rows), requireSize("matrix", columns));
  return new Expression(affineNode("matrix", "real", affine));
}

export function symmetric(size: number): Expression<"matrix"> {
  return new Expression(affineNode("matrix", "real", selfAdjointMatrix(requireSize("symmetric", size), false)));
}

export function hermitian(size: number): Expression<"matrix", "complex"> {
  return new Expression(affineNode("matrix", "complex", selfAdjointMatrix(requireSize("hermitian", size), true)));
}
