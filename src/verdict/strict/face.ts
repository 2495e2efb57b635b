// Facial reduction (Borwein and Wolkowicz). Multipliers Y ⪰ 0 with Y·G(x) + λᵀEx = 0 for all x expose a face: G(x)Y = 0 at
// every point of the cone. This reads the face from computed multipliers.

import { diagonalOfMatrix } from "../../form/factor.js";
import type { Form, Solution } from "../../form/form.js";
import { asMatrix, multiplierDiagonals } from "../../form/second-order.js";
import { indicesWhere, rowsOfCone } from "../../transforms/presolve/reduction.js";
import { largest, norm, scaled, tabulate } from "../../vectors.js";
import { denseOf } from "../../wasm/factored.js";
import { BLOCKS, CONES, type Combination, INEQUALITIES, TRIPLES } from "./combination.js";
import { echelonBasis, type WholeVector, wholeVector } from "./rational.js";

/** The exact check takes the square of the nonzeros in a block's basis. */
const MOST_NONZEROS = 2000;
/** The multiplier of an equality below this share of the largest is an error of the solve. */
const NEGLIGIBLE = 1e-9;

/** What a face says of one row, cone or block. Its multiplier is a sum of multiples of the generators. */
export interface Piece {
  part: number;
  index: number;
  generators: Combination[];
  /** The computed multiples, and the size of each: √(W_ii W_kk) for W_ik. */
  guess: number[];
  sizes: number[];
  /** The matrix that must be positive definite, for those multiples. */
  matrixOf(multiples: Float64Array): Float64Array;
  /** What is zero on the face, and what is then left to be non-positive. */
  zeros: Combination[];
  rest: Combination[];
  /** Of a block or cone whose multiplier is singular. */
  basis?: WholeVector[];
}

export interface Face {
  pieces: Piece[];
  /** The equalities that take part, with their computed multipliers. */
  equalities: [index: number, guess: number][];
}

/** Computed multipliers, in the units of the cone and in those of its equilibrated form. */
export interface Multipliers {
  own: Solution;
  balanced: Solution;
}

/** A multiplier below `cut` counts as zero, and the entries of a basis are known to `accuracy`. */
export interface Reading {
  cut: number;
  accuracy: number;
}

const alone = (part: number, entry: number): Combination => [[part, entry, 1n]];

function rayPiece(part: number, index: number, generator: Combination, guess: number, zeros = [generator]): Piece {
  const matrixOf = (multiple: Float64Array): Float64Array => multiple;
  return { part, index, generators: [generator], guess: [guess], sizes: [guess], matrixOf, zeros, rest: [] };
}

/** Only the faces a = 0 and b = 0 are rational. */
function triplePiece({ nonSymmetric }: Form, c: number, { own, balanced }: Multipliers, { cut }: Reading): Piece[] {
  const [a, b, z] = [0, 1, 2].map((k) => alone(TRIPLES, 3 * c + k));
  const isPower = nonSymmetric.exponents[c] > 0;
  const faces = isPower
    ? [
        { zeros: [a, z], rest: [b] },
        { zeros: [b, z], rest: [a] },
      ]
    : [
        { zeros: [a, b], rest: [[[TRIPLES, 3 * c + 2, -1n]] as Combination] },
        { zeros: [b], rest: [a, [[TRIPLES, 3 * c + 2, -1n]] as Combination] },
      ];
  return [a, b].flatMap((row, k) =>
    balanced.nonSymmetric[3 * c + k] > cut
      ? [{ ...rayPiece(TRIPLES, c, row, own.nonSymmetric[3 * c + k]), ...faces[k] }]
      : [],
  );
}

/** A multiplier of rank 1 is (p², ‖u‖², pu). It leaves pa + u·z = 0, pz + ub = 0 and b ≥ 0, or the same with a and b exchanged. */
function conePiece({ secondOrder }: Form, c: number, multipliers: Multipliers, reading: Reading): Piece[] | undefined {
  const [own, balanced] = [multipliers.own.secondOrder, multipliers.balanced.secondOrder];
  const rows = rowsOfCone(secondOrder, c);
  const [a, b] = balanced[rows[0]] >= balanced[rows[1]] ? rows : [rows[1], rows[0]];
  const tail = rows.slice(2);
  if (!(balanced[a] > reading.cut)) return [];
  if (balanced[b] - asMatrix(secondOrder, c, balanced)[1] ** 2 / balanced[a] > reading.cut) {
    const generators = rows.map((row, k): Combination => [[CONES, row, k < 2 ? 1n : 2n]]);
    const matrixOf = (multiples: Float64Array): Float64Array => {
      const across = norm(multiples.subarray(2));
      return Float64Array.of(multiples[0], across, across, multiples[1]);
    };
    const guess = rows.map((row) => own[row]);
    const sizes = guess.map((value, k) => (k < 2 ? value : Math.sqrt(own[a] * own[b])));
    return [{ part: CONES, index: c, generators, guess, sizes, matrixOf, zeros: generators, rest: [] }];
  }
  const error = reading.accuracy * Math.sqrt((own[b] / balanced[b] / own[a]) * balanced[a] || 0);
  const direction = Float64Array.from([a, ...tail], (row) => own[row] / own[a]);
  const vector = wholeVector(0, direction, new Float64Array(direction.length).fill(error));
  if (!vector) return undefined;
  const [[, p], ...u] = vector;
  const times = (factor: bigint): Combination => u.map(([k, entry]) => [CONES, tail[k - 1], factor * entry]);
  const squares = u.reduce((total, [, entry]) => total + entry * entry, 0n);
  const entries = new Map(u);
  const zeros = tail.map(
    (row, k): Combination => [
      [CONES, row, p],
      [CONES, b, entries.get(k + 1) ?? 0n],
    ],
  );
  zeros.push([[CONES, a, p], ...times(1n)]);
  const generator: Combination = [[CONES, a, p * p], [CONES, b, squares], ...times(2n * p)];
  return [
    { ...rayPiece(CONES, c, generator, own[a] / Number(p * p), zeros), rest: [alone(CONES, b)], basis: [vector] },
  ];
}

/** The multiplier is V W Vᵀ with W ≻ 0, and leaves G(x)V = 0 and the submatrix off the pivots. */
function blockPiece(b: number, { own, balanced }: Multipliers, { cut, accuracy }: Reading): Piece[] | undefined {
  const diagonal = diagonalOfMatrix(balanced.blocks[b]);
  if (!(largest(diagonal) > cut)) return [];
  const part = BLOCKS + b;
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
  const sizes = [balanced.inequalities, balanced.nonSymmetric, ...multiplierDiagonals(cone, balanced)];
  const most = sizes.reduce((size, part) => Math.max(size, largest(part)), 0);
  const reading = { cut: share * most, accuracy };
  const each = <T>(count: number, piece: (index: number) => T): T[] =>
    Array.from({ length: count }, (_, index) => piece(index));
  const pieces = [
    indicesWhere(own.inequalities.length, (i) => balanced.inequalities[i] > reading.cut).map((i) =>
      rayPiece(INEQUALITIES, i, alone(INEQUALITIES, i), own.inequalities[i]),
    ),
    ...each(cone.nonSymmetric.count, (c) => triplePiece(cone, c, multipliers, reading)),
    ...each(cone.secondOrder.count, (c) => conePiece(cone, c, multipliers, reading)),
    ...each(cone.blocks.length, (b) => blockPiece(b, multipliers, reading)),
  ];
  if (pieces.includes(undefined)) return undefined;
  const equalities = indicesWhere(own.equalities.length, (i) => Math.abs(balanced.equalities[i]) > NEGLIGIBLE * most);
  return { pieces: pieces.flat() as Piece[], equalities: equalities.map((i) => [i, own.equalities[i]]) };
}
