// An exponential or power cone whose a or b is zero for every x has no interior, and comes down to rows. So does a power
// cone whose z is zero, and one that has no variables and holds needs no rows at all.

import type { ConeBatch } from "../../form/cones.js";
import { scaled } from "../../vectors.js";
import {
  alone,
  type Combination,
  type ComputedMultipliers,
  type Piece,
  type Reading,
  rayPiece,
} from "../exact/piece.js";
import type { Fate } from "../kind.js";
import { holdsWithin } from "./geometry.js";

/** A multiplier that may be anything positive, beside the others, where the cone's exact one would be infinite. */
const SMALL = 1e-16;
/** No multiplier is larger, so that its square is finite. One that is cut off here is outside its cone, which the verdict sees. */
const HUGE = 1e150;
/** Takes a multiplier off the boundary of its cone, by far more than the rounding of a power. */
const INSIDE = 1.001;

export function fatesOf(
  { parameters: exponents, rows: { start, offset } }: ConeBatch,
  cone: number,
): Fate[] | undefined {
  const first = 3 * cone;
  const point = scaled(-1, offset.subarray(first, first + 3));
  if (start[first + 3] === start[first] && holdsWithin(exponents[cone], point, point.map(Math.abs), 4 * Number.EPSILON))
    return ["dropped", "dropped", "dropped"];
  const [a, b, z] = [0, 1, 2].map((k) => start[first + k] === start[first + k + 1] && point[k] === 0);
  if (!a && !b && !(z && exponents[cone] > 0)) return undefined;
  const fates: Fate[] = exponents[cone] > 0 ? ["below", "below", "equal"] : ["below", "equal", "above"];
  return fates.map((fate, k) => ([a, b, z][k] ? "dropped" : fate));
}

export function complete({ parameters: exponents }: ConeBatch, cone: number, fates: Fate[], all: Float64Array): void {
  const [exponent, y] = [exponents[cone], all.subarray(3 * cone, 3 * cone + 3)];
  const last = Math.abs(y[2]);
  const [isFreeA, isFreeB] = fates.map((fate) => fate === "dropped");
  if (last === 0 && (exponent > 0 || y[1] >= 0)) return;
  if (isFreeA && isFreeB) y.fill(last, 0, 2);
  else if (exponent > 0) {
    const [free, share] = isFreeA ? [0, exponent] : [1, 1 - exponent];
    y[1 - free] = Math.max(y[1 - free], SMALL * last);
    y[free] = Math.min(HUGE, INSIDE * share * (last / (y[1 - free] / (1 - share)) ** (1 - share)) ** (1 / share));
  } else if (isFreeA) y[0] = Math.min(HUGE, last * Math.exp(-y[1] / last) || Infinity);
  else {
    y[0] = Math.max(y[0], SMALL * last);
    y[1] = last * Math.log(last / y[0]);
  }
}

/** Only the faces a = 0 and b = 0 are rational. */
export function exposedFace(
  { parameters: exponents }: ConeBatch,
  c: number,
  part: number,
  { own, balanced }: ComputedMultipliers<Float64Array>,
  { cut }: Reading,
): Piece[] {
  const [a, b, z] = [0, 1, 2].map((k) => alone(part, 3 * c + k));
  const isPower = exponents[c] > 0;
  const faces = isPower
    ? [
        { zeros: [a, z], rest: [b] },
        { zeros: [b, z], rest: [a] },
      ]
    : [
        { zeros: [a, b], rest: [[[part, 3 * c + 2, -1n]] as Combination] },
        { zeros: [b], rest: [a, [[part, 3 * c + 2, -1n]] as Combination] },
      ];
  return [a, b].flatMap((row, k) =>
    balanced[3 * c + k] > cut ? [{ ...rayPiece(part, c, row, own[3 * c + k]), ...faces[k] }] : [],
  );
}
