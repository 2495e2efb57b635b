import { at, multiplyAdd, multiplySubtract } from "../memory";

/** (x, y) = (c x − s y, s x + c y). */
export function rotate(count: i32, cosine: f64, sine: f64, x: usize, y: usize): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (const end = at(x, count & ~1); x < end; x += 16, y += 16) {
    const first = v128.load(x);
    const second = v128.load(y);
    v128.store(x, multiplySubtract(s, second, f64x2.mul(c, first)));
    v128.store(y, multiplyAdd(s, first, f64x2.mul(c, second)));
  }
  if (count & 1) {
    const first = load<f64>(x);
    const second = load<f64>(y);
    store<f64>(x, cosine * first - sine * second);
    store<f64>(y, sine * first + cosine * second);
  }
}
