// Proves that a face holds every point of a cone, by multipliers that expose it in exact arithmetic.

import type { Combination, Piece } from "../../cones/exact/piece.js";
import { productWeights } from "../../form/cones.js";
import { diagonalOfMatrix } from "../../form/factor.js";
import { type Form, type Solution, withoutMultipliers } from "../../form/form.js";
import { isClearlyDefinite } from "../../transforms/presolve/faces/null-vectors.js";
import { concatenated, largest } from "../../vectors.js";
import { EQUALITIES, ExactCone, INEQUALITIES } from "./combination.js";
import { type Equation, solveNear } from "./elimination.js";
import { type Face, faceOf } from "./face.js";
import { homogenized } from "./homogeneous.js";

/** The exact multiplier keeps at least this share of the computed one's diagonal, which is far above its rounding. */
const KEPT = 1e-9;
/** The error in a polished multiplier. */
const ROUNDING = 1e-12;

function isDefinite({ guess, matrixOf }: Piece, multiples: Float64Array): boolean {
  const matrix = matrixOf(multiples).slice();
  const diagonal = diagonalOfMatrix(matrixOf(Float64Array.from(guess)));
  const size = diagonal.length;
  for (let i = 0; i < size; i++) matrix[i * (size + 1)] -= KEPT * diagonal[i];
  return diagonalOfMatrix(matrix).every((entry) => entry > 0) && (size === 1 || isClearlyDefinite(matrix, size));
}

function toSolution(form: Form, generators: Combination[], multiples: Float64Array): Solution {
  const solution = withoutMultipliers(form, new Float64Array(form.variables));
  const blocks = form.blocks.map(({ size }) => new Float64Array(size * size));
  const parts = [solution.equalities, solution.inequalities, ...solution.cones, ...blocks];
  for (const [k, generator] of generators.entries())
    for (const [part, entry, weight] of generator) parts[part][entry] += multiples[k] * Number(weight);
  const cones = form.cones.map((batch, k) => productWeights(batch).map((weight, i) => solution.cones[k][i] / weight));
  return { ...solution, blocks, cones };
}

export const isOfTau = ({ part, index }: Piece): boolean => part === INEQUALITIES && index === 0;

/** The multipliers, rounded. They are positive definite on the face's range. "refuted" where none lie near the computed ones. */
export function expose(cone: ExactCone, { pieces, equalities }: Face): Solution | "refuted" | "too-costly" {
  // The multiplier of τ ≥ 0 may be positive and yet too small to be seen, so it takes up what the constants leave.
  const free = equalities.map(([i, guess]): [Combination, number] => [[[EQUALITIES, i, 1n]], guess]);
  if (!pieces.some(isOfTau)) free.push([[[INEQUALITIES, 0, 1n]], 0]);
  const generators = pieces.flatMap((piece) => piece.generators).concat(free.map(([generator]) => generator));
  const guess = pieces.flatMap((piece) => piece.guess).concat(free.map(([, value]) => value));
  const sizes = pieces.flatMap((piece) => piece.sizes).concat(free.map(() => Infinity));
  const equations = Array.from({ length: cone.form.variables }, (): Equation => new Map());
  for (const [k, generator] of generators.entries())
    for (const [j, coefficient] of cone.coefficients(generator)) equations[j].set(k, coefficient);
  const ofTau = equations.pop() as Equation;
  const multiples = solveNear([...equations.sort((a, b) => a.size - b.size), ofTau], guess, sizes);
  if (!multiples) return "too-costly";
  let at = 0;
  const holds = pieces.every((piece) => {
    at += piece.guess.length;
    return isDefinite(piece, multiples.subarray(at - piece.guess.length, at));
  });
  const solution = toSolution(cone.form, generators, multiples);
  return holds && solution.inequalities[0] >= 0 && largest(multiples) < Infinity ? solution : "refuted";
}

/** Whether an exact Farkas certificate of the equilibrated `form` lies near `solution`, whose combination has that `value`. */
export function isNearExactCertificate(form: Form, solution: Solution, value: number): boolean {
  const cone = form.maps.length === 0 ? ExactCone.of(homogenized(form)) : undefined;
  const own = { ...solution, inequalities: concatenated([Float64Array.of(value), solution.inequalities]) };
  const face = cone && faceOf(cone.form, { own, balanced: own }, { cut: ROUNDING, accuracy: ROUNDING });
  return face?.pieces.some(isOfTau) === true && typeof expose(cone as ExactCone, face) === "object";
}
