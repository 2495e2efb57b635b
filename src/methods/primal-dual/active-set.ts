// The primal-dual active-set method (Hintermüller, Ito and Kunisch), for a problem with nothing but rows. It takes some
// inequalities as equalities and forgets the rest, and then corrects that guess by the signs of the answer. From the optimum
// of a nearby problem it needs a step or two, and from anywhere else it may cycle.

import { hasCones } from "../../form/cones.js";
import type { Form } from "../../form/form.js";
import { isExplicit } from "../../form/form.js";
import { newtonSystem } from "../../newton/choice.js";
import { Stall } from "../../stall.js";
import { addTo, product, scaled, sum, tabulate } from "../../vectors.js";
import { measure } from "../../verdict/residuals.js";
import { Rows } from "../../wasm/rows.js";
import type { Setting, Steps } from "../method.js";
import { candidates, emptyState } from "../method.js";

/** An active row is held by a penalty of this weight on scaled data, and by its multiplier. It leaves a step 7 digits. */
const STIFFNESS = 1e9;

export function hasOnlyRows(form: Form): boolean {
  return isExplicit(form) && form.blocks.length === 0 && !hasCones(form);
}

/** Offers a candidate whenever a guess has confirmed itself, and ends once the guesses stop settling. */
export function* activeSet({ oracle, warm }: Setting): Steps<void> {
  if (!warm) return;
  const { cone, form, workspace } = oracle;
  const rows = new Rows(workspace, oracle.variables, form.inequalities);
  const system = newtonSystem(workspace, form);
  const multiplier = cone.element();
  const work = cone.element();
  const candidate = candidates(oracle);
  let { x, equalities, inequalities: multipliers } = warm;
  let values = rows.apply(x, 1);
  const guess = (): Float64Array =>
    tabulate(multipliers.length, (i) => (multipliers[i] + values[i] > 0 ? STIFFNESS : 0));
  let weights = guess();
  const stall = new Stall();
  // The rows that the last guess has changed. The first guess counts for more than any later one can.
  let changes = multipliers.length + 1;
  while (changes === 0 || stall.note(changes)) {
    if (changes > 0) {
      system.matrix.clear();
      rows.addProducts(system.matrix, weights);
      oracle.addCurvature(system.matrix, x, multiplier);
      if (!system.factorize()) return;
    }
    const estimates = tabulate(multipliers.length, (i) => weights[i] && multipliers[i] + weights[i] * values[i]);
    const gradient = oracle.addEqualityAdjoint(equalities, addTo(oracle.linearize(x), 1, rows.adjoint(estimates)));
    const step = system.solve(scaled(-1, gradient), scaled(-1, oracle.equalities.apply(x, 1)));
    x = sum(x, 1, step.x);
    equalities = sum(equalities, 1, step.equalities);
    multipliers = addTo(estimates, 1, product(weights, rows.apply(step.x, 0)));
    values = rows.apply(x, 1);
    yield "step";
    const before = weights;
    const wasSettled = changes === 0;
    weights = guess();
    changes = weights.reduce((count, weight, i) => count + +(weight !== before[i]), 0);
    if (changes > 0) continue;
    cone.entries(multiplier).set(multipliers.map((value) => Math.max(value, 0)));
    const point = { x, equalities, multiplier };
    const residuals = measure(oracle, point, work);
    if (residuals) yield candidate(point, residuals, emptyState);
    // A second step on the same factor has removed what rounding left of the first.
    if (wasSettled) return;
  }
}
