// Sums of squares, quadratic forms, and their perspectives.

import { inner, scaled } from "../algebra.js";
import { addSecondOrder } from "../compile/cones.js";
import { addSemidefinite } from "../compile/program.js";
import { addAtMost } from "../compile/rows.js";
import { Expression } from "../expression.js";
import type { Affine } from "../linear/affine.js";
import {
  adjoint,
  bordered,
  entryCount,
  fromNumber,
  hasImaginaryPart,
  isConstant,
  isFixed,
  realPart,
  realRow,
  scale,
  selfAdjointMatrix,
  trace,
} from "../linear/affine.js";
import { lengthOf, SHORTEST_IMAGE } from "../linear/images.js";
import { eigenvaluesOf, functionOf, innerOf, productOf } from "../linear/numeric.js";
import { fixedFunction } from "../linear/parameters.js";
import { multiply } from "../linear/product.js";
import { runs } from "../linear/terms.js";
import { evaluateConstant } from "../linear/values.js";
import type { Node } from "../node.js";
import { affineNode, describe, fail, requireAffine } from "../node.js";
import { toNode } from "../operand.js";
import type { Operand } from "../types.js";
import { applied, nonNegative, realArgument, selfAdjointArgument, termOf } from "./apply.js";
import type { Rule } from "./atom.js";
import { rootOf, semidefinite } from "./root.js";
import { minimizeSquares } from "./smooth.js";

export const SUM_OF_SQUARES: Rule = {
  shape: "scalar",
  curvature: 1,
  sign: 1,
  monotonicity: ["by-sign"],
  value: (a) => innerOf(a, a),
  isDirect: true,
  bound: (program, limit, a) => addSecondOrder(program, [limit, fromNumber(0.5)], realRow(a)),
  minimize: minimizeSquares,
};

const QUAD_OVER_LIN: Rule = {
  shape: "scalar",
  curvature: 1,
  sign: 1,
  monotonicity: ["by-sign", "decreasing"],
  value(a, { re: [denominator] }): number {
    const numerator = innerOf(a, a);
    if (denominator > 0) return numerator / denominator;
    return nonNegative(denominator) === 0 && numerator === 0 ? 0 : Infinity;
  },
  isDirect: true,
  bound: (program, limit, a, denominator) => addSecondOrder(program, [limit, scale(denominator, 0.5)], realRow(a)),
};

const MATRIX_FRAC: Rule = {
  shape: "scalar",
  curvature: 1,
  sign: 1,
  monotonicity: ["none", "decreasing"],
  isSpectral: true,
  value(a, weight): number {
    const spectrum = eigenvaluesOf(weight);
    if (Number.isNaN(nonNegative(spectrum[0]))) return Infinity;
    const least = Number.EPSILON * spectrum[spectrum.length - 1];
    const inverse = functionOf(weight, (value) => 1 / Math.max(value, least));
    return innerOf(a, productOf(inverse, a));
  },
  /** The least trace T with [P, A; Aᴴ, T] ⪰ 0. */
  bound(program, limit, a, weight): undefined {
    const corner = a.columns === 1 ? limit : selfAdjointMatrix(a.columns, [a, weight].some(hasImaginaryPart));
    addSemidefinite(program, bordered(weight, a, corner));
    if (corner !== limit) addAtMost(program, realPart(trace(corner)), limit);
  },
};

/** xᴴPx of a semidefinite P, whose arguments are x and Px. P is factored only where that is needed. */
function formRule(matrix: Affine): Rule {
  const rootTimes = (x: Affine): Affine => multiply(rootOf(matrix), x);
  return {
    shape: "scalar",
    curvature: 1,
    sign: 1,
    monotonicity: ["none"],
    value: (x, product) => innerOf(x, product),
    isDirect: true,
    bound: (program, limit, x) => SUM_OF_SQUARES.bound(program, limit, rootTimes(x)),
    minimize(program, weight, x, product): void {
      // Multiplying out would hide the low rank of a long x.
      if (lengthOf(realRow(x).re.all()) > SHORTEST_IMAGE * entryCount(x))
        minimizeSquares(program, weight, rootTimes(x));
      else {
        for (const part of ["re", "im"] as const)
          for (const terms of runs(x[part].all(), (term) => term.at))
            program.squares.push({ terms, partner: product[part].entry(terms[0].at), weight });
      }
    },
  };
}

/** The sum of the squared magnitudes of the entries. Convex. */
export function sumSquares(operand: Operand): Expression<"scalar"> {
  return termOf("sumSquares", SUM_OF_SQUARES, toNode("sumSquares", operand));
}

/** sumSquares(a) / y, which keeps y non-negative. Convex, and decreasing in y. */
export function quadOverLin(operand: Operand, divisor: Operand<"scalar">): Expression<"scalar"> {
  const denominator = realArgument("quadOverLin", divisor);
  if (denominator.shape !== "scalar")
    fail("quadOverLin", `the divisor must be a scalar, but is ${describe(denominator)}`);
  return termOf("quadOverLin", QUAD_OVER_LIN, toNode("quadOverLin", operand), denominator);
}

function requireFit(call: string, x: Node, matrix: Node): void {
  if (x.affine.rows !== matrix.affine.rows) fail(call, `the shapes do not fit: ${describe(x)} and ${describe(matrix)}`);
}

/** xᴴP⁻¹x, or trace(XᴴP⁻¹X) of a matrix. It keeps P semidefinite. Convex in both, and decreasing in P. */
export function matrixFrac(operand: Operand, matrix: Operand<"scalar" | "matrix">): Expression<"scalar"> {
  const x = toNode("matrixFrac", operand);
  const weight = selfAdjointArgument("matrixFrac", matrix);
  requireFit("matrixFrac", x, weight);
  if (isConstant(weight.affine) && eigenvaluesOf(evaluateConstant(weight.affine))[0] > 0) {
    const root = fixedFunction([weight.affine], (values) => functionOf(values, (value) => value ** -0.5));
    return termOf(
      "matrixFrac",
      SUM_OF_SQUARES,
      affineNode("matrix", "complex", multiply(root, requireAffine("matrixFrac", x))),
    );
  }
  return termOf("matrixFrac", MATRIX_FRAC, x, weight);
}

/** xᴴPx. With a constant P it is convex or concave as P is semidefinite, and with a constant x it is affine in P. */
export function quadForm(
  vector: Operand<"scalar" | "vector">,
  matrix: Operand<"scalar" | "matrix">,
): Expression<"scalar"> {
  const x = toNode("quadForm", vector);
  const form = selfAdjointArgument("quadForm", matrix);
  if (x.affine.columns !== 1) fail("quadForm", `needs a vector, but got ${describe(x)}`);
  requireFit("quadForm", x, form);
  if (isFixed(x.affine))
    return new Expression(inner(affineNode(form.shape, x.field, multiply(x.affine, adjoint(x.affine))), form));
  if (!isFixed(form.affine))
    fail("quadForm", "x and P both hold variables, so the form is not convex; for xᴴP⁻¹x write matrixFrac");
  const sign = evaluateConstant(trace(form.affine)).re[0] < 0 ? -1 : 1;
  const positive = semidefinite(
    "quadForm",
    scale(form.affine, sign),
    (eigenvalue) =>
      `P is indefinite, so the form is neither convex nor concave: it has the eigenvalue ${(sign * eigenvalue).toPrecision(3)}`,
  );
  const product = affineNode(x.shape, "complex", multiply(positive, requireAffine("quadForm", x)));
  return new Expression(scaled(applied("quadForm", formRule(positive), [x, product]), sign));
}
