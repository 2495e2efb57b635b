// What the solve of a problem leaves for the next one with other numbers in the same places.

import type { Form } from "../form/form.js";
import { rowsOf, withoutConstant } from "../form/form.js";
import { inheritChoice } from "../newton/choice.js";
import { presolve } from "../transforms/presolve/index.js";
import { unchanged } from "../transforms/presolve/reduction.js";
import { equilibrate } from "../transforms/scaling/equilibrate.js";
import type { Scaling } from "../transforms/scaling/index.js";
import { largest } from "../vectors.js";
import { magnitudesOf } from "../verdict/errors.js";
import type { Prepared, Recipe } from "./prepared.js";
import { ALIKE, withScaling } from "./prepared.js";

/** A model keeps one of these for all its updates. */
export interface Precedent {
  last?: { form: Form; scaled: Form; scaling: Scaling; wasPresolved: boolean };
}

function areEqual(a: ArrayLike<number> = [], b: ArrayLike<number> = []): boolean {
  if (a === b) return true;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return a.length === b.length;
}

function patternOf(form: Form): (ArrayLike<number> | undefined)[] {
  const { variables, objective, cones, blocks } = form;
  return [
    [variables, ...blocks.map(({ size }) => size)],
    ...rowsOf(form).flatMap(({ start, column }) => [start, column]),
    ...blocks.flatMap((block) => [block.variables, block.start, block.row, block.column]),
    objective.quadratic?.row,
    objective.quadratic?.column,
    ...cones.flatMap(({ first, parameters }) => [first, parameters]),
  ];
}

function haveOnePattern(a: Form, b: Form): boolean {
  const first = patternOf(a);
  const second = patternOf(b);
  return first.length === second.length && first.every((part, k) => areEqual(part, second[k]));
}

/** Whether the units of one suit the other: each array of data has about the same largest entry. */
function haveAlikeSizes(a: Form, b: Form): boolean {
  const [first, second] = [a, b].map((form) => {
    const { cost, constant } = magnitudesOf(form);
    const coefficients = [...rowsOf(form), ...form.blocks].map(({ value }) => largest(value));
    return [
      Math.max(cost, largest(form.objective.quadratic?.value ?? form.objective.linear)),
      constant,
      ...coefficients,
    ];
  });
  return first.every((size, k) => size <= ALIKE * second[k] && second[k] <= ALIKE * size);
}

/**
 * As `prepare` with scaling. Where the pattern is the last one, it keeps that one's ordering, and its units while they suit,
 * and skips a presolve that had nothing to do.
 */
export function* prepareAfter(precedent: Precedent, original: Form, recipe: Recipe): Generator<void, Prepared> {
  const { last } = precedent;
  const bare = withoutConstant(original);
  const isBare = last !== undefined && !last.wasPresolved && haveOnePattern(bare, last.form);
  const reduced = isBare ? unchanged(bare) : yield* presolve(bare, recipe.faces);
  const known = isBare || (last && haveOnePattern(reduced.form, last.form)) ? last : undefined;
  const kept = known && withScaling(original, reduced, known.scaling);
  const isKept = known && kept && haveAlikeSizes(kept.form, known.scaled);
  const prepared = isKept ? kept : withScaling(original, reduced, equilibrate(reduced.form, recipe.scaling));
  if (known) inheritChoice(prepared.form, known.scaled);
  if (!isKept)
    precedent.last = {
      form: reduced.form,
      scaled: prepared.form,
      scaling: prepared.scaling,
      wasPresolved: reduced.form !== bare,
    };
  return prepared;
}
