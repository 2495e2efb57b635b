// A term −w log det M(x) is the barrier of the constraint M(x) ⪰ 0, held at the weight w. So it can be a block whose
// product YS aims at wI in the place of 0, as in Vandenberghe, Boyd and Wu's determinant maximisation. Y is then an
// unknown of its own, and a step can change M by orders of magnitude where Newton's method on the term only doubles it.
import { type AffineBlock, domainBlocks, type Form, type Solution } from "../../problem/form.js";
import { Program } from "../../program/program.js";
import { measure } from "../../verdict/residuals.js";
import { candidates, type Ending, type Setting, type Steps } from "../method.js";
import { primalDual } from "./index.js";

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

/** `conic` is `withDeterminantBlocks` of the setting's form. Iterates outside the domain are steps, but no candidates. */
export function* primalDualOnDeterminants(setting: Setting, conic: Form): Steps<Ending> {
  const { program } = setting;
  const { form, cone } = program;
  const weights = form.objective.terms.map((term) => (term.kind === "callback" ? 0 : term.weight));
  const steps = primalDual(
    { ...setting, program: new Program(program.workspace, conic), warm: undefined },
    { weights },
  );
  const [multiplier, constraint] = [cone.matrix(), cone.matrix()];
  const candidate = candidates(program);
  const own = (solution: Solution): Solution => ({ ...solution, blocks: solution.blocks.slice(0, form.blocks.length) });
  for (;;) {
    const { done, value: event } = steps.next();
    if (done) return event;
    if (event === "step") yield event;
    else {
      const point = program.writeSolution(own(event.solution()), multiplier);
      const residuals = measure(program, point, constraint);
      if (residuals) yield { ...candidate(point, residuals, event.state), path: event.path };
    }
  }
}
