// For a cone K and τ > 0, Ax + b ∈ K just where A(τx) + τb ∈ K. So the affine constraints of a form become a cone in
// (x, τ), and τ > 0 is one more strict inequality. τ is the last variable, and −τ ≤ 0 the first inequality.

import { mapCones } from "../../form/cones.js";
import { RowList } from "../../form/entries.js";
import type { AffineBlock, AffineRows, Form, Solution } from "../../form/form.js";
import { linearObjective } from "../../form/form.js";
import { identity } from "../../form/patterns.js";
import { concatenated, joined, scaled } from "../../vectors.js";

function appendRows(list: RowList, { count, start, column, value, offset }: AffineRows, tau: number): AffineRows {
  for (let i = 0; i < count; i++) {
    list.terms(column, value, start[i], start[i + 1]);
    if (offset[i] !== 0) list.term(tau, offset[i]);
    list.end(0);
  }
  return list.finish();
}

function homogeneousBlock(block: AffineBlock, tau: number): AffineBlock {
  const { size, variables, start, row, column, value } = block;
  const [from] = start;
  if (from === 0) return block;
  const rotated = (list: Int32Array): Int32Array => joined(list.subarray(from), list.subarray(0, from));
  return {
    size,
    variables: joined(variables, [tau]),
    start: joined(
      start.map((k) => k - from),
      [value.length],
    ),
    row: rotated(row),
    column: rotated(column),
    value: concatenated([value.subarray(from), value.subarray(0, from)]),
  };
}

/** Without the objective and the maps. */
export function homogenized(form: Form): Form {
  const tau = form.variables;
  const inequalities = new RowList();
  inequalities.term(tau, -1);
  inequalities.end(0);
  return {
    variables: tau + 1,
    objective: linearObjective(new Float64Array(tau + 1)),
    equalities: appendRows(new RowList(), form.equalities, tau),
    inequalities: appendRows(inequalities, form.inequalities, tau),
    cones: mapCones(form, (rows) => appendRows(new RowList(), rows, tau)),
    blocks: form.blocks.map((block) => homogeneousBlock(block, tau)),
    maps: [],
  };
}

/** (x, τ)/τ. */
export const atUnitScale = (point: Float64Array): Float64Array => scaled(1 / point[point.length - 1], point);

/** The section τ = 1 of the cone, with those maps. */
export function sectionOf(cone: Form, maps: Form["maps"]): Form {
  const equalities = new RowList().appendAll(cone.equalities);
  equalities.term(cone.variables - 1, 1);
  equalities.end(-1);
  return { ...cone, equalities: equalities.finish(), maps };
}

/** The cone with a margin of I in its strict blocks and in τ. It has a point just where they can hold strictly. */
export function withMargins(cone: Form, strict: boolean[]): Form {
  const withIdentity = ({ size, variables, start, row, column, value }: AffineBlock): AffineBlock => {
    const margin = identity(size);
    return {
      size,
      variables,
      start: start.map((k) => k + size),
      row: joined(margin.row, row),
      column: joined(margin.column, column),
      value: concatenated([margin.value, value]),
    };
  };
  return {
    ...cone,
    inequalities: { ...cone.inequalities, offset: cone.inequalities.offset.slice().fill(1, 0, 1) },
    blocks: cone.blocks.map((block, b) => (strict[b] ? withIdentity(block) : block)),
  };
}

/** Multipliers of the cone or of its section, as those of the form. */
export function withoutTau(form: Form, solution: Solution): Solution {
  return {
    ...solution,
    x: new Float64Array(form.variables),
    equalities: solution.equalities.slice(0, form.equalities.count),
    inequalities: solution.inequalities.slice(1),
    maps: form.maps.map(({ size }, m) => solution.maps[m] ?? new Float64Array(size * size)),
  };
}
