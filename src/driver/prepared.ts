import type { Form, Solution } from "../problem/form.js";
import { presolve } from "../problem/presolve/index.js";
import type { Errors } from "../problem/result.js";
import { type Scaling, scaleSolution, unscaleSolution, unscaleX } from "../problem/scaling.js";
import { errorsOf, magnitudesOf } from "../verdict/errors.js";
import { equilibrated, Referee } from "../verdict/referee.js";
import type { Residuals } from "../verdict/residuals.js";

/** A method's own view of a point, in the original units. */
export interface Estimate {
  objective: number;
  dualObjective: number;
  errors: Errors;
  /** The worst error on the form that the method works on. */
  scaledError: number;
}

/** The form that the methods work on, and the ways between it and the original. */
export interface Prepared {
  form: Form;
  referee: Referee;
  restore(solution: Solution): Solution;
  /** May return its argument. */
  restoreX(x: Float64Array): Float64Array;
  reduce(solution: Solution): Solution;
  estimate(residuals: Residuals): Estimate;
}

/** Converts residuals of the scaled form. The two violations become upper bounds. */
function unscaler(scaling: Scaling): (residuals: Residuals) => Residuals {
  const { objective, size, variables } = scaling;
  let [least, most] = [Infinity, 0];
  const include = (factor: number): void => {
    least = Math.min(least, factor);
    most = Math.max(most, factor);
  };
  for (const factors of [scaling.equalities, scaling.inequalities, scaling.maps]) factors.forEach(include);
  for (const diagonal of scaling.blocks) for (const entry of diagonal) include(entry * entry);
  const unscale = (vector: Float64Array): Float64Array => vector.map((v, j) => v / (objective * size * variables[j]));
  return (residuals) => ({
    objective: residuals.objective / objective,
    dualObjective: residuals.dualObjective / objective,
    complementarity: residuals.complementarity / objective,
    gradient: unscale(residuals.gradient),
    stationarity: unscale(residuals.stationarity),
    infeasibility: (residuals.infeasibility * size) / least,
    multiplierViolation: (residuals.multiplierViolation * most) / (objective * size),
  });
}

function estimator(original: Form, form: Form, unscale: (residuals: Residuals) => Residuals): Prepared["estimate"] {
  const [originalSizes, sizes] = [magnitudesOf(original), magnitudesOf(form)];
  return (residuals) => {
    const unscaled = unscale(residuals);
    return {
      objective: unscaled.objective,
      dualObjective: unscaled.dualObjective,
      errors: errorsOf(unscaled, originalSizes),
      scaledError: errorsOf(residuals, sizes).worst,
    };
  };
}

export function prepare(
  original: Form,
  presolves: boolean,
  { keepsFaces = false, samples = [] as Float64Array[] } = {},
): Prepared {
  if (!presolves) {
    const same = <T>(value: T): T => value;
    const estimate = estimator(original, original, same);
    return { form: original, referee: new Referee(original), restore: same, restoreX: same, reduce: same, estimate };
  }
  const reduced = presolve(original, keepsFaces);
  const scaled = equilibrated(reduced.form, samples);
  return {
    form: scaled.form,
    referee: new Referee(original, reduced.form === original ? scaled : undefined),
    restore: (solution) => reduced.restore(unscaleSolution(solution, scaled.scaling)),
    restoreX: (x) => reduced.restoreX(unscaleX(x, scaled.scaling)),
    reduce: (solution) => scaleSolution(reduced.reduce(solution), scaled.scaling),
    estimate: estimator(original, scaled.form, unscaler(scaled.scaling)),
  };
}
