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

/** out = Aᵀ for a square A. `out` may be A. */
export function transpose(size: i32, a: usize, out: usize): void {
  for (let first = 0; first < size; first += STRIP)
    for (let j = 0, end = min(size, first + STRIP); j < end; j++)
      for (let i = max(first, j); i < end; i++) {
        const lower = get(a, i * size + j);
        set(out, i * size + j, get(a, j * size + i));
        set(out, j * size + i, lower);
      }
}
