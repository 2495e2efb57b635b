// The measures that no large number elsewhere can loosen: each constraint and each variable against its own terms.

import type { Solution } from "../form/form.js";
import { adjointLines } from "../form/lines.js";
import { largest, scaled, sum } from "../vectors.js";
import type { Evaluation } from "./evaluation.js";
import { oneSidedError } from "./one-sided.js";
import { type Assessment, assess, type Side, strictMargins, unitOf } from "./side.js";

export interface Local {
  primal: Assessment;
  dual: Assessment;
  /** Whether x meets every inequality and block by more than the rounding errors. */
  isInterior: boolean;
  /** The duality gap, as a share of the objective without its constant. */
  gap: number;
  /** The worst |Y·G(x)| of one constraint, as a share of its own variables' terms in the Lagrangian. */
  complementarity: number;
  /** The worst error with no floors, which no change of units alters. Infinity unless x is an interior point. */
  bareError: number;
  /** The largest sum of terms on the diagonal of a block. */
  blockTerms: number;
}

function worstShare(residuals: Float64Array, scales: Float64Array): number {
  return residuals.reduce((most, residual, i) => Math.max(most, residual && Math.abs(residual) / scales[i]), 0);
}

const areWithin = (residuals: Float64Array, slacks: Float64Array): boolean =>
  residuals.every((residual, i) => Math.abs(residual) <= slacks[i]);

function constraintSide({ lines, mismatch, holdsWithin, violation }: Evaluation): Side & { isInterior: boolean } {
  const isInside = (slacks: Float64Array): boolean => holdsWithin(slacks.subarray(mismatch.length));
  const isInterior = isInside(scaled(-1, strictMargins(lines)));
  return {
    ...lines,
    isInterior,
    largestUnweighted: 0,
    coneViolation: 0,
    violation: (scales) =>
      Math.max(worstShare(mismatch, scales), isInterior ? 0 : violation(scales.subarray(mismatch.length))),
    holds: (slacks) => areWithin(mismatch, slacks) && (isInterior || isInside(slacks)),
  };
}

/** Asked even where the absolute violation is 0: the rounding of a large entry can hide a negative eigenvalue. */
function multiplierViolation(evaluation: Evaluation, unit: number): number {
  return evaluation.multiplierViolation(evaluation.multiplierDiagonal.map((entry) => Math.abs(entry) + unit));
}

/** The largest diagonal entry of Y at a position where G(x) has no terms. */
function largestUnweightedMultiplier({
  tangent: { equalities, inequalities },
  lines,
  multiplierDiagonal,
}: Evaluation): number {
  const isEmpty = (i: number): boolean =>
    lines.constants[equalities.count + i] + lines.terms[equalities.count + i] === 0;
  return largest(multiplierDiagonal.map((entry, i) => (i >= inequalities.count && isEmpty(i) ? entry : 0)));
}

/** `lagrangianTerms` has the magnitude of each variable's terms in the Lagrangian. */
function worstComplementarity({ tangent, products }: Evaluation, lagrangianTerms: Float64Array): number {
  const ofConstraints = products();
  let worst = 0;
  let next = 0;
  const note = (variables: Int32Array, from: number, to: number): void => {
    const product = ofConstraints[next++];
    let total = 0;
    for (let k = from; k < to; k++) total += lagrangianTerms[variables[k]];
    if (total > 0) worst = Math.max(worst, Math.abs(product) / total);
  };
  const { count, start, column } = tangent.inequalities;
  for (let i = 0; i < count; i++) note(column, start[i], start[i + 1]);
  for (const { count: cones, first, rows } of tangent.cones)
    for (let c = 0; c < cones; c++) note(rows.column, rows.start[first[c]], rows.start[first[c + 1]]);
  for (const { variables } of tangent.blocks) note(variables, 0, variables.length);
  return worst;
}

/** The multipliers of the tangent form, in which each map is a last block. */
const tangentMultipliers = (solution: Solution): Solution => ({
  ...solution,
  blocks: solution.blocks.concat(solution.maps),
});

interface StationaritySide extends Side {
  /** The size of the objective where its value vanishes. At most 1. */
  objectiveUnit: number;
  /** The terms of each line without the floors that curvature adds. */
  bareTerms: Float64Array;
}

/** A line for each variable. One that is near zero counts as of size `unit`. */
function stationaritySide(evaluation: Evaluation, unit: number, fall: number): StationaritySide {
  const { solution, residuals, tangent } = evaluation;
  const { gradient, stationarity } = residuals;
  const curvature = evaluation.curvature(unit);
  const costs = gradient.map((slope, j) => Math.max(Math.abs(slope), Math.abs(tangent.objective.linear[j])));
  const objectiveUnit = Math.min(1, fall + unit * largest(sum(costs, unit, curvature))) || 1;
  const adjoint = adjointLines(tangent, tangentMultipliers(solution));
  return {
    // A slope r under a curvature H lowers the objective by about r²/H, which is one unit at r = √(H·objectiveUnit).
    constants: costs.map((cost, j) => cost + Math.sqrt(curvature[j] * objectiveUnit)),
    weights: adjoint.weights.subarray(0, -1),
    terms: curvature.map((entry, j) => adjoint.terms[j] + entry * Math.abs(solution.x[j])),
    largestUnweighted: largestUnweightedMultiplier(evaluation),
    coneViolation: residuals.multiplierViolation,
    objectiveUnit,
    bareTerms: sum(costs, 1, adjoint.terms),
    violation: (scales) => worstShare(stationarity, scales),
    holds: (slacks) => areWithin(stationarity, slacks),
  };
}

function assessMultipliers(evaluation: Evaluation, slopes: Side): Assessment {
  const { solution, residuals, tangent } = evaluation;
  const assessment = assess(slopes);
  return {
    ...assessment,
    error: Math.max(
      assessment.error,
      multiplierViolation(evaluation, unitOf(slopes)),
      oneSidedError(tangent, tangentMultipliers(solution), slopes, residuals.stationarity),
    ),
    // Curvature keeps the multipliers of a nonlinear problem from standing in for a missing interior.
    isRemote: assessment.isRemote && evaluation.isLinear,
  };
}

/** The form has no constant in its objective. `fall` is how far the objective has moved since the start. */
export function measureLocally(evaluation: Evaluation, fall: number): Local {
  const { solution, residuals, tangent, lines } = evaluation;
  const { objective, dualObjective } = residuals;
  const unit = unitOf(lines);
  const constraints = constraintSide(evaluation);
  const primal = assess(constraints);
  const slopes = stationaritySide(evaluation, unit, fall);
  const dual = assessMultipliers(evaluation, slopes);

  const multiplierUnit = unitOf(slopes);
  const lagrangianTerms = solution.x.map(
    (value, j) =>
      (Math.abs(value) + unit) * (slopes.constants[j] + slopes.terms[j] + multiplierUnit * slopes.weights[j]),
  );
  const gap = Math.max(Math.abs(objective - dualObjective), Math.abs(residuals.complementarity));
  return {
    primal,
    dual,
    isInterior: constraints.isInterior,
    gap: gap / (slopes.objectiveUnit + Math.abs(objective) + Math.abs(dualObjective)),
    bareError: constraints.isInterior
      ? Math.max(
          constraints.violation(sum(lines.constants, 1, lines.terms)),
          slopes.violation(slopes.bareTerms),
          residuals.multiplierViolation && Infinity,
          gap / (Math.abs(objective) + Math.abs(dualObjective)),
        )
      : Infinity,
    complementarity: worstComplementarity(evaluation, lagrangianTerms),
    blockTerms: largest(lines.terms.subarray(tangent.equalities.count + tangent.inequalities.count)),
  };
}
