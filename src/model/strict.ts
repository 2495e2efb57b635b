// Strict inequalities: whether a point satisfies them, and the problem of finding one that does.

import { indices, scaled } from "../vectors.js";
import { isProvedNegativeDefinite } from "../verdict/proof/blocks.js";
import { withAtomValues } from "./atoms/atom.js";
import type { Block, Program } from "./compile/program.js";
import { isConic, mapProgram, withoutObjective } from "./compile/program.js";
import { addRows } from "./compile/rows.js";
import type { Affine } from "./linear/affine.js";
import {
  add,
  embed,
  freeMatrix,
  fromNumber,
  hasImaginaryPart,
  isInLowerTriangle,
  timesIdentity,
} from "./linear/affine.js";
import { expand } from "./linear/images.js";
import type { Term } from "./linear/terms.js";
import { moved, ONE } from "./linear/terms.js";
import type { Lookup, Point } from "./linear/values.js";
import { lookupIn, mapPoint, termValue, unknownAt } from "./linear/values.js";

/** With its atoms at their true values, the block is negative definite, with all rounding of its sums accounted for. */
function isDefinite(matrix: Affine, lookup: Lookup): boolean {
  const { rows: size, re } = expand(hasImaginaryPart(matrix) ? embed(matrix) : matrix);
  const terms = re.all().filter(({ at }) => isInLowerTriangle(at, size));
  const exact = withAtomValues(lookup);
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
  return blocks.every(
    ({ matrix, isStrict }) => !isStrict || isDefinite(matrix, lookupIn(new Map([...given, ...point]))),
  );
}

/** A program with no strict block, whose points lead to strict points of another. It has that one's constraints first. */
export interface StrictSearch {
  readonly program: Program;
  pointOf(found: Point): Point;
}

function withMargin({ blocks }: Program, margin: Affine): Block[] {
  return blocks.map((block) =>
    block.isStrict ? { matrix: add(block.matrix, timesIdentity(margin, block.matrix.rows)) } : block,
  );
}

/**
 * For a cone K and τ > 0, Ax + b ∈ K just where A(τx) + τb ∈ K. So a strict point exists just where some τ ≥ 1 leaves a
 * margin of I, and a certificate that none does proves the strict inequalities infeasible.
 */
function homogenized(program: Program): StrictSearch {
  const scale = freeMatrix(1, 1);
  const [unit] = scale.re.all();
  const timesScale = (term: Term): Term => (term.variable === ONE ? moved(unit, term.at, term.weight) : term);
  const cone = mapProgram(
    program,
    (variable) => variable === ONE,
    (list) => list.map(timesScale),
  );
  const search = { ...cone, composite: [], blocks: withMargin(cone, fromNumber(1)) };
  addRows(search, add(fromNumber(1), scale, -1), false);
  return {
    program: search,
    pointOf(found): Point {
      const factor = 1 / termValue(unit, lookupIn(found));
      return mapPoint(found, (values) => scaled(factor, values));
    },
  };
}

/** A curved constraint is no cone, so there the search is for the largest margin up to 1. */
function widestMargin(program: Program): StrictSearch {
  const margin = freeMatrix(1, 1);
  const search = {
    ...program,
    rows: [...program.rows],
    blocks: withMargin(program, margin),
    objective: margin.re.times(-1).all(),
  };
  addRows(search, add(margin, fromNumber(1), -1), false);
  return { program: search, pointOf: (found) => found };
}

export function strictSearch(program: Program): StrictSearch {
  const constraints = withoutObjective(program);
  return isConic(constraints) ? homogenized(constraints) : widestMargin(constraints);
}
