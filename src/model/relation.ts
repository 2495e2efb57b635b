// Constraints: a comparison of two expressions, checked and brought to one side.
import { timesIdentity } from "./affine.js";
import { broadcast, combine, scaled } from "./algebra.js";
import {
  affineNode,
  describe,
  type Field,
  fail,
  haveSameShape,
  type Node,
  requireAffine,
  requireReal,
  requireSelfAdjoint,
  requireSquare,
  type Shape,
} from "./node.js";

/** The node is = 0, ≤ 0 in every entry, or ⪯ 0. */
type Relation = "equal" | "entrywise" | "semidefinite";

export const RELATION: unique symbol = Symbol("relation");
export const SIDE: unique symbol = Symbol("side");

/** Made by comparing two expressions. `S` and `F` are those of its multiplier. */
export class Constraint<S extends Shape = Shape, F extends Field = Field> {
  readonly [RELATION]: Relation;
  readonly [SIDE]: Node & { readonly shape: S; readonly field: F };

  constructor(relation: Relation, node: Node) {
    this[RELATION] = relation;
    this[SIDE] = node as Node & { shape: S; field: F };
  }
}

const COMPARISONS = {
  eq: { kind: "equal", sign: 1, symbol: "=" },
  le: { kind: "entrywise", sign: 1, symbol: "≤" },
  ge: { kind: "entrywise", sign: -1, symbol: "≥" },
  preceq: { kind: "semidefinite", sign: 1, symbol: "⪯" },
  succeq: { kind: "semidefinite", sign: -1, symbol: "⪰" },
} as const;

export function compare<S extends Shape, F extends Field>(
  call: keyof typeof COMPARISONS,
  left: Node,
  right: Node,
): Constraint<S, F> {
  const { kind, sign, symbol } = COMPARISONS[call];
  const widen = (node: Node, like: Node): Node => {
    if (node.shape !== "scalar" || like.shape === "scalar") return node;
    if (kind !== "semidefinite") return broadcast(call, node, like);
    requireSquare(call, like);
    return affineNode("matrix", node.field, timesIdentity(requireAffine(call, node), like.affine.rows));
  };
  const [a, b] = [widen(left, right), widen(right, left)];
  if (!haveSameShape(a, b)) fail(call, `the shapes differ: ${describe(left)} and ${describe(right)}`);
  const node = combine(scaled(a, sign), b, -sign);
  // A matrix term is convex in the semidefinite order only, and not entry by entry.
  const allowsTerms = kind === "semidefinite" || (kind === "entrywise" && a.shape === "scalar");
  if (!node || node.curvature < 0 || (node.curvature > 0 && !allowsTerms)) {
    fail(call, `${describe(left)} ${symbol} ${describe(right)} is not a convex constraint`);
  }
  if (kind === "semidefinite") requireSelfAdjoint(call, node);
  const isComplexOrder = kind === "entrywise" && node.field === "complex";
  return new Constraint(kind, isComplexOrder ? { ...node, field: "real", affine: requireReal(call, node) } : node);
}
