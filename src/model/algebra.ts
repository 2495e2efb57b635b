// The operations on expressions, with their rules of shape and curvature.
import * as affine from "./affine.js";
import {
  affineNode,
  atomsOf,
  commonField,
  describe,
  fail,
  haveSameShape,
  type Node,
  newAtom,
  requireAffine,
  requireSquare,
  sumOfAtoms,
} from "./node.js";
import { innerProduct, multiply } from "./product.js";

/** a + factor × b, for operands of one shape. Undefined where that is neither convex nor concave. */
export function combine(a: Node, b: Node, factor: number): Node | undefined {
  const curvature = b.curvature * Math.sign(factor);
  if (a.curvature * curvature < 0) return undefined;
  return {
    shape: a.shape,
    field: commonField([a, b]),
    affine: affine.add(a.affine, b.affine, factor),
    atoms: a.atoms.plus(b.atoms, factor),
    curvature: a.curvature || curvature || 0,
  };
}

/** A scalar in every entry of the shape of `like`. */
export function broadcast(call: string, scalar: Node, like: Node): Node {
  const { rows, columns } = like.affine;
  return affineNode(like.shape, scalar.field, affine.repeat(requireAffine(call, scalar), rows, columns));
}

export function plus(call: string, a: Node, b: Node, sign: 1 | -1): Node {
  const addend = a.shape === "vector" && b.shape === "scalar" ? broadcast(call, b, a) : b;
  if (!haveSameShape(a, addend)) {
    const hint =
      a.shape === "matrix" && b.shape === "scalar" ? "; for a multiple of I, use identity(size).times(…)" : "";
    fail(call, `the shapes differ: ${describe(a)} and ${describe(b)}${hint}`);
  }
  const word = sign > 0 ? "plus" : "minus";
  return combine(a, addend, sign) ?? fail(call, `${describe(a)} ${word} ${describe(b)} is neither convex nor concave`);
}

export function scaled({ shape, field, affine: a, atoms, curvature }: Node, factor: number): Node {
  const sign = curvature * Math.sign(factor) || 0;
  return { shape, field, affine: affine.scale(a, factor), atoms: atoms.times(factor), curvature: sign };
}

const isConstant = (node: Node): boolean => node.curvature === 0 && affine.isConstant(node.affine);
const isNumber = (node: Node): boolean => node.shape === "scalar" && node.field === "real" && isConstant(node);
const numberOf = (node: Node): number => node.affine.re.all()[0]?.weight ?? 0;

function requireConstantFactor(call: string, a: Node, b: Node): void {
  if (a.curvature !== 0 || b.curvature !== 0) {
    fail(
      call,
      `a convex or concave term may only be multiplied by a number, but got ${describe(a)} and ${describe(b)}`,
    );
  }
  if (!isConstant(a) && !isConstant(b)) {
    fail(call, `${describe(a)} and ${describe(b)} both hold variables, so their product is not affine`);
  }
}

export function times(a: Node, b: Node): Node {
  if (isNumber(b)) return scaled(a, numberOf(b));
  if (isNumber(a)) return scaled(b, numberOf(a));
  requireConstantFactor("times", a, b);
  const field = commonField([a, b]);
  if (a.shape === "scalar" || b.shape === "scalar") {
    const [scalar, { shape, affine: other }] = a.shape === "scalar" ? [a, b] : [b, a];
    const product = multiply(scalar.affine, affine.reshape(other, 1, affine.entryCount(other)));
    return affineNode(shape, field, affine.reshape(product, other.rows, other.columns));
  }
  const left = a.shape === "vector" ? affine.reshape(a.affine, 1, a.affine.rows) : a.affine;
  const areVectors = a.shape === "vector" && b.shape === "vector";
  if (areVectors || left.columns !== b.affine.rows) {
    fail("times", `cannot multiply ${describe(a)} by ${describe(b)}${areVectors ? "; use inner" : ""}`);
  }
  const product = multiply(left, b.affine);
  if (a.shape === "matrix") return affineNode(b.shape, field, product);
  return affineNode("vector", field, affine.reshape(product, product.columns, 1));
}

export function inner(a: Node, b: Node): Node {
  if (!haveSameShape(a, b)) fail("inner", `the shapes differ: ${describe(a)} and ${describe(b)}`);
  requireConstantFactor("inner", a, b);
  const [constant, other] = isConstant(a) ? [a, b] : [b, a];
  return affineNode("scalar", "real", innerProduct(constant.affine, other.affine));
}

/** The real and imaginary parts of all entries, in one real row. */
export function realRow(a: affine.Affine): affine.Affine {
  const row = affine.reshape(a, 1, affine.entryCount(a));
  return affine.hasImaginaryPart(a) ? affine.assemble([[affine.realPart(row), affine.imaginaryPart(row)]]) : row;
}

/** trace M² is the sum of squares of M, and trace log M is log det M. */
export function trace(node: Node): Node {
  requireSquare("trace", node);
  if (node.shape === "scalar") return node;
  const atoms = atomsOf(node).map(({ atom: { kind, argument }, weight }) => ({
    atom: kind === "square" ? newAtom("sum-of-squares", realRow(argument)) : newAtom("negative-log-det", argument),
    weight,
  }));
  return { ...node, shape: "scalar", affine: affine.trace(node.affine), atoms: sumOfAtoms(atoms) };
}

export function diagonal(node: Node): Node {
  const a = requireAffine("diag", node);
  if (node.shape === "vector") return affineNode("matrix", node.field, affine.diagonalMatrix(a));
  requireSquare("diag", node);
  return affineNode("vector", node.field, affine.diagonalOf(a));
}

export type Selection = number | readonly number[];

/** Each list among the selections is a dimension of the result. */
export function select(node: Node, selections: readonly Selection[]): Node {
  const a = requireAffine("at", node);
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
  const [height, width] = shape === "matrix" ? [rows.length, columns.length] : [rows.length * columns.length, 1];
  return affineNode(shape, node.field, affine.gather(a, height, width, source));
}
