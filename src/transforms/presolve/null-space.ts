// Proposes combinations of columns that vanish, from a short random sketch of each column. They need checking.
import type { Columns } from "./columns.js";

/** Σ weights[i] · column core[i] ≈ 0, where the weight of `variable` is 1. */
export interface Dependency {
  variable: number;
  weights: Float64Array;
}

/** With this many coordinates per column, independent columns almost always stay independent in the sketch. */
const OVERSAMPLING = 4;
/** A unit vector that projection shrinks below this is worth checking. */
const DEPENDENT = 1e-9;
/** A weight below this, on unit vectors, is the rounding error of a zero. */
const NEGLIGIBLE = 1e-12;

/** The multiplications that `findDependencies` spends on a core of this size, apart from one pass over its entries. */
export function searchCost(coreSize: number): number {
  return (OVERSAMPLING + 1) * coreSize ** 3;
}

function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** For each position, a pseudo-random factor over its typical size, so that no position drowns the others. */
function positionFactors({ positions, start, position, value }: Columns, core: number[]): Float64Array {
  const sizes = new Float64Array(positions);
  for (const j of core) {
    let largest = 0;
    for (let k = start[j]; k < start[j + 1]; k++) largest = Math.max(largest, Math.abs(value[k]));
    for (let k = start[j]; k < start[j + 1]; k++) sizes[position[k]] += Math.abs(value[k]) / largest;
  }
  return sizes.map((size, at) => {
    const uniform = Math.imul(Math.imul(at + 1, 0x9e3779b1) >>> 7, Math.imul(at, 0x85ebca6b) | 1) / 2 ** 31;
    return (uniform + (uniform < 0 ? -1 : 1)) / size;
  });
}

/** Gram–Schmidt on the sketches. Each vector carries, after its sketch, its weights on the unit columns. */
export function findDependencies(columns: Columns, core: number[]): Dependency[] {
  const { start, position, value } = columns;
  const length = OVERSAMPLING * core.length;
  const factors = positionFactors(columns, core);
  const norms = new Float64Array(core.length);
  const basis: Float64Array[] = [];
  const dependencies: Dependency[] = [];
  core.forEach((variable, i) => {
    const vector = new Float64Array(length + core.length);
    for (let k = start[variable]; k < start[variable + 1]; k++) {
      vector[position[k] % length] += factors[position[k]] * value[k];
    }
    norms[i] = Math.sqrt(dot(vector, vector, length));
    for (let at = 0; at < length; at++) vector[at] /= norms[i];
    vector[length + i] = 1;
    for (const unit of basis) {
      const share = dot(unit, vector, length);
      for (let at = 0; at < length + i; at++) vector[at] -= share * unit[at];
    }
    const remainder = Math.sqrt(dot(vector, vector, length));
    if (remainder > DEPENDENT) {
      for (let at = 0; at <= length + i; at++) vector[at] /= remainder;
      basis.push(vector);
    } else if (remainder <= DEPENDENT) {
      const unitWeights = vector.subarray(length);
      const weights = unitWeights.map((w, other) => (Math.abs(w) > NEGLIGIBLE ? w * (norms[i] / norms[other]) : 0));
      dependencies.push({ variable, weights });
    }
  });
  return dependencies;
}
