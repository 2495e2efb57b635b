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

export function transposeInPlace(size: i32, a: usize): void {
  for (let i = 1; i < size; i++) {
    for (let lower = at(a, i * size), upper = at(a, i); upper < lower; lower += 8, upper = at(upper, size)) {
      const entry = load<f64>(lower);
      store<f64>(lower, load<f64>(upper));
      store<f64>(upper, entry);
    }
  }
}
