import { addTo, dot } from "../vectors.js";

/** A move, the change of the gradient over it, and their product. */
export interface Secant {
  move: Float64Array;
  change: Float64Array;
  curvature: number;
}

/**
 * The inverse BFGS matrix of those secants, oldest first, times `vector`, by Nocedal's two-loop recursion. `first` gives
 * the first matrix times `rest`, which is `vector` less each secant's change times its share.
 */
export function applyInverse(
  secants: Secant[],
  vector: Float64Array,
  first: (rest: Float64Array, shares: number[]) => Float64Array,
): Float64Array {
  const rest = vector.slice();
  const shares = secants.map(() => 0);
  for (let i = secants.length - 1; i >= 0; i--) {
    shares[i] = dot(secants[i].move, rest) / secants[i].curvature;
    addTo(rest, -shares[i], secants[i].change);
  }
  const result = first(rest, shares);
  for (const [i, { move, change, curvature }] of secants.entries())
    addTo(result, shares[i] - dot(change, result) / curvature, move);
  return result;
}
