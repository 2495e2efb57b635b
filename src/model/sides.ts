// The ways to compile a program, and which to try when the first has failed.

import { withoutMultipliers } from "../form/form.js";
import { standardize } from "../input/standardize.js";
import { hidesMargin } from "../verdict/side.js";
import { Verifier } from "../verdict/verifier.js";
import { type Anchor, add, diagonalOf, freeMatrix } from "./affine.js";
import { type Cones, findCones, isConic, newtonSizes } from "./cones.js";
import { compileDual } from "./dual.js";
import { newAtom } from "./node.js";
import { compilePrimal } from "./primal.js";
import { addRows, type Compiled, type Point, type Program } from "./program.js";
import { ONE } from "./terms.js";

/** The other side is tried where its Newton system has at most this many unknowns, or twice those of the first. */
const AFFORDABLE = 2500;
/** Up to this many, a solve takes hundredths of a second. */
const CHEAP = 400;
/** A point that was shifted to a bound and back may be this many times less accurate than the solve. */
const SHIFT_LOSS = 100;

export interface Side {
  readonly compiled: Compiled;
  readonly isDualized: boolean;
}

export function compileSide(program: Program, isDualized: boolean, cones?: Cones): Side {
  return {
    compiled: isDualized ? compileDual(program, cones ?? findCones(program)) : compilePrimal(program),
    isDualized,
  };
}

export const hasSquares = ({ smooth }: Program): boolean => smooth.some(({ atom }) => atom.kind === "sum-of-squares");

/** Each sum of squares gets variables for its entries, so that nothing is multiplied out. The new rows come last. */
function withResiduals(program: Program): Program {
  const factored = { ...program, rows: [...program.rows] };
  const smooth = program.smooth.map(({ atom, weight }) => {
    if (atom.kind !== "sum-of-squares") return { atom, weight };
    const residuals = freeMatrix(1, atom.argument.columns);
    addRows(factored, add(atom.argument, residuals, -1), true);
    return { atom: newAtom(atom.kind, residuals), weight };
  });
  return { ...factored, smooth };
}

/** Whether a side is so much costlier than the other that it gets one try alone. */
export function isFarCostlier(program: Program, { isDualized }: Side): boolean {
  // With no blocks, the sparse Newton system treats the two sides alike.
  if (!isConic(program) || program.blocks.length === 0) return false;
  const { primal, dual } = newtonSizes(program, findCones(program));
  return isDualized ? dual > Math.max(CHEAP, 2 * primal) : primal > Math.max(CHEAP, 2 * dual);
}

/** Undefined where there is none, or it would be far more costly. */
export function otherSide(program: Program, { isDualized }: Side): Side | undefined {
  if (!isConic(program)) {
    const residuals = program.smooth.reduce(
      (count, { atom }) => count + (atom.kind === "sum-of-squares" ? atom.argument.columns : 0),
      0,
    );
    return residuals > 0 && residuals <= AFFORDABLE ** 2 ? compileSide(withResiduals(program), false) : undefined;
  }
  const cones = findCones(program);
  const { primal, dual } = newtonSizes(program, cones);
  const [own, other] = isDualized ? [dual, primal] : [primal, dual];
  return other <= Math.max(AFFORDABLE, 2 * own) ? compileSide(program, !isDualized, cones) : undefined;
}

/**
 * The dual measures each variable from its bound, which adds to the constants of all other constraints: a far bound makes
 * their errors look small, and any bound can swamp a margin. This judges a point by the model's own constraints. It
 * meets the cones by construction.
 */
export function holdsUnshifted(program: Program, point: Point, tolerance: number): boolean {
  const { matrices, bounds } = findCones(program);
  const cones = [...matrices.values()];
  const asksForPoint = program.objective.every(({ variable }) => variable === ONE);
  const isShift = (offset: number): boolean => (asksForPoint ? offset !== 0 : offset < 0);
  const isShifted = ({ offset }: Anchor): boolean =>
    diagonalOf(offset)
      .re.all()
      .some(({ weight }) => isShift(weight));
  if (!cones.some(isShifted) && ![...bounds.values()].some(({ offset }) => isShift(offset))) return true;
  const isCone = new Set(cones.map(({ block }) => block));
  const { problem, place } = compilePrimal({
    ...program,
    objective: [],
    blocks: program.blocks.filter((_, k) => !isCone.has(k)),
  });
  const { form } = standardize(problem);
  const { primal } = new Verifier(form).judge(withoutMultipliers(form, place(point).x));
  return (
    !primal.isRemote && !(asksForPoint && hidesMargin(primal, tolerance)) && primal.error <= SHIFT_LOSS * tolerance
  );
}
