// The local geometry by which a ray and a Farkas certificate are polished. Operators are given as MᵀM, by a 3 × 3 matrix
// M for each cone.
import type { ConeBatch } from "../../form/cones.js";
import { dot, norm, scaled } from "../../vectors.js";
import { boundOf, holdsWithin } from "./geometry.js";

const AXES = [Float64Array.of(1, 0, 0), Float64Array.of(0, 1, 0), Float64Array.of(0, 0, 1)];

/** The unit normals of the boundary near a point. Each is orthogonal to the others, and to the point where that is on it. */
function activeNormals(exponent: number, point: Float64Array, threshold: number): Float64Array[] {
  if (holdsWithin(exponent, point, [1, 1, 1], -threshold)) return [];
  const [a, b, z] = point;
  if (a > threshold && b > threshold) {
    const bound = boundOf(exponent, a, b);
    const normal =
      exponent === 0
        ? Float64Array.of(b / a, bound / b - 1, -1)
        : Float64Array.of((exponent * bound) / a, ((1 - exponent) * bound) / b, -Math.sign(z));
    return [scaled(1 / norm(normal), normal)];
  }
  const isActive = [a <= threshold, b <= threshold || exponent === 0, exponent > 0 || z > -threshold];
  return AXES.filter((_, k) => isActive[k]);
}

/** M with the active normals as its rows, and each point's projection on them. */
export function activeProjection(
  { count, parameters: exponents }: ConeBatch,
  points: Float64Array,
  threshold: number,
): { matrices: Float64Array; active: Float64Array } {
  const matrices = new Float64Array(9 * count);
  const active = new Float64Array(3 * count);
  for (let c = 0; c < count; c++) {
    const point = points.subarray(3 * c, 3 * c + 3);
    for (const [k, normal] of activeNormals(exponents[c], point, threshold).entries()) {
      matrices.set(normal, 9 * c + 3 * k);
      for (let i = 0; i < 3; i++) active[3 * c + i] += dot(normal, point) * normal[i];
    }
  }
  return { matrices, active };
}

/** Coordinates of the dual cone that may each be multiplied by any positive number. */
interface Chart {
  /** The derivative of the point along the logarithm of each. */
  tangents: number[][];
  at(factors: number[]): number[];
}

/** The coordinates are u, −w, and the margin of v over its bound. */
function exponentialChart([u, v, w]: Float64Array): Chart {
  const least = (first: number, last: number): number => (last < 0 ? last * Math.log((Math.E * first) / -last) : 0);
  const margin = Math.max(0, v - least(u, w));
  return {
    tangents: [
      [u, w, 0],
      [0, least(u, w) - w, w],
      [0, margin, 0],
    ],
    at: ([first, last, rest]) => [first * u, least(first * u, last * w) + rest * margin, last * w],
  };
}

/** The coordinates are u, v, and the ratio of the distances of w from its two bounds. */
function powerChart(exponent: number, [u, v, w]: Float64Array): Chart {
  const most = (first: number, second: number): number => boundOf(exponent, first / exponent, second / (1 - exponent));
  const share = Math.max(-1, Math.min(1, w / most(u, v) || 0));
  return {
    tangents: [
      [u, 0, exponent * w],
      [0, v, (1 - exponent) * w],
      [0, 0, (most(u, v) * (1 - share * share)) / 2],
    ],
    at([first, second, ratio]): number[] {
      const above = ratio * (1 + share);
      return [first * u, second * v, (most(first * u, second * v) * (above - 1 + share)) / (above + 1 - share)];
    },
  };
}

/**
 * Each coordinate of Y is multiplied by (1 + τ/2)², where τ is the change along its tangent times ‖Y‖. So a small
 * coordinate weighs in proportion to its size, as a small eigenvalue does.
 */
export function stretchOf(
  { parameters: exponents }: ConeBatch,
  multipliers: Float64Array,
): { matrices: Float64Array; stretched(change: Float64Array): Float64Array } {
  const charts = Array.from(exponents, (exponent, c) => {
    const y = multipliers.subarray(3 * c, 3 * c + 3);
    return exponent === 0 ? exponentialChart(y) : powerChart(exponent, y);
  });
  const sizes = exponents.map((_, c) => norm(multipliers.subarray(3 * c, 3 * c + 3)));
  const gain = (tangent: number[], c: number): number => sizes[c] / (Math.hypot(...tangent) || 1);
  const rowOf = (tangent: number[], c: number): number[] => tangent.map((entry) => entry * Math.sqrt(gain(tangent, c)));
  return {
    matrices: Float64Array.from(charts.flatMap(({ tangents }, c) => tangents.flatMap((tangent) => rowOf(tangent, c)))),
    stretched(change): Float64Array {
      const factor = (tangent: number[], c: number): number =>
        (1 + (gain(tangent, c) * dot(Float64Array.from(tangent), change.subarray(3 * c))) / 2) ** 2;
      return Float64Array.from(charts.flatMap(({ tangents, at }, c) => at(tangents.map((own) => factor(own, c)))));
    },
  };
}
