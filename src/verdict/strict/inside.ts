// Whether a point shows that a cone has an interior, relative to its equalities.

import { rowAt } from "../../form/adjoint.js";
import type { Form } from "../../form/form.js";
import { constraintLines } from "../../form/lines.js";
import { NO_ROWS } from "../../form/patterns.js";
import { projection } from "../../newton/choice.js";
import { normalNumbers } from "../../random.js";
import { concatenated, largest, sum, tabulate } from "../../vectors.js";
import { Workspace } from "../../wasm/workspace.js";
import { relax } from "../certificate/relaxation.js";
import { proveFormFeasible } from "../proof.js";

/** Equalities that disagree by this share of their terms count as dependent but for rounding. */
const ROUNDING = 1e-13;
/** A point must stay inside under this many times the move that the residuals of its equalities call for. */
const ROOM = 1e3;

/**
 * The projection of `guess` on the equalities, and an estimate of its distance from them: the step that removes random
 * residuals of the same size. Undefined where the residuals exceed rounding.
 */
function projected(cone: Form, guess: Float64Array): { x: Float64Array; distance: number } | undefined {
  const { equalities, variables } = cone;
  const residualsAt = (x: Float64Array): Float64Array => tabulate(equalities.count, (i) => rowAt(equalities, i, x));
  return Workspace.borrow((workspace) => {
    const project = projection(workspace, cone);
    const stepFor = (residuals: Float64Array): Float64Array => project(new Float64Array(variables), residuals).x;
    const corrected = (x: Float64Array): Float64Array => sum(x, -1, stepFor(residualsAt(x)));
    const x = corrected(corrected(guess));
    const size = Math.max(largest(x), largest(constraintLines(cone, x).terms.subarray(0, equalities.count)));
    const residual = largest(residualsAt(x)) + Number.EPSILON * size;
    if (!(residual <= ROUNDING * size)) return undefined;
    const step = stepFor(tabulate(equalities.count, normalNumbers(1)));
    return { x, distance: residual * Math.max(1, largest(step)) };
  });
}

/**
 * A point near `guess` that is proved to be inside every block and cone, and to have τ > 0. `cone` is equilibrated, and
 * has no constants. Its data have relative errors of ε × `condition`.
 */
export function insideNear(cone: Form, guess: Float64Array, condition: number): Float64Array | undefined {
  const found = cone.equalities.count > 0 ? projected(cone, guess) : { x: guess, distance: 0 };
  if (!found) return undefined;
  const { x, distance } = found;
  const doubt = (condition - 1) * Number.EPSILON * largest(constraintLines(cone, x).terms);
  const room = ROOM * distance + doubt;
  if (room === 0) return x[cone.variables - 1] > 0 && proveFormFeasible(cone, x).proved ? x : undefined;
  const { form } = relax({ ...cone, equalities: NO_ROWS }, new Float64Array(cone.variables));
  return proveFormFeasible(form, concatenated([x, Float64Array.of(-room)])).proved ? x : undefined;
}
