// The faces of a second-order cone: those that its zero rows show, and those that multipliers expose.

import { type ConeBatch, rowsOfCone } from "../../form/cones.js";
import type { AffineRows } from "../../form/form.js";
import { norm } from "../../vectors.js";
import {
  alone,
  type Combination,
  type ComputedMultipliers,
  type Piece,
  type Reading,
  rayPiece,
} from "../exact/piece.js";
import { wholeVector } from "../exact/rational.js";
import type { Fate } from "../kind.js";
import { neededDiagonal } from "../matrix/completion.js";
import { asMatrix } from "./geometry.js";

const isZero = ({ start, offset }: AffineRows, row: number): boolean =>
  start[row] === start[row + 1] && offset[row] === 0;

export function holdsAsConstant(batch: ConeBatch, cone: number): boolean {
  const [a, across, , b] = asMatrix(batch, cone, batch.rows.offset);
  return a <= 0 && b <= 0 && across <= Math.sqrt(-a) * Math.sqrt(-b) * (1 + 4 * Number.EPSILON);
}

/** An a or b that is zero forces z to zero. Where z is zero, a ≥ 0 and b ≥ 0 are all that is left. */
export function fatesOf(batch: ConeBatch, cone: number): Fate[] | undefined {
  const { first, rows } = batch;
  let row = first[cone] + 2;
  while (row < first[cone + 1] && isZero(rows, row)) row++;
  if (row < first[cone + 1] && !isZero(rows, first[cone]) && !isZero(rows, first[cone] + 1)) return undefined;
  return rowsOfCone(batch, cone).map((own, k) => (isZero(rows, own) ? "dropped" : k < 2 ? "below" : "equal"));
}

export function complete(batch: ConeBatch, cone: number, fates: Fate[], y: Float64Array): void {
  const [known, free] = ["below", "dropped"].map((fate) => [0, 1].filter((k) => fates[k] === fate));
  if (free.length === 0) return;
  for (const [k, entry] of neededDiagonal(asMatrix(batch, cone, y), known, free).entries())
    y[batch.first[cone] + free[k]] = entry;
}

/** A multiplier of rank 1 is (p², ‖u‖², pu). It leaves pa + u·z = 0, pz + ub = 0 and b ≥ 0, or the same with a and b exchanged. */
export function exposedFace(
  batch: ConeBatch,
  c: number,
  part: number,
  { own, balanced }: ComputedMultipliers<Float64Array>,
  reading: Reading,
): Piece[] | undefined {
  const rows = rowsOfCone(batch, c);
  const [a, b] = balanced[rows[0]] >= balanced[rows[1]] ? rows : [rows[1], rows[0]];
  const tail = rows.slice(2);
  if (!(balanced[a] > reading.cut)) return [];
  if (balanced[b] - asMatrix(batch, c, balanced)[1] ** 2 / balanced[a] > reading.cut) {
    const generators = rows.map((row, k): Combination => [[part, row, k < 2 ? 1n : 2n]]);
    const matrixOf = (multiples: Float64Array): Float64Array => {
      const across = norm(multiples.subarray(2));
      return Float64Array.of(multiples[0], across, across, multiples[1]);
    };
    const guess = rows.map((row) => own[row]);
    const sizes = guess.map((value, k) => (k < 2 ? value : Math.sqrt(own[a] * own[b])));
    return [{ part, index: c, generators, guess, sizes, matrixOf, zeros: generators, rest: [] }];
  }
  const error = reading.accuracy * Math.sqrt((own[b] / balanced[b] / own[a]) * balanced[a] || 0);
  const direction = Float64Array.from([a, ...tail], (row) => own[row] / own[a]);
  const vector = wholeVector(0, direction, new Float64Array(direction.length).fill(error));
  if (!vector) return undefined;
  const [[, p], ...u] = vector;
  const times = (factor: bigint): Combination => u.map(([k, entry]) => [part, tail[k - 1], factor * entry]);
  const squares = u.reduce((total, [, entry]) => total + entry * entry, 0n);
  const entries = new Map(u);
  const zeros = tail.map(
    (row, k): Combination => [
      [part, row, p],
      [part, b, entries.get(k + 1) ?? 0n],
    ],
  );
  zeros.push([[part, a, p], ...times(1n)]);
  const generator: Combination = [[part, a, p * p], [part, b, squares], ...times(2n * p)];
  return [{ ...rayPiece(part, c, generator, own[a] / Number(p * p), zeros), rest: [alone(part, b)], basis: [vector] }];
}
