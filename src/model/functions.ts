// The convex and concave terms. Each takes an affine argument.
import {
  type Affine,
  assemble,
  bordered,
  entryCount,
  gather,
  hasImaginaryPart,
  imaginaryPart,
  isConstant,
  realPart,
  reshape,
  zeros,
} from "./affine.js";
import { combine, realRow } from "./algebra.js";
import { evaluate } from "./evaluate.js";
import { Expression } from "./expression.js";
import {
  type Atom,
  affineNode,
  describe,
  fail,
  type Node,
  newAtom,
  requireAffine,
  requireReal,
  requireSelfAdjoint,
  sumOfAtoms,
} from "./node.js";
import { toNode } from "./operand.js";
import { constantTerm, ONE, Terms } from "./terms.js";
import type { FieldOf, Operand, ShapeOf } from "./types.js";

type Square = Operand<"scalar" | "matrix">;

/** sign × kind(argument) on top of `empty`. A function of a constant is a constant, where it has a finite value. */
function applied(empty: Node, kind: Atom["kind"], sign: 1 | -1, argument: Affine): Node {
  const node = { ...empty, atoms: sumOfAtoms([{ atom: newAtom(kind, argument), weight: sign }]), curvature: sign };
  if (!isConstant(argument)) return node;
  const { re, im } = evaluate(node, new Map([[ONE, Float64Array.of(1)]]));
  if (!re.every(Number.isFinite) || !im.every(Number.isFinite)) return node;
  const termsOf = (values: Float64Array): Terms => Terms.of(Array.from(values, (value, at) => constantTerm(at, value)));
  return { ...empty, affine: { ...empty.affine, re: termsOf(re), im: termsOf(im) } };
}

/** sign × Σ kind(argument), as a real scalar. */
function scalarTerm(kind: Atom["kind"], sign: 1 | -1, ofEach: Affine[]): Node {
  const empty = affineNode("scalar", "real", zeros(1, 1));
  return ofEach.reduce((total, argument) => combine(total, applied(empty, kind, sign, argument), 1) as Node, empty);
}

function matrixTerm(kind: Atom["kind"], sign: 1 | -1, { affine, field }: Node): Node {
  return applied(affineNode("matrix", field, zeros(affine.rows, affine.rows)), kind, sign, affine);
}

function selfAdjointArgument(call: string, operand: Operand): Node {
  const node = toNode(call, operand);
  requireAffine(call, node);
  requireSelfAdjoint(call, node);
  return node;
}

function entriesOf(a: Affine): Affine[] {
  return Array.from({ length: entryCount(a) }, (_, at) => gather(a, 1, 1, () => at));
}

/** The sum of the squared magnitudes of the entries. Convex. */
export function sumSquares(operand: Operand): Expression<"scalar"> {
  const argument = requireAffine("sumSquares", toNode("sumSquares", operand));
  return new Expression(scalarTerm("sum-of-squares", 1, [realRow(argument)]));
}

/** A norm: Euclidean unless named. That of a matrix must be named, as tools disagree on the default. Convex. */
export function norm(operand: Operand<"scalar" | "vector">, kind?: 1 | 2 | "infinity"): Expression<"scalar">;
export function norm(operand: Operand<"matrix">, kind: "frobenius" | "spectral" | "nuclear"): Expression<"scalar">;
export function norm(operand: Operand, kind: number | string = 2): Expression<"scalar"> {
  const node = toNode("norm", operand);
  const a = requireAffine("norm", node);
  const term = node.shape === "matrix" ? matrixNorm(a, kind) : vectorNorm(a, kind);
  const kinds = node.shape === "matrix" ? '"frobenius", "spectral" or "nuclear"' : '1, 2 or "infinity"';
  return new Expression(term ?? fail("norm", `the norm of ${describe(node)} must be ${kinds}`));
}

function vectorNorm(a: Affine, kind: number | string): Node | undefined {
  if (kind === 1) return scalarTerm("row-norm", 1, entriesOf(a).map(realRow));
  if (kind === 2) return scalarTerm("row-norm", 1, [realRow(a)]);
  if (kind !== "infinity" && kind !== Infinity) return undefined;
  const parts = hasImaginaryPart(a) ? assemble([[realPart(a), imaginaryPart(a)]]) : a;
  return scalarTerm("row-norm", 1, [parts]);
}

function matrixNorm(a: Affine, kind: number | string): Node | undefined {
  if (kind === "frobenius") return vectorNorm(reshape(a, entryCount(a), 1), 2);
  if (kind === "nuclear") return scalarTerm("nuclear-norm", 1, [a]);
  if (kind !== "spectral") return undefined;
  return scalarTerm("largest-eigenvalue", 1, [bordered(zeros(a.rows, a.rows), a, zeros(a.columns, a.columns))]);
}

/** Of a symmetric or Hermitian matrix. Convex. */
export function largestEigenvalue(operand: Square): Expression<"scalar"> {
  const { affine } = selfAdjointArgument("largestEigenvalue", operand);
  return new Expression(scalarTerm("largest-eigenvalue", 1, [affine]));
}

/** log det M, which keeps M positive definite. Concave. */
export function logDet(operand: Square): Expression<"scalar"> {
  return new Expression(scalarTerm("negative-log-det", -1, [selfAdjointArgument("logDet", operand).affine]));
}

/** −trace(M log M) of a matrix or −Σ x_i log x_i of a vector, in nats, which keeps the argument non-negative. Concave. */
export function entropy(operand: Operand): Expression<"scalar"> {
  const node = toNode("entropy", operand);
  requireAffine("entropy", node);
  if (node.shape === "matrix") requireSelfAdjoint("entropy", node);
  const ofEach = node.shape === "matrix" ? [node.affine] : entriesOf(requireReal("entropy", node));
  return new Expression(scalarTerm("trace-x-log-x", -1, ofEach));
}

/** M², of a scalar or a symmetric or Hermitian matrix. Convex in the semidefinite order. */
export function square<B extends Square>(operand: B): Expression<ShapeOf<B>, FieldOf<B>> {
  const node = selfAdjointArgument("square", operand);
  if (node.shape === "matrix") return new Expression(matrixTerm("square", 1, node));
  return new Expression({ ...scalarTerm("sum-of-squares", 1, [realPart(node.affine)]), field: node.field });
}

/** The logarithm of a scalar or a symmetric or Hermitian matrix, which it keeps positive definite. Concave in that order. */
export function log<B extends Square>(operand: B): Expression<ShapeOf<B>, FieldOf<B>> {
  const node = selfAdjointArgument("log", operand);
  if (node.shape === "matrix") return new Expression(matrixTerm("negative-log", -1, node));
  return new Expression({ ...scalarTerm("negative-log-det", -1, [realPart(node.affine)]), field: node.field });
}
