import { at, bytes, get, set } from "../memory";
import { interleave } from "./panel";

/** Columns taken at a time: few enough that the rows they are written to stay in the cache. */
const STRIP = 16;

/** Copies the lower triangle to the upper. */
export function mirrorLower(size: i32, a: usize): void {
  mirrorStrided(size, a, size);
}

export function mirrorStrided(size: i32, a: usize, stride: i32): void {
  const even = size & ~1;
  const next = bytes(stride);
  for (let first = 0; first < even; first += STRIP) {
    for (let i = first; i < even; i += 2) {
      let source = at(a, i * stride + first);
      let target = at(a, first * stride + i);
      for (const end = at(source, min(STRIP, i - first)); source < end; source += 16, target += 2 * next) {
        interleave(v128.load(source), v128.load(source + next), target, target + next);
      }
    }
  }
  for (let i = 0; i < even; i += 2) set(a, i * stride + i + 1, get(a, (i + 1) * stride + i));
  if (size & 1) for (let j = 0; j < even; j++) set(a, j * stride + even, get(a, even * stride + j));
}

/** B = Aᵀ for an A of `rows` × `columns` that does not overlap B. */
export function transpose(rows: i32, columns: i32, a: usize, aStride: i32, b: usize, bStride: i32): void {
  for (let first = 0; first < columns; first += STRIP) {
    const end = min(columns, first + STRIP);
    for (let i = 0; i < rows; i++) {
      for (let j = first; j < end; j++) set(b, j * bStride + i, get(a, i * aStride + j));
    }
  }
}
