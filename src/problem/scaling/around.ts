// A scaling from a point that a method has reached, which knows the sizes that the data do not show.

import { largest } from "../../vectors.js";
import { constraintLines } from "../../verdict/terms.js";
import { type Form, isExplicit, type Solution } from "../form.js";
import { largestCoefficients, normalize } from "./balance.js";
import { curvedObjectiveFactor } from "./curved.js";
import { toScaling } from "./equilibrate.js";
import type { Scaling } from "./index.js";

/** A method starts some thousand units out, and x stays there wherever it is free to. So a unit is this share of a term. */
const REACHED = 1e-4;

/** Each constraint gets the unit of its own terms at the point, and the largest of the multipliers becomes 1. */
export function scalingAround(form: Form, point: Solution): Scaling {
  const { equalities, inequalities, blocks } = form;
  const { constants, terms } = constraintLines(form, point.x);
  const sizes = constants.map((constant, i) => constant + terms[i] || 1);
  const factors = {
    lines: sizes.map((size) => 1 / Math.sqrt(size)),
    columns: point.x.map((value) => Math.abs(value) || 1),
  };
  if (isExplicit(form))
    normalize(factors.columns, largestCoefficients({ rows: [equalities, inequalities], blocks }, factors).columns, 1);
  const diagonals = point.blocks.flatMap((matrix, b) =>
    Array.from({ length: blocks[b].size }, (_, i) => matrix[i * (blocks[b].size + 1)]),
  );
  const worth = largest(
    Float64Array.from([...point.equalities, ...point.inequalities, ...diagonals], (y, i) => y * sizes[i]),
  );
  const size = isExplicit(form) ? REACHED : 1;
  const samples = [point.x];
  const weight = isExplicit(form) ? 1 / (worth || 1) : curvedObjectiveFactor(form.objective, factors.columns, samples);
  return toScaling(form, factors, { size, weight: weight / size, samples });
}
