// A variable whose coefficients and cost are a combination of other variables' adds nothing, and is fixed at zero.
// Where the cost does not follow the combination the variable stays, and yields the ray.

import { type Form, isExplicit, type Solution } from "../../form/form.js";
import { type Columns, columnsOf, coreOf, smallestCore } from "./columns.js";
import { type Dependency, findDependencies, searchCost } from "./null-space.js";
import { indicesWhere, type Reduction } from "./reduction.js";
import { keepVariables } from "./variables.js";

/** A sum this small beside its terms is zero but for rounding. */
const CANCELLED = 1e-12;
/** The Newton solver copes with dependence, so the search gets a small share of one n³/3 factorisation… */
const SHARE_OF_CUBE = 0.01;
/** …or this many multiplications, which a solve with that many variables does not notice. */
const ALWAYS_AFFORDABLE = 3e5;

/** Checks the cost and every position, each against its own terms, so that scaling cannot fool the check. */
function vanishes(columns: Columns, linear: Float64Array, core: number[], { weights }: Dependency): boolean {
  const { positions, start, position, value } = columns;
  const sums = new Float64Array(positions + 1);
  const sizes = new Float64Array(positions + 1);
  const add = (at: number, term: number): void => {
    sums[at] += term;
    sizes[at] += Math.abs(term);
  };
  core.forEach((j, i) => {
    if (weights[i] === 0) return;
    for (let k = start[j]; k < start[j + 1]; k++) add(position[k], weights[i] * value[k]);
    add(positions, weights[i] * linear[j]);
  });
  return sums.every((sum, at) => Math.abs(sum) <= CANCELLED * sizes[at] && sizes[at] < Infinity);
}

export function dropDependentVariables(form: Form): Reduction | undefined {
  if (!isExplicit(form)) return undefined;
  const { linear, quadratic } = form.objective;
  const isCurved = new Uint8Array(form.variables);
  for (const indices of quadratic ? [quadratic.row, quadratic.column] : [])
    for (let k = 0; k < indices.length; k++) isCurved[indices[k]] = 1;
  const budget = Math.max(ALWAYS_AFFORDABLE, SHARE_OF_CUBE * form.variables ** 3);
  if (!isCurved.includes(0) || searchCost(smallestCore(form, isCurved)) > budget) return undefined;
  const columns = columnsOf(form);
  const core = coreOf(columns, isCurved);
  if (core.length < 2 || searchCost(core.length) > budget) return undefined;
  const dependencies = findDependencies(columns, core).filter((found) => vanishes(columns, linear, core, found));
  if (dependencies.length === 0) return undefined;

  const dropped = new Set(dependencies.map(({ variable }) => variable));
  const kept = indicesWhere(form.variables, (j) => !dropped.has(j));
  const reduction = keepVariables(form, kept);
  return {
    ...reduction,
    reduce(solution): Solution {
      const x = solution.x.slice();
      for (const { variable, weights } of dependencies) {
        for (let i = 0; i < core.length; i++) x[core[i]] -= weights[i] * solution.x[variable];
      }
      return reduction.reduce({ ...solution, x });
    },
  };
}
