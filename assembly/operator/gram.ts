// The Newton matrix H_jk += scale · Σ_ab D_ab (QᵀA_jQ)_ab (QᵀA_kQ)_ab of a spectral function, as a Gram matrix.

import { multiplyEntries } from "../arrays";
import { blockCount, blockSize, diagonalCount } from "../cones/matrix/layout";
import { multiply, multiplyLower } from "../dense";
import { clear } from "../dense/vector";
import { at, get, getInt, set } from "../memory";
import { Operator } from "./layout";
import { addSubmatrix, Target } from "./target";
import { expandTerms, recipeOf } from "./terms";

/** The rotated coefficients are made a band of rows at a time, in about this many doubles (32 MiB). */
const PANEL: i32 = 1 << 22;

/** The most entries of each rotated coefficient that are held at once. */
function bandLength(m: i32, count: i32): i32 {
  return min((m * (m + 1)) >> 1, max(m, PANEL / max(count, 1)));
}

/** Doubles of scratch for addGram. */
export function gramScratch(operator: Operator): f64 {
  let most = 0.0;
  for (let block = 0; block < blockCount(operator.cone); block++) {
    const m = blockSize(operator.cone, block);
    const count = getInt(operator.firstCoefficient, block + 1) - 1 - getInt(operator.firstCoefficient, block);
    most = max(most, <f64>m * (3 * m + 1) + <f64>count * count + <f64>(count + 1) * bandLength(m, count));
  }
  return most;
}

/** Packs √D for the lower triangle's rows `top` to `bottom` − 1. An entry off the diagonal counts twice. */
function packRoots(m: i32, weights: usize, top: i32, bottom: i32, out: usize): void {
  for (let i = top, k = 0; i < bottom; i++)
    for (let j = 0; j <= i; j++) set(out, k++, sqrt((j < i ? 2 : 1) * get(weights, i * m + j)));
}

function addBlockGram(
  target: Target,
  operator: Operator,
  recipes: usize,
  block: i32,
  scale: f64,
  q: usize,
  weights: usize,
  firstRow: i32,
  slots: usize,
): void {
  const m = blockSize(operator.cone, block);
  const first = getInt(operator.firstCoefficient, block);
  const count = getInt(operator.firstCoefficient, block + 1) - 1 - first;
  if (firstRow === m) return;
  const room = bandLength(m, count);
  const p = at(slots, m);
  const band = at(p, 2 * m * m);
  const gram = at(band, m * m);
  const roots = at(gram, count * count);
  const panel = at(roots, room);
  clear(m, slots);
  for (let top = firstRow, bottom = firstRow; top < m; top = bottom) {
    let length = 0;
    while (bottom < m && length + bottom < room) length += ++bottom;
    packRoots(m, weights, top, bottom, roots);
    for (let k = 0; k < count; k++) {
      const recipe = recipeOf(recipes, first + k);
      expandTerms(operator, first + k, recipe, m, q, q, p, slots);
      multiply(bottom - top, bottom, recipe.terms, 1, at(p, top), 1, m, at(p, recipe.terms * m), m, 1, 0, band, m);
      for (let i = top, done = 0; i < bottom; done += ++i)
        multiplyEntries(i + 1, at(band, (i - top) * m), at(roots, done), at(panel, k * length + done));
    }
    multiplyLower(count, length, 1, panel, length, 1, panel, 1, length, top > firstRow ? 1 : 0, gram, count);
  }
  addSubmatrix(target, count, operator.variable + ((<usize>first) << 2), scale, gram);
}

/**
 * No entry of `weights`, which is D, is negative. `flat`, unless it is 0, has for each block the size of a leading square of D
 * that is left out. The diagonal part is left to addRowProducts.
 */
export function addGram(
  target: Target,
  operator: Operator,
  recipes: usize,
  scale: f64,
  vectors: usize,
  weights: usize,
  flat: usize,
  scratch: usize,
): void {
  let offset = diagonalCount(operator.cone);
  for (let block = 0; block < blockCount(operator.cone); block++) {
    addBlockGram(
      target,
      operator,
      recipes,
      block,
      scale,
      at(vectors, offset),
      at(weights, offset),
      flat ? getInt(flat, block) : 0,
      scratch,
    );
    offset += blockSize(operator.cone, block) * blockSize(operator.cone, block);
  }
}
