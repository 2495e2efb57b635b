// A change of units by powers of two, so that scaling and unscaling are exact.

import type { ConeUnits } from "../../cones/kind.js";
import { mapCones } from "../../form/cones.js";
import { congruence } from "../../form/factor.js";
import type { AffineBlock, AffineRows, Form, FormObjective, Solution } from "../../form/form.js";
import { scaled, tabulate } from "../../vectors.js";
import { scaleMap, scaleTerm } from "./curved.js";

/**
 * x_j = size · variables[j] · x̂_j. The scaled form has the objective `objective` · f(x), the rows
 * factor · row(x) / size, and the blocks D G(x) D / size, where `blocks` holds the diagonals D.
 */
export interface Scaling {
  variables: Float64Array;
  equalities: Float64Array;
  inequalities: Float64Array;
  cones: ConeUnits[];
  blocks: Float64Array[];
  /** A factor for each, which `size` does not divide. */
  maps: number[];
  objective: number;
  size: number;
  /** Where it comes from a fit: whether that has brought all entries near 1. */
  isTight?: boolean;
}

function scaleRows(rows: AffineRows, factors: Float64Array, { variables, size }: Scaling): AffineRows {
  const { count, start, column } = rows;
  const value = rows.value.slice();
  const offset = rows.offset.slice();
  for (let i = 0; i < count; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) value[k] *= factors[i] * variables[column[k]];
    offset[i] *= factors[i] / size;
  }
  return { count, start, column, value, offset };
}

/** `value` is room for the scaled entries. */
function scaleBlock(block: AffineBlock, diagonal: Float64Array, scaling: Scaling, value: Float64Array): AffineBlock {
  const { size, variables, start, row, column, value: given } = block;
  for (let i = 0, k = 0; i < start.length; i++) {
    const factor = i === 0 ? 1 / scaling.size : scaling.variables[variables[i - 1]];
    for (; k < start[i]; k++) value[k] = given[k] * (factor * diagonal[row[k]] * diagonal[column[k]]);
  }
  return { size, variables, start, row, column, value };
}

function scaleObjective({ linear, constant, quadratic, terms }: FormObjective, scaling: Scaling): FormObjective {
  const { variables, objective, size } = scaling;
  const units = scaled(size, variables);
  return {
    linear: linear.map((value, j) => value * units[j] * objective),
    constant: constant * objective,
    quadratic: quadratic && {
      ...quadratic,
      value: tabulate(
        quadratic.value.length,
        (k) => quadratic.value[k] * units[quadratic.row[k]] * objective * units[quadratic.column[k]],
      ),
    },
    terms: terms.map((term) => scaleTerm(term, objective, units)),
  };
}

export function scaleForm(form: Form, scaling: Scaling): Form {
  // One array for all the blocks, since allocating costs more than scaling a small one.
  const pool = new Float64Array(form.blocks.reduce((total, { value }) => total + value.length, 0));
  let used = 0;
  const room = (length: number): Float64Array => {
    used += length;
    return pool.subarray(used - length, used);
  };
  const units = scaled(scaling.size, scaling.variables);
  return {
    variables: form.variables,
    objective: scaleObjective(form.objective, scaling),
    equalities: scaleRows(form.equalities, scaling.equalities, scaling),
    inequalities: scaleRows(form.inequalities, scaling.inequalities, scaling),
    cones: mapCones(form, (rows, k) => {
      const { factors, shear } = scaling.cones[k];
      const own = scaleRows(rows, factors, scaling);
      return shear?.rows(own, shear.amounts) ?? own;
    }),
    blocks: form.blocks.map((block, b) => scaleBlock(block, scaling.blocks[b], scaling, room(block.value.length))),
    maps: form.maps.map((map, i) => scaleMap(map, scaling.maps[i], units)),
  };
}

/** Applies each factor that leads from the scaled solution to the original one, after passing it through `turn`. */
function convert(solution: Solution, scaling: Scaling, turn: (factor: number) => number): Solution {
  const dual = 1 / (scaling.size * scaling.objective);
  const times = (values: Float64Array, factors: Float64Array, common: number): Float64Array =>
    tabulate(values.length, (i) => values[i] * turn(factors[i] * common));
  return {
    x: times(solution.x, scaling.variables, scaling.size),
    equalities: times(solution.equalities, scaling.equalities, dual),
    inequalities: times(solution.inequalities, scaling.inequalities, dual),
    cones: solution.cones.map((y, k) => times(y, scaling.cones[k].factors, dual)),
    blocks: solution.blocks.map((matrix, b) => congruence(matrix, scaling.blocks[b].map(turn), turn(dual))),
    maps: solution.maps.map((matrix, i) => matrix.map((entry) => entry * turn(scaling.maps[i] / scaling.objective))),
  };
}

function sheared(solution: Solution, { cones }: Scaling, sign: 1 | -1): Solution {
  return {
    ...solution,
    cones: cones.map(({ shear }, k) => shear?.multipliers(solution.cones[k], shear.amounts, sign) ?? solution.cones[k]),
  };
}

/** From the original form to the scaled one. The result may share matrices with `solution`. */
export function scaleSolution(solution: Solution, scaling: Scaling): Solution {
  return sheared(
    convert(solution, scaling, (factor) => 1 / factor),
    scaling,
    -1,
  );
}

/** From the scaled form to the original one; certificates and rays too. The result may share matrices with `solution`. */
export function unscaleSolution(solution: Solution, scaling: Scaling): Solution {
  return convert(sheared(solution, scaling, 1), scaling, (factor) => factor);
}

export function unscaleX(x: Float64Array, { variables, size }: Scaling): Float64Array {
  return x.map((value, j) => value * (variables[j] * size));
}
