// The form that the methods work on, and the ways between it and the original.

import { type Form, isExplicit, numbersOf, type Solution, withoutConstant } from "../form/form.js";
import type { Errors } from "../input/result.js";
import { type Faces, presolve } from "../transforms/presolve/index.js";
import { type Reduction, unchanged } from "../transforms/presolve/reduction.js";
import { scalingAround } from "../transforms/scaling/around.js";
import { equilibrate, type Policy } from "../transforms/scaling/equilibrate.js";
import { type Scaling, scaleForm, scaleSolution, unscaleSolution, unscaleX } from "../transforms/scaling/index.js";
import { product, tabulate } from "../vectors.js";
import { errorsOf, magnitudesOf } from "../verdict/errors.js";
import type { Residuals } from "../verdict/residuals.js";

/** A method's own view of a point, in the original units. */
export interface Estimate {
  objective: number;
  dualObjective: number;
  errors: Errors;
  /** The same on the form that the method works on. */
  scaled: Errors;
}

export interface Prepared extends Required<Reduction> {
  /** Absent where the form has the user's units. */
  scaling?: Scaling;
  estimate(residuals: Residuals): Estimate;
}

/** With its name for the trace. */
export type Named = Prepared & { name: string };

/** One way to prepare a form. */
export interface Recipe {
  /** Which faces presolve reduces. Absent for no presolve at all. */
  faces?: Faces;
  /** The units come from the data, or from a solution of the original form; with neither they are the user's. */
  scaling?: Policy;
  around?: Solution;
}

/** Converts residuals of the scaled form. The two violations become upper bounds. */
function unscaler(scaling: Scaling): (residuals: Residuals) => Residuals {
  const { objective, size, variables } = scaling;
  let least = Infinity;
  let most = 0;
  const include = (factor: number): void => {
    least = Math.min(least, factor);
    most = Math.max(most, factor);
  };
  for (const factors of [scaling.equalities, scaling.inequalities, ...scaling.cones.map((own) => own.factors)])
    factors.forEach(include);
  for (const factor of scaling.maps) include(factor * size);
  for (const diagonal of scaling.blocks) for (const entry of diagonal) include(entry * entry);
  const slopeUnits = tabulate(variables.length, (j) => 1 / (objective * size * variables[j]));
  const unscale = (vector: Float64Array): Float64Array => product(vector, slopeUnits);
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
  const originalSizes = magnitudesOf(original);
  const sizes = magnitudesOf(form);
  // The method and the driver each ask about the same residuals.
  let last: { residuals: Residuals; estimate: Estimate } | undefined;
  return (residuals) => {
    if (last?.residuals === residuals) return last.estimate;
    const unscaled = unscale(residuals);
    const estimate = {
      objective: unscaled.objective + originalSizes.offset,
      dualObjective: unscaled.dualObjective + originalSizes.offset,
      errors: errorsOf(unscaled, originalSizes),
      scaled: errorsOf(residuals, sizes),
    };
    last = { residuals, estimate };
    return estimate;
  };
}

export function withoutScaling(original: Form, reduced = unchanged(withoutConstant(original))): Prepared {
  return { ...reduced, estimate: estimator(original, reduced.form, (residuals) => residuals) };
}

/** Pauses between the parts of the work. The prepared objective has no constant. */
export function* prepare(original: Form, recipe: Recipe): Generator<void, Prepared> {
  const bare = withoutConstant(original);
  const reduced = recipe.faces ? yield* presolve(bare, recipe.faces) : unchanged(bare);
  const { around } = recipe;
  if (!recipe.scaling && !around) return withoutScaling(original, reduced);
  const scaling = around
    ? scalingAround(reduced.form, reduced.reduce(around))
    : equilibrate(reduced.form, recipe.scaling);
  yield;
  return withScaling(original, reduced, scaling);
}

export function withScaling(
  original: Form,
  reduced: Required<Reduction>,
  scaling: Scaling,
): Prepared & { scaling: Scaling } {
  const form = scaleForm(reduced.form, scaling);
  return {
    form,
    scaling,
    restore: (solution) => reduced.restore(unscaleSolution(solution, scaling)),
    restoreX: (x) => reduced.restoreX(unscaleX(x, scaling)),
    reduce: (solution) => scaleSolution(reduced.reduce(solution), scaling),
    estimate: estimator(original, form, unscaler(scaling)),
  };
}

/** Units that differ by less than this factor lead a method the same way, unless a curved objective makes the start matter. */
export const ALIKE = 16;

/** Whether a method that has failed on one would only repeat itself on the other. */
export function areAlike(a: Prepared, b: Prepared): boolean {
  const first = numbersOf(a.form);
  const second = numbersOf(b.form);
  const ratio = a.form.objective.terms.length > 0 ? 1 : ALIKE;
  const isAlike = (one: number, other: number): boolean =>
    Math.abs(one) <= ratio * Math.abs(other) && Math.abs(other) <= ratio * Math.abs(one);
  const curvedFactors = ({ scaling, form }: Prepared): number[] =>
    isExplicit(form)
      ? []
      : [scaling?.objective ?? 1, scaling?.size ?? 1, ...form.maps.map((_, m) => scaling?.maps[m] ?? 1)];
  first.push(Float64Array.from(curvedFactors(a)));
  second.push(Float64Array.from(curvedFactors(b)));
  return (
    first.length === second.length &&
    first.every(
      (values, k) => values.length === second[k].length && values.every((value, i) => isAlike(value, second[k][i])),
    )
  );
}
