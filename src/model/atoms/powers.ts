// Powers and the logarithm: of each entry of a scalar or a vector, and of a Hermitian matrix as a whole. The logarithm counts as
// the power 0.

import { convexSign } from "../../form/form.js";
import { addCones, addPowerCones } from "../compile/cones.js";
import type { Program, Reader, SpectralPart } from "../compile/program.js";
import { addBlock, addSemidefinite } from "../compile/program.js";
import { addRows } from "../compile/rows.js";
import type { Like } from "../expression.js";
import { Expression } from "../expression.js";
import type { Affine } from "../linear/affine.js";
import { isFixed, ONE_VALUE, repeat, scale, timesIdentity } from "../linear/affine.js";
import { eigenvaluesOf, functionOf } from "../linear/numeric.js";
import { sumOver } from "../linear/spectral.js";
import type { Entries } from "../linear/values.js";
import { scaleEntries } from "../linear/values.js";
import type { Node } from "../node.js";
import { affineNode, fail, requireSelfAdjoint, requireSquare } from "../node.js";
import { toNode } from "../operand.js";
import type { FieldOf, Operand, ShapeOf } from "../types.js";
import { applied, nonNegative, realArgument, requireNumber, selfAdjointArgument, termOf } from "./apply.js";
import type { Rule } from "./atom.js";
import { SUM_OF_SQUARES } from "./quadratic.js";
import { minimizeSquares, smoothForm } from "./smooth.js";

const curvatureOf = (exponent: number): 1 | -1 => convexSign(exponent) as 1 | -1;
const isEven = (exponent: number): boolean => exponent > 0 && exponent % 2 === 0;

/** Outside the domain, the infinity that keeps it convex or concave. */
function scalarPower(exponent: number): (value: number) => number {
  if (isEven(exponent)) return (value) => value ** exponent;
  return (value) => {
    const inside = nonNegative(value);
    if (Number.isNaN(inside)) return curvatureOf(exponent) * Infinity;
    return exponent === 0 ? Math.log(inside) : inside ** exponent;
  };
}

const INSTEAD: Record<number, string> = {
  0: "for the logarithm of a sum of exponentials write logSumExp or logistic",
  0.5: "for the root of a sum of squares write norm",
};

function traitsOf(exponent: number): Pick<Rule, "curvature" | "monotonicity" | "instead"> {
  const monotonicity = exponent < 0 ? "decreasing" : exponent < 1 ? "increasing" : "by-sign";
  return { curvature: curvatureOf(exponent), monotonicity: [monotonicity], instead: INSTEAD[exponent] };
}

/** The trace of a power, negated if concave, as a term of a plain problem. */
function tracePart(exponent: number, argument: Affine): SpectralPart {
  return exponent === 0 ? { kind: "negative-log-det", argument } : { kind: "trace-power", argument, exponent };
}

function boundPower(program: Program, exponent: number, limit: Affine, a: Affine): Reader {
  if (exponent === 0) {
    const read = addCones(program, { kind: "exponential", positive: 2 }, limit, ONE_VALUE, a);
    return (multipliers): Entries => scaleEntries(read(multipliers), -1);
  }
  if (exponent < 0) return addPowerCones(program, 1 / (1 - exponent), limit, a, ONE_VALUE, 1);
  if (exponent < 1) return addPowerCones(program, exponent, a, ONE_VALUE, limit);
  if (!isEven(exponent)) addRows(program, scale(a, -1), false);
  return addPowerCones(program, 1 / exponent, limit, ONE_VALUE, a);
}

function entrywiseRule(exponent: number, { shape, sign }: Node): Rule {
  const rule: Rule = {
    shape: "entrywise",
    ...traitsOf(exponent),
    sign: exponent === 0 ? 0 : 1,
    value: ({ re }) => re.map(scalarPower(exponent)),
    isDirect: exponent <= 0 || exponent > 1,
    bound: (program, limit, a) => boundPower(program, exponent, limit, a),
  };
  if (exponent === 2) return { ...rule, minimize: minimizeSquares };
  // Its domain is a ≥ 0, so unlike an even power it is not decreasing in a non-positive argument.
  if (exponent > 1 && !isEven(exponent) && sign < 0) return { ...rule, monotonicity: ["none"] };
  if (exponent !== 0 || shape !== "scalar") return rule;
  return { ...rule, minimize: smoothForm((a) => tracePart(0, a)).minimize };
}

function traceRule(exponent: number): Rule {
  return {
    shape: "scalar",
    ...traitsOf(exponent),
    isSpectral: true,
    value: (a) => sumOver(eigenvaluesOf(a), scalarPower(exponent)),
    ...smoothForm((a) => tracePart(exponent, a)),
  };
}

function matrixRule(exponent: number): Rule {
  return {
    shape: "matrix",
    ...traitsOf(exponent),
    ...(exponent > 1 ? { monotonicity: ["none"] } : {}),
    isSpectral: true,
    value: (a) => functionOf(a, scalarPower(exponent)),
    trace: exponent === 2 ? SUM_OF_SQUARES : traceRule(exponent),
    isDirect: true,
    bound(program, limit, argument): Reader {
      if (exponent > 0 && exponent < 2) addSemidefinite(program, argument);
      const kind = exponent === 2 ? "square" : exponent === 0 ? "negative-log" : "matrix-power";
      const curve = { kind, argument, exponent } as const;
      return addBlock(program, { matrix: scale(limit, -curvatureOf(exponent)), curve });
    },
  };
}

type Power<B> = Like<B, ShapeOf<B>, FieldOf<B>>;

function powerOf<B>(call: string, operand: B, exponent: number): Power<B> {
  const node = toNode(call, operand);
  if (node.shape !== "matrix") {
    const argument = realArgument(call, operand);
    return new Expression({
      ...applied(call, entrywiseRule(exponent, argument), [argument]),
      field: node.field,
    }) as Power<B>;
  }
  const remedy = `for each entry, write ${call}(M.flatten()${call === "power" ? ", p" : ""})`;
  requireSelfAdjoint(call, node, `; this is the function of a matrix: ${remedy}`);
  if ((exponent < -1 || exponent > 2) && !isFixed(node.affine))
    fail(call, `a matrix is convex or concave only in its powers from −1 to 2, and not ${exponent}; ${remedy}`);
  return termOf(call, matrixRule(exponent), node) as Power<B>;
}

/** Of each entry, or of a symmetric or Hermitian matrix. Convex. */
export function square<B extends Operand>(operand: B): Power<B> {
  return powerOf("square", operand, 2);
}

/** Of each entry, or of a symmetric or Hermitian matrix. It keeps its argument positive. Concave and increasing. */
export function log<B extends Operand>(operand: B): Power<B> {
  return powerOf("log", operand, 0);
}

/** Of each entry, or of a symmetric or Hermitian matrix. It keeps its argument non-negative. Concave and increasing. */
export function sqrt<B extends Operand>(operand: B): Power<B> {
  return powerOf("sqrt", operand, 0.5);
}

/** Of each entry, or of a symmetric or Hermitian matrix. It keeps its argument positive. Convex and decreasing. */
export function inverse<B extends Operand>(operand: B): Power<B> {
  return powerOf("inverse", operand, -1);
}

/**
 * Of each entry, or for an exponent from −1 to 2, of a symmetric or Hermitian matrix. Concave for an exponent between 0 and
 * 1, and otherwise convex. Unless that is even or 1, it keeps its argument non-negative.
 */
export function power<B extends Operand>(operand: B, exponent: number): Power<B> {
  requireNumber("power", "the exponent", exponent, "a finite number", Number.isFinite);
  if (exponent !== 0 && exponent !== 1) return powerOf("power", operand, exponent);
  const node = toNode("power", operand);
  if (exponent === 1) return new Expression(node) as Power<B>;
  if (node.shape === "matrix") requireSquare("power", node);
  const { rows } = node.affine;
  const ones = node.shape === "matrix" ? timesIdentity(ONE_VALUE, rows) : repeat(ONE_VALUE, rows, 1);
  return new Expression({ ...affineNode(node.shape, node.field, ones), isHermitian: node.isHermitian }) as Power<B>;
}

/** log det M, which keeps M positive definite. Concave and increasing. */
export function logDet(operand: Operand<"scalar" | "matrix">): Expression<"scalar"> {
  return termOf("logDet", traceRule(0), selfAdjointArgument("logDet", operand));
}
