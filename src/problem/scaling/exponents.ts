// Chooses the exponents. Least squares forgets how the input was scaled, and the maximum norm then bounds the entries.
import type { AffineBlock } from "../form.js";
import { fitExponents } from "./least-squares.js";
import type { Entries, Magnitudes } from "./magnitudes.js";
import { type Sample, sampleOf } from "./sample.js";

/** Each sweep halves the imbalance, so this many bring 2¹⁰⁰ within a factor of two. */
const MOST_SWEEPS = 8;
/** The first fit finds the noise, the second is nearly free of it, and the third settles. */
const MOST_FITS = 3;
/** An entry this many bits below the largest of its lines counts half; one at rounding level next to nothing. */
const HALF_WEIGHT_BITS = 8;
/** An entry further down than this may be noise. */
const SUSPECT_BITS = 16;
/** Suspect entries that make up less than this share of each of their lines move none by more than about a bit. */
const HARMLESS_SHARE = 1 / 32;
/** Constants that imply sizes of x within this many bits of each other agree. */
const AGREEING_BITS = 10;
/** A congruence whose factors lie within this many bits gains too little to give up a block's symmetries for. */
const UNIFORM_BITS = 4;
/** A product of four factors must stay finite. */
const LARGEST_EXPONENT = 250;

/** Writes the largest scaled logarithm of each line, or −Infinity. */
function maxima({ first, second, column, count, logarithm, exponents }: Entries, largest: Float64Array): void {
  largest.fill(-Infinity);
  for (let k = 0; k < count; k++) {
    const a = first[k];
    const b = second[k];
    const j = column[k];
    const entry = logarithm[k] + exponents[a] + exponents[b] + exponents[j];
    if (entry > largest[a]) largest[a] = entry;
    if (entry > largest[b]) largest[b] = entry;
    if (entry > largest[j]) largest[j] = entry;
  }
}

/** Moves rows and columns the given shares of the way to a largest entry of 1. Returns the largest move in bits. */
function sweep(entries: Entries, largest: Float64Array, rowShare: number, columnShare: number): number {
  const { exponents, firstFree, firstRow } = entries;
  maxima(entries, largest);
  let most = 0;
  for (let i = firstFree; i < exponents.length; i++) {
    if (largest[i] === -Infinity) continue;
    const move = largest[i] * (i < firstRow ? columnShare : rowShare);
    exponents[i] -= i < firstRow ? move : move / 2;
    most = Math.max(most, Math.abs(move));
  }
  return most;
}

function balance(entries: Entries, largest: Float64Array, rowShare: number): void {
  for (let k = 0; k < MOST_SWEEPS; k++) if (sweep(entries, largest, rowShare, 1 - rowShare) < 0.5) return;
}

/** Weighs tiny entries down, and returns whether they are frequent enough in some line to have misled the fit. */
function discountNoise(sample: Sample): boolean {
  const { first, second, column, count, logarithm, exponents, shares, weights } = sample;
  const excess = new Float64Array(exponents.length);
  for (let k = 0; k < count; k++) {
    const entry = logarithm[k] + exponents[first[k]] + exponents[second[k]] + exponents[column[k]];
    const depth = (entry * entry) / (HALF_WEIGHT_BITS * HALF_WEIGHT_BITS);
    weights[k] = shares[k] / (1 + depth * depth);
    const vote = shares[k] * ((entry < -SUSPECT_BITS ? 1 : 0) - HARMLESS_SHARE);
    excess[first[k]] += vote;
    excess[second[k]] += vote;
    excess[column[k]] += vote;
  }
  return excess.some((votes) => votes > 0);
}

function mean(values: Float64Array, from: number, count: number): number {
  let sum = 0;
  for (let i = from; i < from + count; i++) sum += values[i];
  return sum / Math.max(count, 1);
}

/**
 * Each row's constant, beside its coefficients, suggests a size of x, and a row that x = 0 violates demands it. Where
 * they disagree widely, nothing tells a loose bound from a small margin except the user's own units.
 */
function chooseSize(magnitudes: Magnitudes): void {
  const { first, second, column, logarithm, exponents, constantColumn, firstRow, costRow, isViolated } = magnitudes;
  const constants = new Float64Array(exponents.length).fill(-Infinity);
  const coefficients = constants.slice();
  for (let k = 0; k < magnitudes.count; k++) {
    const largest = column[k] === constantColumn ? constants : coefficients;
    const entry = logarithm[k] + exponents[first[k]] + exponents[second[k]] + exponents[column[k]];
    if (entry > largest[first[k]]) largest[first[k]] = entry;
    if (entry > largest[second[k]]) largest[second[k]] = entry;
  }
  // A quadratic objective suggests the size of its own minimiser: the cost over the curvature.
  const unscaled = (row: number): number => coefficients[row] - 2 * exponents[row];
  const minimiser = unscaled(costRow) - 2 * unscaled(costRow + 1) + exponents[constantColumn];
  let [least, demanded, most] = [Infinity, -Infinity, -Infinity];
  for (let i = firstRow; i <= costRow; i++) {
    const suggested = i < costRow ? constants[i] - coefficients[i] : minimiser;
    if (!Number.isFinite(suggested)) continue;
    least = Math.min(least, suggested);
    most = Math.max(most, suggested);
    if (isViolated[i]) demanded = Math.max(demanded, suggested);
  }
  if (most === -Infinity) return;
  least = Math.max(least, demanded);
  const inUserUnits = exponents[constantColumn] - mean(exponents, 0, constantColumn);
  exponents[constantColumn] -= most - least <= AGREEING_BITS ? most : Math.min(Math.max(inUserUnits, least), most);
}

/** Makes nearly uniform congruences uniform, and moves the factor of the largest block into the columns. */
function flatten({ exponents, firstFree, firstRow, costRow }: Magnitudes, blocks: AffineBlock[]): void {
  let [end, largestSize, shift] = [costRow, 0, 0];
  for (let b = blocks.length - 1; b >= 0; end -= blocks[b--].size) {
    const { size } = blocks[b];
    const centre = mean(exponents, end - size, size);
    let isUniform = true;
    for (let i = end - size; i < end; i++) isUniform &&= Math.abs(exponents[i] - centre) <= UNIFORM_BITS / 2;
    if (isUniform) exponents.fill(centre, end - size, end);
    if (size >= largestSize) [largestSize, shift] = [size, centre];
  }
  if (firstFree === 0) for (let i = 0; i < exponents.length; i++) exponents[i] += i < firstRow ? 2 * shift : -shift;
}

/** Rounds lines `from` to `to` − 1, so that `uses` times each exponent is an integer. */
function round(exponents: Float64Array, from: number, to: number, uses: number): void {
  for (let i = from; i < to; i++) {
    exponents[i] = Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Math.round(uses * exponents[i]))) / uses;
  }
}

/** Leaves exponents that make every factor a power of two. */
export function chooseExponents(magnitudes: Magnitudes, blocks: AffineBlock[]): void {
  const { exponents, firstFree, firstRow, costRow, constantColumn } = magnitudes;
  const sample = sampleOf(magnitudes);
  const largest = new Float64Array(exponents.length);
  for (let fit = 1; ; fit++) {
    fitExponents(sample, sample.weights);
    balance(sample, largest, 0.5);
    if (fit === MOST_FITS || !discountNoise(sample)) break;
  }
  if (firstFree === 0) chooseSize(magnitudes);
  balance(magnitudes, largest, 1);
  flatten(magnitudes, blocks);

  const firstIndex = blocks.reduce((line, block) => line - block.size, costRow);
  round(exponents, firstRow, firstIndex, 2);
  round(exponents, firstIndex, costRow, 1);
  const size = exponents[constantColumn];
  sweep(magnitudes, largest, 0, 1);
  exponents[constantColumn] = size;
  round(exponents, 0, firstRow, 1);
}
