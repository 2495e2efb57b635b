import type { Entries } from "./magnitudes.js";

/** What is left after this many steps varies slowly along the pattern, and so hardly shows in any entry. */
const MOST_STEPS = 40;
/** In squared bits: below what rounding to powers of two will change. */
const LEAST_GAIN = 0.1;
/** The gain is a sum over the lines, and a large problem need not be fitted more finely than a small one. */
const LEAST_GAIN_PER_LINE = 1e-4;

/** Sets `image` to the normal matrix times `direction`, and returns their inner product. */
function applyNormal(entries: Entries, weights: Float32Array, direction: Float64Array, image: Float64Array): number {
  const { first, second, column, count } = entries;
  let energy = 0;
  image.fill(0);
  for (let k = 0; k < count; k++) {
    const a = first[k];
    const b = second[k];
    const j = column[k];
    const change = direction[a] + direction[b] + direction[j];
    const force = weights[k] * change;
    image[a] += force;
    image[b] += force;
    image[j] += force;
    energy += force * change;
  }
  return energy;
}

/** The negative gradient, and the inverse of the normal matrix's diagonal, which is 0 for a line that cannot move. */
function linearize(entries: Entries, weights: Float32Array): { residual: Float64Array; inverse: Float64Array } {
  const { first, second, column, count, logarithm, exponents, firstFree } = entries;
  const residual = new Float64Array(exponents.length);
  const inverse = new Float64Array(exponents.length);
  for (let k = 0; k < count; k++) {
    const force = weights[k] * (logarithm[k] + exponents[first[k]] + exponents[second[k]] + exponents[column[k]]);
    residual[first[k]] -= force;
    residual[second[k]] -= force;
    residual[column[k]] -= force;
    inverse[first[k]] += first[k] === second[k] ? 3 * weights[k] : weights[k];
    inverse[second[k]] += weights[k];
    inverse[column[k]] += weights[k];
  }
  for (let i = 0; i < inverse.length; i++) inverse[i] = i >= firstFree && inverse[i] > 0 ? 1 / inverse[i] : 0;
  return { residual, inverse };
}

/**
 * Minimises the weighted sum of the squared logarithms of the scaled entries, by conjugate gradients. The entries at
 * the minimum are the same however the problem was scaled before.
 */
export function fitExponents(entries: Entries, weights: Float32Array): void {
  const { exponents } = entries;
  const lines = exponents.length;
  const { residual, inverse } = linearize(entries, weights);
  const direction = new Float64Array(lines);
  const image = new Float64Array(lines);
  for (let step = 0, previous = Infinity; step < MOST_STEPS; step++) {
    let gain = 0;
    for (let i = 0; i < lines; i++) gain += inverse[i] * residual[i] * residual[i];
    if (gain < Math.max(LEAST_GAIN, LEAST_GAIN_PER_LINE * lines)) return;
    for (let i = 0; i < lines; i++) direction[i] = inverse[i] * residual[i] + (gain / previous) * direction[i];
    const length = gain / applyNormal(entries, weights, direction, image);
    for (let i = 0; i < lines; i++) {
      exponents[i] += length * direction[i];
      residual[i] -= length * image[i];
    }
    previous = gain;
  }
}
