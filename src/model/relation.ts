// Constraints: a comparison of two expressions, checked and brought to one side.

import { broadcast, combine } from "./algebra.js";
import { mapParts, timesIdentity } from "./linear/affine.js";
import type { Term } from "./linear/terms.js";
import type { Lookup } from "./linear/values.js";
import type { Field, Node, Shape } from "./node.js";
import {
  describe,
  ENTRYWISE,
  fail,
  haveSameShape,
  requireReal,
  requireSelfAdjoint,
  requireSquare,
  SEMIDEFINITE,
} from "./node.js";
import { toNode } from "./operand.js";

/** The node is = 0, ≤ 0 in every entry, ⪯ 0, or ≺ 0. */
type Relation = "equal" | "entrywise" | "semidefinite" | "definite";

export const RELATION: unique symbol = Symbol("relation");
export const DIFFERENCE: unique symbol = Symbol("difference");
export const CHECK: unique symbol = Symbol("check");

/** Why values that satisfy a constraint to the tolerance do not mean what it stands for, if they do not. */
export type Check = (lookup: Lookup, tolerance: number) => string | undefined;

/** The smaller side minus the larger, and its relation to zero. */
export class Comparison {
  readonly [RELATION]: Relation;
  readonly [DIFFERENCE]: Node;
  [CHECK]?: Check;

  constructor(relation: Relation, node: Node) {
    this[RELATION] = relation;
    this[DIFFERENCE] = node;
  }
}

/** Any word, and yet one from which the compiler can infer `Word`. */
type Hint<Word> = Word | (string & {});

/**
 * Made by comparing two expressions. `S` and `F` are those of its multiplier. They stand only in optional members, which no
 * constraint has: so a list that began with one kind takes any other, and a list written with several keeps their union.
 */
export type Constraint<S extends Shape = Shape, F extends Field = Field> = Comparison & {
  readonly [Key in `~${S | F}`]?: never;
} & { readonly "~shape"?: Hint<S>; readonly "~field"?: Hint<F> };

const COMPARISONS = {
  eq: { kind: "equal", sign: 1, symbol: "=" },
  le: { kind: "entrywise", sign: 1, symbol: "≤" },
  ge: { kind: "entrywise", sign: -1, symbol: "≥" },
  preceq: { kind: "semidefinite", sign: 1, symbol: "⪯" },
  succeq: { kind: "semidefinite", sign: -1, symbol: "⪰" },
  prec: { kind: "definite", sign: 1, symbol: "≺" },
  succ: { kind: "definite", sign: -1, symbol: "≻" },
} as const;

/** Why the rules refuse a difference that is to be = 0, ≤ 0 or ⪯ 0. */
function objection(relation: Relation, difference: Node | undefined, order: number): string | undefined {
  if (difference?.curvature === 0) return undefined;
  if (relation === "equal") return "both sides of an equality must be affine; use le or ge where that loses nothing";
  if (!difference || difference.curvature < 0)
    return "the smaller side must be convex or affine, and the larger concave or affine";
  if (difference.orders & order) return undefined;
  return order === SEMIDEFINITE
    ? "that matrix is curved entry by entry, so compare it by le or ge"
    : "that matrix is curved in the order ⪯, so compare it by preceq or succeq";
}

function asMultipleOfIdentity(call: string, node: Node, like: Node): Node {
  if (node.shape !== "scalar" || like.shape === "scalar") return node;
  requireSquare(call, like);
  return { ...node, shape: "matrix", affine: timesIdentity(node.affine, like.affine.rows) };
}

/** `operand` may hold the infinity that leaves an entry of ≤ or ≥ open. */
export function compare<S extends Shape, F extends Field>(
  call: keyof typeof COMPARISONS,
  left: Node,
  operand: unknown,
): Constraint<S, F> {
  return comparison(call, left, operand) as Constraint<S, F>;
}

function comparison(call: keyof typeof COMPARISONS, left: Node, operand: unknown): Comparison {
  const { kind, sign, symbol } = COMPARISONS[call];
  const open = kind === "entrywise" ? { value: sign * Infinity, positions: new Set<number>() } : undefined;
  const right = toNode(call, operand, open);
  const order = kind === "semidefinite" || kind === "definite" ? SEMIDEFINITE : ENTRYWISE;
  const widen = order === SEMIDEFINITE ? asMultipleOfIdentity : broadcast;
  const a = widen(call, left, right);
  const b = widen(call, right, left);
  if (!haveSameShape(a, b)) fail(call, `the shapes differ: ${describe(left)} and ${describe(right)}`);
  const difference = sign > 0 ? combine(a, b, -1) : combine(b, a, -1);
  const cause = objection(kind, difference, order);
  if (!difference || cause)
    fail(call, `${describe(left)} ${symbol} ${describe(right)} is not a convex constraint: ${cause}`);
  if (order === SEMIDEFINITE) requireSelfAdjoint(call, difference);
  if (!open) return new Comparison(kind, difference);
  const isClosed = ({ at }: Term): boolean => !open.positions.has(right.shape === "scalar" ? 0 : at);
  const whole = requireReal(call, difference);
  const affine =
    open.positions.size === 0
      ? whole
      : mapParts(whole, whole.rows, whole.columns, (part) => part.all().filter(isClosed));
  return new Comparison(kind, { ...difference, field: "real", affine });
}
