// Each cone has at least three rows, which are −a, −b and −z with a, b ≥ 0 and ab ≥ ‖z‖². That is [a, zᵀ; z, b] ⪰ 0 for a
// 2 × 2 block whose entry off the diagonal is a vector. The multiplier is such a block too, so a z counts twice in a product.

import type { ConeBatch } from "../../form/cones.js";
import type { WeightedRows } from "../../newton/structure.js";
import { product } from "../../vectors.js";
import type { ConeKind, Interval } from "../kind.js";
import { dualViolationOf, weighMatrix } from "../matrix/violation.js";
import { SecondOrderCone } from "./cone.js";
import { complete, exposedFace, fatesOf, holdsAsConstant } from "./faces.js";
import { asMatrix, combinationsOf, congruenceFactors, diagonalOfCones, outlineOf, tailFactors } from "./geometry.js";

/** The scaling is diagonal plus rank two. Each of a cone's two combinations is supported by all of its rows. */
function weightedRows(batch: ConeBatch): WeightedRows[] {
  const supports = new Int32Array(4 * batch.count).map((_, k) => batch.first[(k >> 2) + (k & 1)]);
  return [{ rows: batch.rows }, { rows: combinationsOf(batch), supports }];
}

function dualViolation(batch: ConeBatch, y: Float64Array): number {
  let most = 0;
  for (let c = 0; c < batch.count; c++) most = Math.max(most, dualViolationOf(asMatrix(batch, c, y)));
  return most;
}

/**
 * Proves a, b > 0 and Σ (z_i/√a/√b)² < 1. Each term errs by at most 9u of itself, or by an underflow that is far less
 * than u, and a sum of m terms by (m − 1)u more, so a computed sum below 1 − 2(m + 10)u is enough.
 */
function isProvedInside(_: ConeBatch, __: number, [{ lower: a }, { lower: b }, ...tail]: Interval[]): boolean {
  if (!(a > 0 && b > 0)) return false;
  const shares = tail.map(({ lower, upper }) => Math.max(-lower, upper) / Math.sqrt(a) / Math.sqrt(b));
  return shares.reduce((squares, share) => squares + share * share, 0) < 1 - (tail.length + 12) * Number.EPSILON;
}

export const SECOND_ORDER: ConeKind = {
  load: (workspace, form, index) => new SecondOrderCone(workspace, form, index),
  weightedRows,
  unit: (batch) => tailFactors(batch, 0),
  productWeights: (batch) => tailFactors(batch, 2),
  outline: { block: outlineOf, diagonal: diagonalOfCones },
  units: (batch, lines) => ({ factors: congruenceFactors(batch, lines) }),
  signedRows: ({ count, first }) => Array.from({ length: 2 * count }, (_, k) => first[k >> 1] + (k & 1)),
  holdsAsConstant,
  fatesOf,
  complete,
  exposedFace,
  dualViolation,
  clean(batch, y, threshold): Float64Array {
    const isKept = diagonalOfCones(batch, y).map((entry) => (entry < threshold ? 0 : 1));
    return product(y, congruenceFactors(batch, isKept));
  },
  weighRay(batch, slack, terms, note): void {
    for (let c = 0; c < batch.count; c++) weighMatrix(asMatrix(batch, c, slack), asMatrix(batch, c, terms), note);
  },
  isProvedInside,
};
