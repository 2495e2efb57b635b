import { bytes, multiplyAdd, sumLanes } from "../memory";

export function dot(count: i32, x: usize, y: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  if (count >= 8) {
    let third = first;
    let fourth = first;
    for (const end = x + bytes(count & ~7); x < end; x += 64, y += 64) {
      first = multiplyAdd(v128.load(x), v128.load(y), first);
      second = multiplyAdd(v128.load(x, 16), v128.load(y, 16), second);
      third = multiplyAdd(v128.load(x, 32), v128.load(y, 32), third);
      fourth = multiplyAdd(v128.load(x, 48), v128.load(y, 48), fourth);
    }
    first = f64x2.add(first, third);
    second = f64x2.add(second, fourth);
  }
  for (const end = x + bytes(count & 6); x < end; x += 16, y += 16) {
    first = multiplyAdd(v128.load(x), v128.load(y), first);
  }
  const sum = sumLanes(f64x2.add(first, second));
  return count & 1 ? sum + load<f64>(x) * load<f64>(y) : sum;
}

/** y += alpha x. */
export function axpy(count: i32, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  for (const end = x + bytes(count & ~3); x < end; x += 32, y += 32) {
    v128.store(y, multiplyAdd(factor, v128.load(x), v128.load(y)));
    v128.store(y, multiplyAdd(factor, v128.load(x, 16), v128.load(y, 16)), 16);
  }
  if (count & 2) {
    v128.store(y, multiplyAdd(factor, v128.load(x), v128.load(y)));
    x += 16;
    y += 16;
  }
  if (count & 1) store<f64>(y, load<f64>(y) + alpha * load<f64>(x));
}

/** y = alpha x, where y may be x. */
export function scaleInto(count: i32, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  for (const end = x + bytes(count & ~1); x < end; x += 16, y += 16) v128.store(y, f64x2.mul(factor, v128.load(x)));
  if (count & 1) store<f64>(y, alpha * load<f64>(x));
}

/** `memory.fill` calls out of the module, which costs more than a loop over this many doubles. */
const LONGEST_LOOP = 64;

export function clear(count: i32, x: usize): void {
  if (count > LONGEST_LOOP) {
    memory.fill(x, 0, bytes(count));
    return;
  }
  for (const end = x + bytes(count & ~1); x < end; x += 16) v128.store(x, f64x2.splat(0));
  if (count & 1) store<f64>(x, 0);
}

/** y = x, for arrays that do not overlap. */
export function copy(count: i32, x: usize, y: usize): void {
  if (count > LONGEST_LOOP) memory.copy(y, x, bytes(count));
  else scaleInto(count, 1, x, y);
}
