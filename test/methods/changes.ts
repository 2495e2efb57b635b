// Problems made from other problems: in other units, or with slightly different data.
import type { AffineMatrix, Constraint, ConvexFunction, Matrix, Problem, Vector } from "semidef";
import * as m from "../support/matrices.js";
import { type Random, seeded } from "../support/random.js";
import { rowsOf } from "./reference.js";

const times = (factor: number, v: Vector) => Array.from(v, (entry) => factor * entry);

function mapAffine<T extends Partial<AffineMatrix> & { constant: Matrix }>(
  affine: T,
  change: (a: m.Rows) => m.Rows,
): T {
  const coefficients = Object.entries(affine.coefficients ?? {}).map(([j, a]) => [j, change(rowsOf(a))]);
  return { ...affine, constant: change(rowsOf(affine.constant)), coefficients: Object.fromEntries(coefficients) };
}

export function scaledFunction<T extends ConvexFunction>(f: T, factor: number): T {
  const { hessian } = f;
  return {
    ...f,
    value: (x) => factor * f.value(x),
    gradient: (x) => times(factor, f.gradient(x)),
    hessian: hessian && ((x) => m.scale(factor, rowsOf(hessian(x)))),
  };
}

/** G times a factor, for the kinds that can state it. */
export function scaledConstraint(c: Constraint, factor: number): Constraint {
  const scale = (a: Matrix) => m.scale(factor, rowsOf(a));
  if (c.kind === "convex") return scaledFunction(c, factor);
  if (c.kind === "lmi") return mapAffine(c, scale);
  if (c.kind === "square")
    return { ...mapAffine(c, scale), argument: mapAffine(c.argument, (a) => m.scale(Math.sqrt(factor), a)) };
  if (c.kind === "weighted-sum")
    return { ...c, constant: scale(c.constant), terms: c.terms.map((t) => ({ ...t, matrix: scale(t.matrix) })) };
  if (c.kind !== "convex-matrix") return c;
  const { derivative, adjoint, curvature } = c;
  return {
    ...c,
    value: (x) => scale(c.value(x)),
    derivative: derivative && ((x, h) => scale(derivative(x, h))),
    adjoint: adjoint && ((x, y) => times(factor, adjoint(x, y))),
    curvature: curvature && ((x, y) => scale(curvature(x, y))),
  };
}

function perturbedConstraint(c: Constraint, random: Random, share: number): Constraint {
  const shake = (a: m.Rows) => m.symmetrize(a.map((row) => row.map((v) => v * (1 + share * random.normal()))));
  if ("rows" in c) return c;
  if (c.kind === "lmi") return mapAffine(c, shake);
  if (c.kind === "weighted-sum") return { ...c, constant: shake(rowsOf(c.constant)) };
  if (c.kind === "spectral-sum") return { ...c, constant: (c.constant ?? 0) + share * random.normal() };
  if (c.kind === "convex") {
    const shift = share * random.normal();
    return { ...c, value: (x) => c.value(x) + shift };
  }
  if (c.kind !== "convex-matrix") return { ...mapAffine(c, shake), argument: mapAffine(c.argument, shake) };
  const shift = m.scale(share, m.randomSymmetric(random, c.size));
  return { ...c, value: (x) => m.add(rowsOf(c.value(x)), shift) };
}

/** Explicit costs and matrices change by about that share of each entry. Callbacks are shifted or tilted by as much. */
export function perturbed(problem: Problem, seed: number, share = 0.01): Problem {
  const random = seeded(~seed);
  const constraints = problem.constraints.map((c) => perturbedConstraint(c, random, share));
  const tilt = m.range(problem.variables).map(() => share * random.normal());
  const { objective: f = {} } = problem;
  const objective =
    "value" in f
      ? {
          ...f,
          value: (x: Float64Array) => f.value(x) + m.dot(tilt, x),
          gradient: (x: Float64Array) => Array.from(f.gradient(x), (g, j) => g + tilt[j]),
        }
      : { ...f, linear: f.linear && Array.from(f.linear, (c, j) => c * (1 + tilt[j])) };
  return { ...problem, objective, constraints };
}
