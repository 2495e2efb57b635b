// A term −w log det M(x) is the barrier of the constraint M(x) ⪰ 0, held at the weight w. So it can be a block whose
// product YS aims at wI in the place of 0, as in Vandenberghe, Boyd and Wu's determinant maximisation. Y is then an
// unknown of its own, and a step can change M by orders of magnitude where Newton's method on the term only doubles it.

import { type AffineBlock, domainBlocks, type Form, type Solution } from "../../form/form.js";
import { Oracle } from "../../oracle/oracle.js";
import { measure } from "../../verdict/residuals.js";
import { candidates, type MethodEnding, type Setting, type Steps } from "../method.js";
import { primalDual } from "./index.js";
import type { Floors } from "./point.js";

export function hasOnlyDeterminants({ objective: { terms }, maps }: Form): boolean {
  return (
    maps.length === 0 && terms.length > 0 && terms.every((term) => term.kind === "negative-log-det" && term.weight > 0)
  );
}

/** A congruence only adds a constant to log det, so each index may have the unit that makes its diagonal entries 1. */
function balanced(block: AffineBlock): AffineBlock {
  const { size, row, column, value } = block;
  const sizes = new Float64Array(size);
  for (let k = 0; k < value.length; k++)
    if (row[k] === column[k]) sizes[row[k]] = Math.max(sizes[row[k]], Math.abs(value[k]));
  const roots = sizes.map((entry) => Math.sqrt(entry) || 1);
  return { ...block, value: value.map((entry, k) => entry / roots[row[k]] / roots[column[k]]) };
}

/** The form whose last blocks stand for the terms. */
export function withDeterminantBlocks(form: Form): Form {
  return {
    ...form,
    objective: { ...form.objective, terms: [] },
    blocks: form.blocks.concat(domainBlocks(form.objective.terms).map(balanced)),
  };
}

function floorsOf({ objective }: Form): Floors {
  const terms = objective.terms.filter((term) => term.kind !== "callback");
  return {
    diagonal: terms.flatMap(({ argument, weight }) => Array<number>(argument.size).fill(weight)),
    length: terms.reduce((total, { argument }) => total + argument.size ** 2, 0),
  };
}

/** `conic` is `withDeterminantBlocks` of the setting's form. Iterates outside the domain are steps, but no candidates. */
export function* primalDualOnDeterminants(setting: Setting, conic: Form): Steps<MethodEnding> {
  const { oracle } = setting;
  const { form, cone } = oracle;
  const steps = primalDual(
    { ...setting, oracle: new Oracle(oracle.workspace, conic), warm: undefined },
    { floors: floorsOf(form) },
  );
  const multiplier = cone.element();
  const constraint = cone.element();
  const candidate = candidates(oracle);
  const own = (solution: Solution): Solution => ({ ...solution, blocks: solution.blocks.slice(0, form.blocks.length) });
  for (;;) {
    const { done, value: event } = steps.next();
    if (done) return event;
    if (typeof event === "string") yield event;
    else {
      const point = oracle.writeSolution(own(event.solution()), multiplier);
      const residuals = measure(oracle, point, constraint);
      if (residuals) yield { ...candidate(point, residuals, event.state), path: event.path };
    }
  }
}
