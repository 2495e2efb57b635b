// Entropies and the fidelity, of vectors and of density matrices.

import { inner, plus, scaled } from "../algebra.js";
import { addCones } from "../compile/cones.js";
import type { Program, Reader } from "../compile/program.js";
import { addSemidefinite } from "../compile/program.js";
import { addAtMost } from "../compile/rows.js";
import { Expression } from "../expression.js";
import {
  type Affine,
  adjoint,
  bordered,
  entryOf,
  hasImaginaryPart,
  isConstant,
  isFixed,
  ONE_VALUE,
  partsMatrix,
  realPart,
  scale,
  timesIdentity,
  total,
  trace,
  variableLike,
} from "../linear/affine.js";
import { eigenvaluesOf, functionOf, innerOf, productOf } from "../linear/numeric.js";
import { fixedFunction } from "../linear/parameters.js";
import { multiply } from "../linear/product.js";
import { sumOver } from "../linear/spectral.js";
import type { Node } from "../node.js";
import { affineNode, describe, fail, haveSameShape } from "../node.js";
import { toNode } from "../operand.js";
import type { Operand } from "../types.js";
import { alike, applied, nonNegative, realArgument, selfAdjointArgument, termOf } from "./apply.js";
import type { Rule } from "./atom.js";
import { NUCLEAR } from "./norms.js";
import { rootOf, semidefinite } from "./root.js";
import { smoothForm } from "./smooth.js";

/**
 * Up to this length, the entropy of a vector is smooth terms of the objective, which gives the most accurate point. Each
 * term costs a pass over all the variables, so a longer one is cones.
 */
const LONGEST_SMOOTH = 100;

/** a log(a/b). Infinity outside the domain. */
function divergence(a: number, b: number): number {
  const mass = nonNegative(a);
  const reference = nonNegative(b);
  if (Number.isNaN(mass + reference)) return Infinity;
  return mass === 0 || (reference === 0 && nonNegative(-mass) === 0) ? 0 : mass * Math.log(mass / reference);
}

const entropyOf = (values: Float64Array): number => 0 - sumOver(values, (value) => divergence(value, 1));

const MATRIX_ENTROPY: Rule = {
  shape: "scalar",
  curvature: -1,
  monotonicity: ["none"],
  value: (a) => entropyOf(eigenvaluesOf(a)),
  ...smoothForm((argument) => ({ kind: "trace-x-log-x", argument })),
};

const RELATIVE_ENTROPY: Rule = {
  shape: "scalar",
  curvature: 1,
  monotonicity: ["none", "decreasing"],
  value: (a, b) => a.re.reduce((whole, mass, i) => whole + divergence(mass, b.re[i]), 0),
  isDirect: true,
  /** t_i ≤ a_i log(b_i / a_i), with −Σ t_i ≤ limit. */
  bound(program, limit, a, b): Reader {
    const addends = variableLike(a);
    addCones(program, { kind: "exponential" }, addends, a, b);
    return addAtMost(program, scale(total(addends), -1), limit);
  },
};

const ENTROPY: Rule = {
  shape: "scalar",
  curvature: -1,
  monotonicity: ["none"],
  value: ({ re }) => entropyOf(re),
  isDirect: true,
  bound: (program, limit, a) => RELATIVE_ENTROPY.bound(program, scale(limit, -1), a, ONE_VALUE),
};

const SHORT_ENTROPY: Rule = {
  ...ENTROPY,
  minimize(program, weight, a): void {
    for (let i = 0; i < a.rows; i++) MATRIX_ENTROPY.minimize?.(program, weight, entryOf(a, i));
  },
};

const MATRIX_RELATIVE_ENTROPY: Rule = {
  shape: "scalar",
  curvature: 1,
  monotonicity: ["none", "decreasing"],
  isSpectral: true,
  value(a, b): number {
    const spectrum = eigenvaluesOf(b);
    const zero = Number.EPSILON * spectrum.length * spectrum[spectrum.length - 1];
    const kernelProjector = functionOf(b, (value) => +(value <= zero));
    const massInKernel = innerOf(a, kernelProjector);
    if (Number.isNaN(nonNegative(spectrum[0]) + nonNegative(-massInKernel))) return Infinity;
    const logarithm = functionOf(b, (value) => (value > zero ? Math.log(value) : 0));
    return -entropyOf(eigenvaluesOf(a)) - innerOf(a, logarithm);
  },
  ...smoothForm((argument, reference) => ({ kind: "relative-entropy", argument, reference })),
};

const root = (value: number): number => Math.sqrt(nonNegative(value));

const FIDELITY: Rule = {
  shape: "scalar",
  curvature: -1,
  sign: 1,
  monotonicity: ["increasing"],
  isSpectral: true,
  value(a, b): number {
    const value = NUCLEAR.value(productOf(functionOf(a, root), functionOf(b, root))) as number;
    return Number.isNaN(value) ? -Infinity : value;
  },
  /** The largest Re trace Z with [A, Z; Zᴴ, B] ⪰ 0. A constant A = FᴴF may be singular, so there it is [I, Z; Zᴴ, FBFᴴ]. */
  bound(program, limit, ...args): undefined {
    const [a, b] = isConstant(args[1]) ? [args[1], args[0]] : args;
    if (isConstant(a)) {
      const factor = rootOf(a);
      if (factor.rows < a.rows) addSemidefinite(program, b);
      boundFidelity(
        program,
        limit,
        timesIdentity(ONE_VALUE, factor.rows),
        multiply(multiply(factor, b), adjoint(factor)),
      );
    } else boundFidelity(program, limit, a, b);
  },
};

/** Adds limit ≤ Re trace Z and [A, Z; Zᴴ, B] ⪰ 0, for a new variable Z. */
function boundFidelity(program: Program, limit: Affine, a: Affine, b: Affine): void {
  const coupling = partsMatrix(a.rows, a.rows, hasImaginaryPart(a) || hasImaginaryPart(b));
  addSemidefinite(program, bordered(a, coupling, b));
  addAtMost(program, limit, realPart(trace(coupling)));
}

/** −trace(M log M) of a matrix or −Σ x_i log x_i of a vector, in nats, which keeps the argument non-negative. Concave. */
export function entropy(operand: Operand): Expression<"scalar"> {
  const { shape, affine } = toNode("entropy", operand);
  if (shape === "matrix") return termOf("entropy", MATRIX_ENTROPY, selfAdjointArgument("entropy", operand));
  return termOf("entropy", affine.rows > LONGEST_SMOOTH ? ENTROPY : SHORT_ENTROPY, realArgument("entropy", operand));
}

function states(call: string, operands: Operand[]): Node[] {
  const [a, b] = operands.map((operand) => selfAdjointArgument(call, operand));
  if (!haveSameShape(a, b)) fail(call, `the shapes differ: ${describe(a)} and ${describe(b)}`);
  const causeOf = (eigenvalue: number): string =>
    `a constant state has a negative eigenvalue, ${eigenvalue.toPrecision(3)}`;
  return [a, b].map((node) => {
    if (!isFixed(node.affine)) return node;
    return { ...node, affine: semidefinite(call, node.affine, causeOf) };
  });
}

/** Σ a_i log(a_i / b_i) of vectors or trace(A (log A − log B)) of matrices, in nats. Convex in both, and decreasing in b. */
export function relativeEntropy(first: Operand, second: Operand): Expression<"scalar"> {
  const call = "relativeEntropy";
  if ([first, second].every((operand) => toNode(call, operand).shape !== "matrix"))
    return termOf(call, RELATIVE_ENTROPY, ...alike(call, [realArgument(call, first), realArgument(call, second)]));
  const [a, b] = states(call, [first, second]);
  if (isFixed(a.affine) || !isFixed(b.affine)) return termOf(call, MATRIX_RELATIVE_ENTROPY, a, b);
  const logarithm = fixedFunction([b.affine], (values) => {
    const spectrum = eigenvaluesOf(values);
    if (spectrum[0] > Number.EPSILON * spectrum[spectrum.length - 1]) return functionOf(values, Math.log);
    return fail(call, "the constant second state is singular; state both on its range");
  });
  const cross = inner(affineNode("matrix", b.field, logarithm), a);
  return new Expression(scaled(plus(call, applied(call, MATRIX_ENTROPY, [a]), cross, 1), -1));
}

/** ‖√A √B‖ in the nuclear norm, whose square some call the fidelity. It keeps both semidefinite. Concave and increasing. */
export function fidelity(first: Operand<"matrix">, second: Operand<"matrix">): Expression<"scalar"> {
  return termOf("fidelity", FIDELITY, ...states("fidelity", [first, second]));
}
