// The entries to which the exponents are fitted, and how much each counts at first.
import type { Entries, Magnitudes } from "./magnitudes.js";

/** The mean of this many logarithms is good to about a bit, which is what the factors are rounded to. */
const ENTRIES_PER_LINE = 24;
/** The golden ratio's multiples fall evenly, and in step with no pattern of a matrix. */
const GOLDEN = 0.6180339887498949;
/** An entry this far below the largest of its column may be rounding noise, which can outnumber the rest by far. */
const NOISE_BITS = 46;
const NOISE_WEIGHT = 1e-4;
/** Noise stands apart from the rest by this much at least, where mere bad scaling leaves no gap. */
const GAP_BITS = 20;

export interface Sample extends Entries {
  /** How many entries each one stands for. */
  shares: Float32Array;
  weights: Float32Array;
}

/** The number of entries in each line, and the logarithm below which an entry of a column may be noise. */
function survey(magnitudes: Magnitudes): { counts: Int32Array; floors: Float64Array; hasNoise: boolean } {
  const { count, first, second, column, logarithm, exponents, firstRow, costRow } = magnitudes;
  const counts = new Int32Array(exponents.length);
  const least = new Float64Array(firstRow).fill(Infinity);
  const floors = new Float64Array(firstRow).fill(-Infinity);
  for (let k = 0; k < count; k++) {
    const j = column[k];
    counts[first[k]]++;
    counts[second[k]]++;
    counts[j]++;
    if (first[k] >= costRow) continue;
    if (logarithm[k] - NOISE_BITS > floors[j]) floors[j] = logarithm[k] - NOISE_BITS;
    if (logarithm[k] < least[j]) least[j] = logarithm[k];
  }
  return { counts, floors, hasNoise: least.some((entry, j) => entry < floors[j]) };
}

/** Weights that leave out the noise. Undefined where it cannot be told from the rest. */
function withoutNoise(magnitudes: Magnitudes, floors: Float64Array): Float32Array | undefined {
  const { count, first, column, logarithm, costRow } = magnitudes;
  const weights = new Float32Array(count).fill(1);
  for (let k = 0; k < count && first[k] < costRow; k++) {
    const height = logarithm[k] - floors[column[k]];
    if (height < 0) weights[k] = NOISE_WEIGHT;
    else if (height < GAP_BITS) return undefined;
  }
  return weights;
}

function thinned(entries: Entries, counts: Int32Array): Sample {
  const { count, first, second, column, logarithm, exponents, firstFree, firstRow } = entries;
  const indices = (): Int32Array => new Int32Array(count);
  const kept = { first: indices(), second: indices(), column: indices(), logarithm: new Float64Array(count) };
  const shares = new Float32Array(count);
  let length = 0;
  for (let k = 0, phase = 0; k < count; k++) {
    const share = Math.min(counts[first[k]], counts[second[k]], counts[column[k]]) / ENTRIES_PER_LINE;
    phase += phase < 1 - GOLDEN ? GOLDEN : GOLDEN - 1;
    if (phase * share >= 1) continue;
    kept.first[length] = first[k];
    kept.second[length] = second[k];
    kept.column[length] = column[k];
    kept.logarithm[length] = logarithm[k];
    shares[length++] = Math.max(1, share);
  }
  return { count: length, ...kept, exponents, firstFree, firstRow, shares, weights: shares.slice(0, length) };
}

/** Thins the lines that are crowded, unless noise could crowd out what matters. The sample shares the exponents. */
export function sampleOf(magnitudes: Magnitudes): Sample {
  const { count, first, second, column, logarithm, exponents, firstFree, firstRow } = magnitudes;
  const { counts, floors, hasNoise } = survey(magnitudes);
  if (!hasNoise && count > ENTRIES_PER_LINE * exponents.length) return thinned(magnitudes, counts);
  const shares = new Float32Array(count).fill(1);
  const weights = (hasNoise && withoutNoise(magnitudes, floors)) || shares.slice();
  return { count, first, second, column, logarithm, exponents, firstFree, firstRow, shares, weights };
}
