import { type Affine, adjoint, imaginaryPart, realPart, total, transpose } from "./affine.js";
import { diagonal, inner, plus, type Selection, scaled, select, times, trace } from "./algebra.js";
import { affineNode, describe, type Field, fail, NODE, type Node, requireAffine, type Shape } from "./node.js";
import { toNode } from "./operand.js";
import { type Constraint, compare } from "./relation.js";
import type { Addend, Comparand, Factor, FieldOf, Joined, Operand, Product, ShapeOf, Typed, Wider } from "./types.js";

type Transposed<S extends Shape> = S extends "scalar" ? "scalar" : "matrix";
type Indices = readonly number[];

/** An immutable scalar, vector or matrix function of the variables: affine, convex or concave. */
export class Expression<S extends Shape = Shape, F extends Field = "real"> implements Typed<S, F> {
  readonly [NODE]: Node & { readonly shape: S; readonly field: F };

  constructor(node: Node) {
    this[NODE] = node as Typed<S, F>[typeof NODE];
  }

  /** `[]`, `[length]` or `[rows, columns]`. */
  get dimensions(): number[] {
    const { shape, affine }: Node = this[NODE];
    return { scalar: [], vector: [affine.rows], matrix: [affine.rows, affine.columns] }[shape];
  }

  /** The shapes must agree, except that a scalar may be added to every entry of a vector. */
  plus<B extends Addend<S>>(other: B): Expression<S, Joined<F | FieldOf<B>>> {
    return new Expression(plus("plus", this[NODE], toNode("plus", other), 1));
  }

  minus<B extends Addend<S>>(other: B): Expression<S, Joined<F | FieldOf<B>>> {
    return new Expression(plus("minus", this[NODE], toNode("minus", other), -1));
  }

  negate(): Expression<S, F> {
    return new Expression(scaled(this[NODE], -1));
  }

  /** The matrix product, or a scaling where one side is a scalar. One side must be constant. */
  times<B extends Factor<S>>(other: B): Expression<Product<S, ShapeOf<B>>, Joined<F | FieldOf<B>>> {
    return new Expression(times(this[NODE], toNode("times", other)));
  }

  /** The sum of the products of the entries; for complex ones, Re trace(AᴴB). One side must be constant. */
  inner(other: Operand<S>): Expression<"scalar"> {
    return new Expression(inner(this[NODE], toNode("inner", other)));
  }

  /** The transpose. That of a vector is a matrix of one row. */
  get T(): Expression<Transposed<S>, F> {
    return new Expression(flipped("T", this[NODE], transpose));
  }

  /** The conjugate transpose. */
  get H(): Expression<Transposed<S>, F> {
    return new Expression(flipped("H", this[NODE], adjoint));
  }

  real(): Expression<S> {
    const node = this[NODE];
    if (node.field === "real") return new Expression(node);
    if (node.shape !== "scalar") requireAffine("real", node);
    return new Expression({ ...node, field: "real", affine: realPart(node.affine) });
  }

  imag(): Expression<S> {
    return new Expression(affineNode(this[NODE].shape, "real", imaginaryPart(requireAffine("imag", this[NODE]))));
  }

  trace(this: Typed<"matrix">): Expression<"scalar", F> {
    return new Expression(trace(this[NODE]));
  }

  /** The sum of all entries. */
  sum(): Expression<"scalar", F> {
    return new Expression(affineNode("scalar", this[NODE].field, total(requireAffine("sum", this[NODE]))));
  }

  /** The diagonal of a square matrix, or the diagonal matrix of a vector. */
  diag(this: Typed<"vector" | "matrix">): Expression<S extends "vector" ? "matrix" : "vector", F> {
    return new Expression(diagonal(this[NODE]));
  }

  /** An entry; or, given lists of indices, a part. Indices start at 0. */
  at(this: Typed<"vector">, index: number): Expression<"scalar", F>;
  at(this: Typed<"vector">, indices: Indices): Expression<"vector", F>;
  at(this: Typed<"matrix">, row: number, column: number): Expression<"scalar", F>;
  at(this: Typed<"matrix">, row: number, columns: Indices): Expression<"vector", F>;
  at(this: Typed<"matrix">, rows: Indices, column: number): Expression<"vector", F>;
  at(this: Typed<"matrix">, rows: Indices, columns: Indices): Expression<"matrix", F>;
  at(this: Typed, ...selections: Selection[]): Typed {
    return new Expression(select(this[NODE], selections));
  }

  /** = in every entry. A scalar is compared with each entry of the other side. */
  eq<B extends Comparand<S>>(other: B): Constraint<Wider<S, ShapeOf<B>>, Joined<F | FieldOf<B>>> {
    return compare("eq", this[NODE], toNode("eq", other));
  }

  /** ≤ in every entry. */
  le<B extends Comparand<S>>(other: B): Constraint<Wider<S, ShapeOf<B>>, "real"> {
    return compare("le", this[NODE], toNode("le", other));
  }

  /** ≥ in every entry. */
  ge<B extends Comparand<S>>(other: B): Constraint<Wider<S, ShapeOf<B>>, "real"> {
    return compare("ge", this[NODE], toNode("ge", other));
  }

  /** ⪯, the semidefinite order. A scalar t stands for tI. */
  preceq<B extends Comparand<S>>(other: B): Constraint<Wider<S, ShapeOf<B>>, Joined<F | FieldOf<B>>> {
    return compare("preceq", this[NODE], toNode("preceq", other));
  }

  /** ⪰, the semidefinite order. A scalar t stands for tI. */
  succeq<B extends Comparand<S>>(other: B): Constraint<Wider<S, ShapeOf<B>>, Joined<F | FieldOf<B>>> {
    return compare("succeq", this[NODE], toNode("succeq", other));
  }

  /** Without this, `x + y` would quietly be a string and `x <= 1` false. */
  [Symbol.toPrimitive](hint: string): string {
    const name = describe(this[NODE]);
    return hint === "string" ? name : fail("operator", `${name} takes no operators; use plus, times, le and the like`);
  }
}

function flipped(call: string, node: Node, flip: (a: Affine) => Affine): Node {
  return affineNode(node.shape === "scalar" ? "scalar" : "matrix", node.field, flip(requireAffine(call, node)));
}
