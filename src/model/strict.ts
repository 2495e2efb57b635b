// Whether a point satisfies the strict inequalities.

import { indices } from "../vectors.js";
import { isProvedNegativeDefinite } from "../verdict/proof/blocks.js";
import { proveFeasible } from "../verdict/proof.js";
import { withAtomValues } from "./atoms/atom.js";
import { compilePrimal } from "./compile/primal.js";
import type { Program } from "./compile/program.js";
import { isConic, withoutObjective } from "./compile/program.js";
import type { Affine } from "./linear/affine.js";
import { embed, hasImaginaryPart, isInLowerTriangle } from "./linear/affine.js";
import { expand } from "./linear/images.js";
import type { Term } from "./linear/terms.js";
import type { Lookup, Point } from "./linear/values.js";
import { lookupIn, unknownAt } from "./linear/values.js";

/** With its atoms at their true values, the block is negative definite, with all rounding of its sums accounted for. */
function isDefinite(matrix: Affine, exact: Lookup): boolean {
  const { rows: size, re } = expand(hasImaginaryPart(matrix) ? embed(matrix) : matrix);
  const terms = re.all().filter(({ at }) => isInLowerTriangle(at, size));
  // Each term is the coefficient of a variable of its own.
  const block = {
    size,
    variables: indices(terms.length),
    start: indices(terms.length + 1),
    row: Int32Array.from(terms, ({ at }) => at / size),
    column: Int32Array.from(terms, ({ at }) => at % size),
    value: Float64Array.from(terms, ({ weight }) => weight),
  };
  return isProvedNegativeDefinite(
    block,
    Float64Array.from(terms, ({ variable, index }) => unknownAt(exact(variable), index)),
  );
}

export const hasStrictBlocks = ({ blocks }: Program): boolean => blocks.some(({ isStrict }) => isStrict);

export function holdsStrictly({ blocks, given }: Program, point: Point): boolean {
  const strict = blocks.filter(({ isStrict }) => isStrict);
  if (strict.length === 0) return true;
  const exact = withAtomValues(lookupIn(new Map([...given, ...point])));
  return strict.every(({ matrix }) => isDefinite(matrix, exact));
}

/** The most by which cancellation has magnified the rounding in any constraint, beside its largest coefficient. */
export function conditionOf({ rows, cones, blocks }: Program): number {
  const ofTerms = (terms: readonly Term[]): number => {
    const size = terms.reduce((most, { weight }) => Math.max(most, Math.abs(weight)), 0);
    return terms.reduce((most, { weight, condition = 0 }) => Math.max(most, (condition * Math.abs(weight)) / size), 1);
  };
  const matrices = blocks.map(({ matrix }) => expand(matrix.anchor?.offset ?? matrix));
  return [
    ...rows.map(({ terms }) => terms),
    ...cones.map(({ entries }) => entries.flat()),
    ...matrices.map(({ re, im }) => re.all().concat(im.all())),
  ].reduce((most, terms) => Math.max(most, ofTerms(terms)), 1);
}

/** Whether all the constraints are proved to hold, with no tolerance. */
export function holdsExactly(program: Program, point: Point): boolean {
  const constraints = withoutObjective(program);
  if (!isConic(constraints) || conditionOf(constraints) > 1) return false;
  const { problem, place } = compilePrimal(constraints);
  return proveFeasible(problem, place(point).x).proved;
}
