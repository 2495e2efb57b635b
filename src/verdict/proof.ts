import { rowsOfCone } from "../form/cones.js";
import type { AffineRows, Form, FormObjective } from "../form/form.js";
import { invalid } from "../input/fields.js";
import { toVector } from "../input/matrices.js";
import { type Standardized, standardize } from "../input/standardize.js";
import type { Problem, Vector } from "../input/types.js";
import { isProvedNegativeDefinite } from "./proof/blocks.js";
import { BoundedSum } from "./proof/rounding.js";
import { signOfRow } from "./proof/rows.js";

export interface FeasibilityProof {
  /** False says only that there is no proof: x may be feasible by less than the rounding errors. */
  proved: boolean;
  /** At least the exact objective at x, and so at least the optimum. Infinity where there is no proof. */
  upperBound: number;
  /** Why there is no proof. */
  reason?: string;
}

function boundObjective({ linear, constant, quadratic }: FormObjective, x: Float64Array): number {
  const sum = new BoundedSum(constant);
  for (let j = 0; j < x.length; j++) if (linear[j] !== 0) sum.add(linear[j], x[j]);
  quadratic?.value.forEach((value, k) => {
    const i = quadratic.row[k];
    const j = quadratic.column[k];
    sum.add(i === j ? value / 2 : value, x[i], x[j]);
  });
  return sum.upper > -Infinity ? sum.upper : Infinity;
}

/** Bounds on −(row·x + offset). */
function intervalOf({ start, column, value, offset }: AffineRows, row: number, x: Float64Array): BoundedSum {
  const sum = new BoundedSum(-offset[row]);
  for (let k = start[row]; k < start[row + 1]; k++) sum.add(-value[k], x[column[k]]);
  return sum;
}

function findObstacle(form: Form, x: Float64Array, pathOf: Standardized["pathOf"]): string | undefined {
  if (!x.every(Number.isFinite)) return "x is not finite";
  for (let i = 0; i < form.inequalities.count; i++) {
    if (signOfRow(form.inequalities, i, x) > 0) return `${pathOf("inequalities", i)} is violated`;
  }
  for (const [k, batch] of form.cones.entries()) {
    for (let c = 0; c < batch.count; c++) {
      const entries = rowsOfCone(batch, c).map((row) => intervalOf(batch.rows, row, x));
      if (!batch.kind.isProvedInside(batch, c, entries))
        return `${pathOf(k, c)} does not hold by more than the rounding errors`;
    }
  }
  const block = form.blocks.findIndex((block) => !isProvedNegativeDefinite(block, x));
  if (block >= 0) return `${pathOf("blocks", block)} is not negative definite by more than the rounding errors`;
  for (let i = 0; i < form.equalities.count; i++) {
    if (signOfRow(form.equalities, i, x) !== 0) return `${pathOf("equalities", i)} does not hold exactly`;
  }
  return undefined;
}

/** `proveFeasible` on a form as `standardize` made it. `pathOf` names the constraint in a reason. */
export function proveFormFeasible(
  form: Form,
  x: Float64Array,
  pathOf: Standardized["pathOf"] = (part, index): string => `${part}[${index}]`,
): FeasibilityProof {
  const nonlinear = form.maps.at(0) ?? form.objective.terms.at(0);
  if (nonlinear) throw invalid(nonlinear.path, "a proof needs affine constraints and a linear or quadratic objective");
  const reason = findObstacle(form, x, pathOf);
  if (reason !== undefined) return { proved: false, upperBound: Infinity, reason };
  return { proved: true, upperBound: boundObjective(form.objective, x) };
}

/**
 * Proves, with all rounding accounted for, that at x every `lmi` is strictly negative definite, every cone
 * holds strictly, and every `linear` row holds exactly.
 * It never says yes wrongly. A matrix with rounding noise stands for the exact mean with its transpose.
 */
export function proveFeasible(problem: Problem, x: Vector): FeasibilityProof {
  const { form, pathOf } = standardize(problem);
  return proveFormFeasible(form, toVector(x, "x", form.variables), pathOf);
}
