import type { Point, Program } from "../program/program.js";
import { addTo, dot, largest } from "../vectors.js";
import type { ConeMatrix } from "../wasm/cone.js";

/** How far a point is from the optimality conditions (4.1), in absolute terms. */
export interface Residuals {
  objective: number;
  /** L(x, Y) − xᵀ∇L(x, Y): the dual function where Y is dual feasible. */
  dualObjective: number;
  /** Y·G(x) + λᵀ(Ex − b). */
  complementarity: number;
  /** ∇f(x). */
  gradient: Float64Array;
  /** ∇L(x, Y). */
  stationarity: Float64Array;
  /** The largest violation of a constraint. */
  infeasibility: number;
  /** max(0, −λmin(Y)). */
  multiplierViolation: number;
}

/** What is already known about a point, and need not be computed. */
export interface Known {
  objective: number;
  gradient: Float64Array;
  /** Y·G(x). */
  coneProduct: number;
  /** max(0, λmax(G(x))). */
  coneViolation: number;
  multiplierViolation: number;
}

/** The residuals of a point at which the program has been linearised. */
export function residualsOf(program: Program, point: Point, known: Known): Residuals {
  const { x, equalities } = point;
  const { objective, gradient, multiplierViolation } = known;
  const adjoint = program.addEqualityAdjoint(equalities, program.operator.adjoint(point.multiplier));
  const constantPart = adjoint[program.variables];
  const stationarity = addTo(gradient.slice(), 1, adjoint);
  const mismatch = equalities.length > 0 ? program.equalities.apply(x, 1) : equalities;
  const complementarity = known.coneProduct + dot(equalities, mismatch);
  // With an affine G the terms in x cancel exactly, and leaving them out keeps a large x from costing digits.
  const dualObjective =
    program.form.maps.length > 0
      ? objective + complementarity - dot(x, stationarity)
      : constantPart + (program.isLinear ? program.form.objective.constant : objective - dot(x, gradient));
  const infeasibility = Math.max(known.coneViolation, largest(mismatch));
  return { objective, dualObjective, complementarity, gradient, stationarity, infeasibility, multiplierViolation };
}

/**
 * The residuals of any point, from nothing but the point; undefined outside the domain. G(x) is left in `constraint`.
 * `inCones` skips the test of G(x) ⪯ 0 and Y ⪰ 0, where both are known to hold.
 */
export function measure(
  program: Program,
  point: Point,
  constraint: ConeMatrix,
  inCones = false,
): Residuals | undefined {
  const { cone } = program;
  const objective = program.evaluate(point.x, constraint);
  if (objective === Infinity) return undefined;
  return residualsOf(program, point, {
    objective,
    gradient: program.linearize(point.x),
    coneProduct: cone.dot(constraint, point.multiplier),
    coneViolation: inCones ? 0 : largest(cone.violations(-1, constraint)),
    multiplierViolation: inCones ? 0 : largest(cone.violations(1, point.multiplier)),
  });
}
