// The operations on expressions, with their rules of shape, curvature and sign.

import * as affine from "./linear/affine.js";
import { definiteSign, signOfAll } from "./linear/numeric.js";
import { checked } from "./linear/parameters.js";
import { hadamard, innerProduct, kronecker, multiply } from "./linear/product.js";
import { withSums } from "./linear/sums.js";
import type { Values } from "./linear/values.js";
import { evaluateConstant } from "./linear/values.js";
import type { Node, Shape } from "./node.js";
import {
  affineNode,
  BOTH_ORDERS,
  commonField,
  commonSign,
  describe,
  ENTRYWISE,
  fail,
  haveSameShape,
  requireEntrywise,
  requireSize,
  SEMIDEFINITE,
} from "./node.js";

const isNumber = (node: Node): boolean =>
  node.shape === "scalar" && node.field === "real" && affine.isConstant(node.affine);
const numberOf = (node: Node): number => node.affine.re.all()[0]?.weight ?? 0;

/** What moving or adding up the entries of `node` gives. */
export function rearranged(call: string, node: Node, shape: Shape, change: (a: affine.Affine) => affine.Affine): Node {
  const { field, curvature, sign } = node;
  const orders = curvature === 0 || shape === "scalar" ? BOTH_ORDERS : ENTRYWISE;
  return { shape, field, affine: change(requireEntrywise(call, node)), curvature, orders, sign };
}

/** What the rules know of a sum or a stack of these. Undefined where it is neither convex nor concave. */
export function commonTraits(nodes: readonly Node[]): Omit<Node, "shape" | "affine"> | undefined {
  const curvature = nodes.find((node) => node.curvature !== 0)?.curvature ?? 0;
  const orders = nodes.reduce((common, node) => common & node.orders, BOTH_ORDERS);
  if (orders === 0 || nodes.some((node) => node.curvature * curvature < 0)) return undefined;
  return { field: commonField(nodes), curvature, orders, sign: commonSign(nodes) };
}

export function scaled(node: Node, factor: number): Node {
  const { shape, field, orders, isHermitian } = node;
  const curvature = node.curvature * Math.sign(factor) || 0;
  const sign = node.sign * Math.sign(factor) || 0;
  const product = affine.scale(node.affine, factor);
  return { shape, field, affine: product, curvature, orders: factor === 0 ? BOTH_ORDERS : orders, sign, isHermitian };
}

/** a + sign × b, for operands of one shape. Undefined where that is neither convex nor concave. */
export function combine(a: Node, b: Node, sign: 1 | -1): Node | undefined {
  const traits = commonTraits([a, sign > 0 || (a.curvature === 0 && b.curvature === 0) ? b : scaled(b, -1)]);
  if (!traits) return undefined;
  const { field, curvature, orders } = traits;
  const total = affine.add(a.affine, b.affine, sign);
  const isHermitian = a.isHermitian && b.isHermitian;
  return { shape: a.shape, field, affine: total, curvature, orders, sign: traits.sign, isHermitian };
}

/** A scalar in every entry of the shape of `like`. Anything else stays as it is. */
export function broadcast(call: string, node: Node, like: Node): Node {
  if (node.shape !== "scalar" || like.shape === "scalar") return node;
  return rearranged(call, node, like.shape, (a) => affine.repeat(a, like.affine.rows, like.affine.columns));
}

export function plus(call: string, left: Node, right: Node, sign: 1 | -1): Node {
  const isMatrix = left.shape === "matrix" || right.shape === "matrix";
  const a = isMatrix ? left : broadcast(call, left, right);
  const b = isMatrix ? right : broadcast(call, right, left);
  if (!haveSameShape(a, b)) {
    const hint =
      a.shape === "scalar" || b.shape === "scalar" ? "; for a multiple of I, use identity(size).times(…)" : "";
    fail(call, `the shapes differ: ${describe(a)} and ${describe(b)}${hint}`);
  }
  const total = combine(a, b, sign);
  if (total) return total;
  const rule =
    a.orders & b.orders ? "terms must have one curvature" : "one is so entry by entry, and one in the order ⪯";
  return fail(
    call,
    `${describe(left)} ${sign > 0 ? "plus" : "minus"} ${describe(right)} is neither convex nor concave: ${rule}`,
  );
}

/** How a fixed factor of a convex or concave term must be signed. */
const SIGN_RULES = {
  [ENTRYWISE]: {
    name: "entries",
    sign: (values: Values): number => signOfAll(values.isComplex ? [Number.NaN] : values.re, 0),
  },
  [SEMIDEFINITE]: { name: "eigenvalues", sign: definiteSign },
};

/** A way to multiply a curved term: a factor with a sign in the order `needed` gives a product curved in the orders `given`. */
interface ProductRule {
  readonly needed: keyof typeof SIGN_RULES;
  readonly given: number;
}

const BY_ENTRIES: ProductRule = { needed: ENTRYWISE, given: ENTRYWISE };
const BY_EIGENVALUES: ProductRule = { needed: SEMIDEFINITE, given: SEMIDEFINITE };

/** The factor, which must keep the sign that it has now, and that sign. Undefined where it has none. */
function signed(
  call: string,
  factor: affine.Affine,
  order: ProductRule["needed"],
): { factor: affine.Affine; sign: number } | undefined {
  const rule = SIGN_RULES[order];
  const first = rule.sign(evaluateConstant(factor));
  if (Number.isNaN(first)) return undefined;
  const sign = first || 1;
  const check = (values: Values): void => {
    if (rule.sign(values) * sign >= 0) return;
    fail(
      "update",
      `in ${call}, a convex or concave term has a factor whose ${rule.name} must stay ${sign > 0 ? "non-negative" : "non-positive"}`,
    );
  };
  return { factor: affine.isConstant(factor) ? factor : checked(factor, check), sign };
}

/** For two factors that both hold variables. */
function refuseProduct(call: string, a: Node, b: Node): never {
  const remedy = "write a convex product with square, sumSquares or quadForm, and a concave one with geoMean";
  if (a.curvature === 0 && b.curvature === 0)
    fail(call, `${describe(a)} and ${describe(b)} both hold variables, so their product is not affine; ${remedy}`);
  return fail(
    call,
    `a convex or concave term may only be multiplied by a number or a constant of one sign, but got ${describe(a)} and ${describe(b)}`,
  );
}

/**
 * A product of which one factor must be fixed. `rulesFor` lists the ways in which the other may be multiplied, if it is
 * curved.
 */
function product(
  call: string,
  [a, b]: Node[],
  shape: Shape,
  of: (a: affine.Affine, b: affine.Affine) => affine.Affine,
  rulesFor: (curved: Node) => ProductRule[] = (): ProductRule[] => [BY_ENTRIES],
): Node {
  const isFirst = affine.isFixed(a.affine);
  const fixed = isFirst ? a : b;
  const other = isFirst ? b : a;
  if (!affine.isFixed(fixed.affine)) refuseProduct(call, a, b);
  if (other.curvature === 0) return affineNode(shape, commonField([a, b]), of(a.affine, b.affine));
  const rules = rulesFor(other).filter(
    ({ needed, given }) => other.orders & (other.shape === "scalar" ? BOTH_ORDERS : needed | given),
  );
  if (rules.length === 0) requireEntrywise(call, other);
  const found = rules.flatMap((rule) => {
    const result = signed(call, fixed.affine, rule.needed);
    return result ? [{ ...rule, ...result }] : [];
  });
  if (found.length === 0)
    fail(
      call,
      `${describe(other)} times ${describe(fixed)} with both signs is neither convex nor concave; split the factor by sign`,
    );
  const [{ factor, sign, needed }] = found;
  const common = affine.isConstant(factor) ? found.reduce((all, { given }) => all | given, 0) : found[0].given;
  return {
    shape,
    field: commonField([a, b]),
    affine: isFirst ? of(factor, b.affine) : of(a.affine, factor),
    curvature: sign * other.curvature,
    orders: shape === "scalar" ? BOTH_ORDERS : common,
    sign: needed === ENTRYWISE ? sign * other.sign || 0 : 0,
  };
}

function timesScalar(scalar: Node, other: Node): Node {
  const { rows, columns } = other.affine;
  const of = (a: affine.Affine, b: affine.Affine): affine.Affine =>
    affine.reshape(multiply(a, affine.reshape(b, 1, rows * columns)), rows, columns);
  const result = product("times", [scalar, other], other.shape, of, (curved) => {
    if (curved === other) return [{ needed: ENTRYWISE, given: other.orders }];
    return other.shape === "matrix" ? [BY_ENTRIES, BY_EIGENVALUES] : [BY_ENTRIES];
  });
  return { ...result, isHermitian: scalar.field === "real" && other.isHermitian };
}

export function times(a: Node, b: Node): Node {
  if (isNumber(b)) return scaled(a, numberOf(b));
  if (isNumber(a)) return scaled(b, numberOf(a));
  if (a.shape === "scalar") return timesScalar(a, b);
  if (b.shape === "scalar") return timesScalar(b, a);
  const areVectors = a.shape === "vector" && b.shape === "vector";
  if (areVectors || (a.shape === "vector" ? a.affine.rows : a.affine.columns) !== b.affine.rows)
    fail("times", `cannot multiply ${describe(a)} by ${describe(b)}${areVectors ? "; use inner or hadamard" : ""}`);
  if (a.shape === "matrix") return product("times", [a, b], b.shape, multiply);
  return product("times", [a, b], "vector", (row, matrix) =>
    affine.reshape(multiply(affine.reshape(row, 1, row.rows), matrix), matrix.columns, 1),
  );
}

/** For a product that does not depend on the order of its factors. */
function fixedFirst(call: string, a: Node, b: Node): Node[] {
  if (!haveSameShape(a, b)) fail(call, `the shapes differ: ${describe(a)} and ${describe(b)}`);
  return affine.isFixed(b.affine) && !affine.isFixed(a.affine) ? [b, a] : [a, b];
}

export function inner(a: Node, b: Node): Node {
  const rules = (): ProductRule[] => [BY_ENTRIES, BY_EIGENVALUES];
  const node = product("inner", fixedFirst("inner", a, b), "scalar", innerProduct, rules);
  return { ...node, field: "real", affine: withSums(node.affine) };
}

export function entryProduct(a: Node, b: Node): Node {
  return product("hadamard", fixedFirst("hadamard", a, b), a.shape, hadamard);
}

export function kroneckerProduct(a: Node, b: Node): Node {
  const shape = (["matrix", "vector", "scalar"] as const).find((own) => a.shape === own || b.shape === own) as Shape;
  requireSize("kron", Math.max(a.affine.rows * b.affine.rows, a.affine.columns * b.affine.columns));
  return { ...product("kron", [a, b], shape, kronecker), isHermitian: a.isHermitian && b.isHermitian };
}
