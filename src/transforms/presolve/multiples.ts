// Finds the rows that are multiples of each other, by hashing.
import type { AffineRows } from "../../form/form.js";

/** Rescaling a number and dividing the factor out again costs a few roundings. */
const ROUNDING = 8 * Number.EPSILON;
/** Keeps the search linear even where many rows differ only beyond the hashed digits. */
const MOST_PROBES = 64;

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

export function isClose(a: number, b: number): boolean {
  return Math.abs(a - b) <= ROUNDING * Math.min(Math.abs(a), Math.abs(b));
}

/** Single precision hides the rounding of a rescaled row. */
function hashOf({ start, column, value }: AffineRows, row: number): number {
  let hash = 0;
  for (let k = start[row]; k < start[row + 1]; k++) {
    single[0] = value[k] / value[start[row]];
    hash = Math.imul(Math.imul(hash + column[k] + 1, 0x9e3779b1) ^ singleBits[0], 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return hash;
}

function areMultiples({ start, column, value }: AffineRows, a: number, b: number): boolean {
  const length = start[a + 1] - start[a];
  if (length !== start[b + 1] - start[b]) return false;
  const ratio = value[start[b]] / value[start[a]];
  for (let k = 0; k < length; k++) {
    if (column[start[a] + k] !== column[start[b] + k]) return false;
    if (!isClose(ratio * value[start[a] + k], value[start[b] + k])) return false;
  }
  return true;
}

/** Each group ascends, and has at least two rows. Offsets play no part, and empty rows are left out. */
export function groupMultiples(rows: AffineRows): number[][] {
  const mask = (4 << (31 - Math.clz32(rows.count + 1))) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const groups: (number[] | undefined)[] = new Array(rows.count);
  for (let row = 0; row < rows.count; row++) {
    if (rows.start[row] === rows.start[row + 1]) continue;
    const hash = hashOf(rows, row);
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const slot = (hash + probe) & mask;
      const first = table[slot];
      if (first < 0) table[slot] = row;
      else if (areMultiples(rows, first, row)) {
        groups[first] ??= [first];
        groups[first].push(row);
      } else continue;
      break;
    }
  }
  return groups.filter((group) => group !== undefined);
}
