// Facial reduction (Borwein and Wolkowicz). Multipliers Y ⪰ 0 with Y·G(x) + λᵀEx = 0 for all x expose a face: G(x)Y = 0 at
// every point of the cone. This reads the face from computed multipliers.

import {
  alone,
  type Combination,
  type ComputedMultipliers,
  type Piece,
  type Reading,
  rayPiece,
} from "../../cones/exact/piece.js";
import { echelonBasis, type WholeVector, wholeVector } from "../../cones/exact/rational.js";
import { lineMultipliers } from "../../form/cones.js";
import { diagonalOfMatrix } from "../../form/factor.js";
import type { Form, Solution } from "../../form/form.js";
import { indicesWhere } from "../../transforms/presolve/reduction.js";
import { largest, scaled, tabulate } from "../../vectors.js";
import { denseOf } from "../../wasm/factored.js";
import { FIRST_BATCH, firstBlock, INEQUALITIES } from "./combination.js";

/** The exact check takes the square of the nonzeros in a block's basis. */
const MOST_NONZEROS = 2000;
/** The multiplier of an equality below this share of the largest is an error of the solve. */
const NEGLIGIBLE = 1e-9;

export interface Face {
  pieces: Piece[];
  /** The equalities that take part, with their computed multipliers. */
  equalities: [index: number, guess: number][];
}

export type Multipliers = ComputedMultipliers<Solution>;

/** The multiplier is V W Vᵀ with W ≻ 0, and leaves G(x)V = 0 and the submatrix off the pivots. */
function blockPiece(
  b: number,
  part: number,
  { own, balanced }: Multipliers,
  { cut, accuracy }: Reading,
): Piece[] | undefined {
  const diagonal = diagonalOfMatrix(balanced.blocks[b]);
  if (!(largest(diagonal) > cut)) return [];
  const size = diagonal.length;
  const matrix = denseOf(own.blocks[b]);
  const units = diagonal.map((entry, i) => Math.sqrt(matrix[i * (size + 1)] / entry || 0));
  const basis: WholeVector[] = [];
  for (const [pivot, vector] of echelonBasis(matrix, units, cut)) {
    const whole = wholeVector(pivot, vector, scaled(accuracy / units[pivot], units));
    if (!whole) return undefined;
    basis.push(whole);
  }
  if (basis.flat().length > MOST_NONZEROS) return undefined;
  const outer = (u: WholeVector, v: WholeVector): Combination =>
    u.flatMap(([i, left]) => v.map(([j, right]): Combination[0] => [part, i * size + j, left * right]));
  const pairs = basis.flatMap((u, k) => basis.slice(0, k + 1).map((v) => [u, v]));
  const entryFor = ([[i, left]]: WholeVector, [[j, right]]: WholeVector): number =>
    matrix[i * size + j] / Number(left * right);
  const rank = basis.length;
  const placeOf = (i: number, j: number): number => (i < j ? placeOf(j, i) : (i * (i + 1)) / 2 + j);
  const done = new Set<number>();
  const zeros = basis.flatMap((v) => {
    // Row i of Gv follows from the others where i is the pivot of an earlier vector, since G is symmetric.
    const rows = indicesWhere(size, (i) => !done.has(i)).map((i) => outer([[i, 1n]], v));
    done.add(v[0][0]);
    return rows;
  });
  return [
    {
      part,
      index: b,
      generators: pairs.map(([u, v]) => (u === v ? outer(u, u) : outer(u, v).concat(outer(v, u)))),
      guess: pairs.map(([u, v]) => entryFor(u, v)),
      sizes: pairs.map(([u, v]) => Math.sqrt(entryFor(u, u) * entryFor(v, v))),
      matrixOf: (multiples) => tabulate(rank * rank, (k) => multiples[placeOf(Math.floor(k / rank), k % rank)]),
      zeros,
      rest: [],
      basis,
    },
  ];
}

/** `cut` is a share of the largest multiplier. Undefined where the face is not rational to that accuracy, or is too large. */
export function faceOf(cone: Form, multipliers: Multipliers, { cut: share, accuracy }: Reading): Face | undefined {
  const { own, balanced } = multipliers;
  const most = lineMultipliers(cone, balanced).reduce((size, part) => Math.max(size, largest(part)), 0);
  const reading = { cut: share * most, accuracy };
  const each = <T>(count: number, piece: (index: number) => T): T[] =>
    Array.from({ length: count }, (_, index) => piece(index));
  const pieces = [
    indicesWhere(own.inequalities.length, (i) => balanced.inequalities[i] > reading.cut).map((i) =>
      rayPiece(INEQUALITIES, i, alone(INEQUALITIES, i), own.inequalities[i]),
    ),
    ...cone.cones.flatMap((batch, k) => {
      const y = { own: own.cones[k], balanced: balanced.cones[k] };
      return each(batch.count, (c) => batch.kind.exposedFace(batch, c, FIRST_BATCH + k, y, reading));
    }),
    ...each(cone.blocks.length, (b) => blockPiece(b, firstBlock(cone) + b, multipliers, reading)),
  ];
  if (pieces.includes(undefined)) return undefined;
  const equalities = indicesWhere(own.equalities.length, (i) => Math.abs(balanced.equalities[i]) > NEGLIGIBLE * most);
  return { pieces: pieces.flat() as Piece[], equalities: equalities.map((i) => [i, own.equalities[i]]) };
}
