// Problems made from other problems: with slightly different data.
import type { AffineMatrix, Constraint, Matrix, Problem } from "semidef";
import * as m from "../support/matrices.js";
import { type Random, seeded } from "../support/random.js";
import { rowsOf } from "./reference.js";

function mapAffine<T extends Partial<AffineMatrix> & { constant: Matrix }>(
  affine: T,
  change: (a: m.Rows) => m.Rows,
): T {
  const coefficients = Object.entries(affine.coefficients ?? {}).map(([j, a]) => [j, change(rowsOf(a))]);
  return { ...affine, constant: change(rowsOf(affine.constant)), coefficients: Object.fromEntries(coefficients) };
}

function perturbedConstraint(c: Constraint, random: Random, share: number): Constraint {
  const shake = (a: m.Rows) => m.symmetrize(a.map((row) => row.map((v) => v * (1 + share * random.normal()))));
  if (c.kind === "linear") return c;
  if (c.kind === "lmi") return mapAffine(c, shake);
  if (c.kind === "weighted-sum") return { ...c, constant: shake(rowsOf(c.constant)) };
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
