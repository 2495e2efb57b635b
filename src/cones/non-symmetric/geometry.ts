// The geometry of the exponential and power cones in plain arithmetic, for work that is done once.
import type { ConeBatch } from "../../form/cones.js";
import { RowList } from "../../form/entries.js";
import type { AffineRows } from "../../form/form.js";
import { tabulate } from "../../vectors.js";

/** The solution of e = −∇F(e) for the exponential cone's barrier. */
const EXPONENTIAL_UNIT = [1.290927709856958, 0.8051020015847954, -0.8278383990656786];

/** For each cone, the point at which its barrier's gradient is minus the point. It is deep inside the cone and its dual. */
export function unitPoints({ count, parameters: exponents }: ConeBatch): Float64Array {
  return tabulate(3 * count, (i) => {
    const exponent = exponents[Math.floor(i / 3)];
    return exponent === 0 ? EXPONENTIAL_UNIT[i % 3] : [Math.sqrt(1 + exponent), Math.sqrt(2 - exponent), 0][i % 3];
  });
}

/** b log(a/b) or a^α b^(1−α), with their limits on the boundary. −Infinity where a or b is negative. */
export function boundOf(exponent: number, a: number, b: number): number {
  if (!(a >= 0 && b >= 0)) return -Infinity;
  if (exponent > 0) return a ** exponent * b ** (1 - exponent);
  return b === 0 ? 0 : b * Math.log(a / b);
}

/** The coordinates in which the dual cone is the cone itself. */
export function asPrimal(exponent: number, [u, v, w]: ArrayLike<number> & Iterable<number>): number[] {
  return exponent === 0 ? [Math.E * u, -w, -v] : [u / exponent, v / (1 - exponent), w];
}

/**
 * Whether a point is in the cone once each entry may move by `share` times its room. Where that is negative, the entry
 * must bear any such move.
 */
export function holdsWithin(exponent: number, point: ArrayLike<number>, room: ArrayLike<number>, share = 1): boolean {
  const a = point[0] + share * room[0];
  const b = point[1];
  const z = point[2];
  const ofB = share * room[1];
  const ofZ = share * room[2];
  if (exponent > 0) return Math.max(0, Math.abs(z) - ofZ) <= boundOf(exponent, a, b + ofB);
  if (ofB < 0) return z - ofZ <= Math.min(boundOf(0, a, b + ofB), boundOf(0, a, b - ofB));
  return z - ofZ <= boundOf(0, a, Math.min(b + ofB, Math.max(b - ofB, a / Math.E)));
}

/** A share beyond these is as good as none, or as good as infinite. */
const SHARES = { least: 1e-20, most: 1e20 };
/** A share is bisected to this ratio: it is only ever compared with a tolerance. */
const ACCURACY = 1.001;

/** The least share of `scales` by which the entries must move for every point to be in its cone, or in the dual. */
export function shareOutside(
  { count, parameters: exponents }: ConeBatch,
  points: Float64Array,
  scales: Float64Array,
  isDual = false,
): number {
  let worst = 0;
  for (let c = 0; c < count; c++) {
    const own = [points, scales].map((values) => values.subarray(3 * c, 3 * c + 3));
    const [point, room] = isDual ? [asPrimal(exponents[c], own[0]), asPrimal(exponents[c], own[1]).map(Math.abs)] : own;
    if (holdsWithin(exponents[c], point, room, worst)) continue;
    if (!holdsWithin(exponents[c], point, room, SHARES.most)) return Infinity;
    let low = Math.max(worst, SHARES.least);
    for (worst = SHARES.most; worst > ACCURACY * low; ) {
      const middle = Math.sqrt(low * worst);
      if (holdsWithin(exponents[c], point, room, middle)) worst = middle;
      else low = middle;
    }
  }
  return worst;
}

/** What a small motion of the dual cone can change each entry of a multiplier by, as a share of that motion. */
export function multiplierSizes({ count, parameters: exponents }: ConeBatch, multipliers: Float64Array): Float64Array {
  const sizes = multipliers.map(Math.abs);
  for (let c = 0, i = 0; c < count; c++, i += 3) {
    if (exponents[c] === 0) sizes[i + 1] = Math.max(sizes[i + 1], sizes[i + 2]);
    else sizes[i + 2] = Math.max(sizes[i + 2], boundOf(exponents[c], sizes[i], sizes[i + 1]));
  }
  return sizes;
}

const patterns = new WeakMap<ConeBatch, AffineRows>();

function makeTriangleRows({ count, rows: { start, column } }: ConeBatch): AffineRows {
  const list = new RowList();
  for (let i = 0; i < 3 * count; i += 3) {
    for (const [from, to] of [
      [i, i + 3],
      [i, i + 2],
      [i + 1, i + 2],
    ]) {
      const columns = column.slice(start[from], start[to]).sort();
      for (let k = 0; k < columns.length; k++) if (columns[k] !== columns[k - 1]) list.term(columns[k], 0);
      list.end(0);
    }
  }
  return list.finish();
}

/** Three rows for each cone, on the variables of (a, b, z), of (a, b) and of b. The same cones give the same object. */
export function triangleRows(cones: ConeBatch): AffineRows {
  const rows = patterns.get(cones) ?? makeTriangleRows(cones);
  patterns.set(cones, rows);
  return rows;
}
