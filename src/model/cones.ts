// Finds the constraints that only confine a variable to a cone, and estimates what the dual would cost.
import { type Anchor, hasImaginaryPart } from "./affine.js";
import type { Program } from "./program.js";
import { ONE, type Term, unknownOf, type Variable } from "./terms.js";

/** The dual must shrink the Newton system by this factor, which halves its cost, to be worth the indirection. */
const WORTHWHILE_SHRINKAGE = 0.8;

/** Each variable or unknown has at most one such constraint. They need no variable in the dual. */
export interface Cones {
  /** By variable: the block weight × X + offset ⪯ 0. */
  readonly matrices: Map<Variable, Anchor & { readonly block: number }>;
  /** By unknown: the row term + offset ≤ 0. */
  readonly bounds: Map<number, { readonly row: number; readonly term: Term; readonly offset: number }>;
}

export function findCones({ rows, blocks }: Program): Cones {
  const cones: Cones = { matrices: new Map(), bounds: new Map() };
  for (const [block, { matrix }] of blocks.entries()) {
    const { anchor } = matrix;
    if (!anchor || cones.matrices.has(anchor.variable)) continue;
    if (anchor.isHermitian || !hasImaginaryPart(anchor.offset))
      cones.matrices.set(anchor.variable, { ...anchor, block });
  }
  for (const [row, { terms, isEquality }] of rows.entries()) {
    const hasOffset = terms[0].variable === ONE;
    if (isEquality || terms.length !== (hasOffset ? 2 : 1)) continue;
    const term = terms[terms.length - 1];
    if (cones.matrices.has(term.variable) || cones.bounds.has(unknownOf(term))) continue;
    cones.bounds.set(unknownOf(term), { row, term, offset: hasOffset ? terms[0].weight : 0 });
  }
  return cones;
}

export function isConic({ smooth, blocks }: Program): boolean {
  return smooth.length === 0 && blocks.every((block) => !block.curve);
}

const freedom = (size: number, isHermitian: boolean): number => (isHermitian ? size * size : (size * (size + 1)) / 2);

/**
 * The unknowns and equalities of each side's Newton system. The dual has a variable for each row and each entry of a
 * constraint that confines no variable, and an equality for each free unknown.
 */
export function newtonSizes(
  { rows, secondOrder, blocks }: Program,
  { matrices, bounds }: Cones,
): { primal: number; dual: number } {
  const others = new Set<number>();
  const note = (terms: readonly Term[]): void => {
    for (const term of terms) if (term.variable !== ONE && !matrices.has(term.variable)) others.add(unknownOf(term));
  };
  for (const { terms } of rows) note(terms);
  let primal = rows.filter((row) => row.isEquality).length;
  let dual = rows.length - bounds.size;
  for (const { entries } of secondOrder) {
    dual += entries.length;
    entries.forEach(note);
  }
  for (const [index, { matrix }] of blocks.entries()) {
    const cone = matrix.anchor && matrices.get(matrix.anchor.variable);
    if (cone?.block === index) primal += freedom(matrix.rows, cone.isHermitian);
    else dual += freedom(matrix.rows, hasImaginaryPart(matrix));
    if (!cone) for (const part of [matrix.re, matrix.im]) note(part.all());
  }
  return { primal: primal + others.size, dual: dual + others.size - bounds.size };
}

/** A Newton step with n variables and p equalities costs (n + p)³ / 3, and the blocks cost the same on both sides. */
export function isDualCheaper(program: Program): boolean {
  if (!program.blocks.some(({ matrix }) => matrix.anchor)) return false;
  const cones = findCones(program);
  if (cones.matrices.size === 0) return false;
  const { primal, dual } = newtonSizes(program, cones);
  return dual < WORTHWHILE_SHRINKAGE * primal;
}
