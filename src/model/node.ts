// What an expression holds, and the checks whose errors speak of its shape and curvature.
import { SemidefError } from "../error.js";
import { type Affine, findAsymmetry, firstSignificant, realPart } from "./affine.js";
import { newVariable, Terms, type Variable } from "./terms.js";

export type Shape = "scalar" | "vector" | "matrix";
export type Field = "real" | "complex";

/** A convex function of an affine argument. It is a variable too, so that weighted sums of atoms are `Terms`. */
export interface Atom extends Variable {
  readonly kind: // The largest Euclidean norm among the rows of a real argument.
    | "row-norm"
    // Of a real row.
    | "sum-of-squares"
    | "nuclear-norm"
    // The rest take a Hermitian argument, and the last two give a matrix.
    | "largest-eigenvalue"
    | "negative-log-det"
    | "trace-x-log-x"
    | "square"
    | "negative-log";
  readonly argument: Affine;
}

/** affine + Σ weight × atom, where every atom has the shape of the whole and every weight the sign of `curvature`. */
export interface Node {
  readonly shape: Shape;
  readonly field: Field;
  readonly affine: Affine;
  readonly atoms: Terms;
  /** 1 for convex, −1 for concave and 0 for affine. */
  readonly curvature: number;
}

export interface WeightedAtom {
  readonly atom: Atom;
  readonly weight: number;
}

/** The key under which an expression keeps its node, out of its users' sight. */
export const NODE: unique symbol = Symbol("node");

export function affineNode(shape: Shape, field: Field, affine: Affine): Node {
  return { shape, field, affine, atoms: Terms.NONE, curvature: 0 };
}

export const newAtom = (kind: Atom["kind"], argument: Affine): Atom => ({ ...newVariable(1), kind, argument });

export function sumOfAtoms(atoms: readonly WeightedAtom[]): Terms {
  return Terms.of(atoms.map(({ atom, weight }) => ({ at: 0, variable: atom, index: 0, weight })));
}

export function atomsOf(node: Node): WeightedAtom[] {
  return node.atoms.all().map(({ variable, weight }) => ({ atom: variable as Atom, weight }));
}

export function commonField(nodes: readonly Node[]): Field {
  return nodes.some((node) => node.field === "complex") ? "complex" : "real";
}

/** Such as "a 2×3 matrix" or "a convex scalar". */
export function describe({ shape, affine, curvature }: Node): string {
  const noun = { scalar: "scalar", vector: `vector of length ${affine.rows}`, matrix: `${sizeOf(affine)} matrix` };
  return `a ${["concave ", "", "convex "][curvature + 1]}${noun[shape]}`;
}

export const sizeOf = (a: Affine): string => `${a.rows}×${a.columns}`;

/** `call` is the function that the user wrote, and becomes the error's path. */
export function fail(call: string, cause: string): never {
  throw new SemidefError(cause, { path: call });
}

export function haveSameShape(a: Node, b: Node): boolean {
  return a.shape === b.shape && a.affine.rows === b.affine.rows && a.affine.columns === b.affine.columns;
}

export function requireAffine(call: string, node: Node): Affine {
  if (node.curvature !== 0) fail(call, `needs an affine expression, but got ${describe(node)}`);
  return node.affine;
}

export function requireSquare(call: string, node: Node): void {
  if (node.shape === "vector" || node.affine.rows !== node.affine.columns) {
    fail(call, `needs a square matrix, but got ${describe(node)}`);
  }
}

export function requireSelfAdjoint(call: string, node: Node): void {
  requireSquare(call, node);
  const at = findAsymmetry(node.affine);
  if (at === undefined) return;
  const [i, j] = [Math.floor(at / node.affine.rows), at % node.affine.rows];
  const [property, mirrored] = node.field === "real" ? ["symmetric", ""] : ["Hermitian", "the conjugate of "];
  fail(call, `${describe(node)} is not ${property}: entry (${i}, ${j}) differs from ${mirrored}entry (${j}, ${i})`);
}

/** Accepts a complex expression whose imaginary part cancels, such as the trace of two Hermitian factors. */
export function requireReal(call: string, node: Node): Affine {
  const { affine } = node;
  if (node.field === "real") return affine;
  if (firstSignificant(affine.im.all(), affine.re.all())) {
    fail(call, `needs real values, but got ${describe(node)} with an imaginary part; take .real()`);
  }
  return realPart(affine);
}

export function requireSize(call: string, size: number): number {
  if (!Number.isInteger(size) || size < 1) fail(call, `a size must be a positive integer, but got ${String(size)}`);
  if (size >= 2 ** 26) throw new SemidefError(`a size of ${size} is too large`, { path: call, code: "too-large" });
  return size;
}
