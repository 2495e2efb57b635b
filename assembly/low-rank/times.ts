// A sparse matrix in compressed rows, times a tall row-major matrix whose width is 1 or a multiple of 4.
import { at, atInt, bytes, get, getInt, multiplyAdd, set } from "../memory";
import { argument, isWorthSharing, pieceOf, realArgument, setArguments, setRealArguments, share } from "../share";

/** What a product spends on each entry for one column, in flops of dense arithmetic. */
const FLOPS_PER_ENTRY: f64 = 8;

/** Y = A X + beta Y. With beta = 0, Y must still be finite. */
export function sparseTimes(
  count: i32,
  start: usize,
  columns: usize,
  values: usize,
  width: i32,
  x: usize,
  beta: f64,
  y: usize,
): void {
  if (isWorthSharing(FLOPS_PER_ENTRY * (getInt(start, count) - getInt(start, 0)) * (width + 2))) {
    const piece = pieceOf(count, 8);
    setArguments(0, count, start, columns, values);
    setArguments(4, width, x, y, piece);
    setRealArguments(beta);
    share(count, piece, timesSomeRows);
    return;
  }
  for (let i = 0; i < count; i++) {
    const end = getInt(start, i + 1);
    if (width > 1) {
      rowTimes(getInt(start, i), end, columns, values, width, x, beta, at(y, i * width));
      continue;
    }
    let sum = beta * get(y, i);
    for (let k = getInt(start, i); k < end; k++) sum += get(values, k) * get(x, getInt(columns, k));
    set(y, i, sum);
  }
}

function timesSomeRows(task: i32): void {
  const first = task * argument(7);
  sparseTimes(
    min(argument(7), argument(0) - first),
    atInt(argument(1), first),
    argument(2),
    argument(3),
    argument(4),
    argument(5),
    realArgument(0),
    at(argument(6), first * argument(4)),
  );
}

/** The same for one row, whose entries are `first` to `end` − 1. */
export function rowTimes(
  first: i32,
  end: i32,
  columns: usize,
  values: usize,
  width: i32,
  x: usize,
  beta: f64,
  y: usize,
): void {
  const stride = bytes(width);
  const kept = f64x2.splat(beta);
  for (const last = x + bytes(width & ~7); x < last; x += 64, y += 64) {
    let a = f64x2.mul(kept, v128.load(y));
    let b = f64x2.mul(kept, v128.load(y, 16));
    let c = f64x2.mul(kept, v128.load(y, 32));
    let d = f64x2.mul(kept, v128.load(y, 48));
    for (let k = first; k < end; k++) {
      const row = x + <usize>getInt(columns, k) * stride;
      const weight = v128.load64_splat(at(values, k));
      a = multiplyAdd(weight, v128.load(row), a);
      b = multiplyAdd(weight, v128.load(row, 16), b);
      c = multiplyAdd(weight, v128.load(row, 32), c);
      d = multiplyAdd(weight, v128.load(row, 48), d);
    }
    v128.store(y, a);
    v128.store(y, b, 16);
    v128.store(y, c, 32);
    v128.store(y, d, 48);
  }
  if (!(width & 4)) return;
  let a = f64x2.mul(kept, v128.load(y));
  let b = f64x2.mul(kept, v128.load(y, 16));
  for (let k = first; k < end; k++) {
    const row = x + <usize>getInt(columns, k) * stride;
    const weight = v128.load64_splat(at(values, k));
    a = multiplyAdd(weight, v128.load(row), a);
    b = multiplyAdd(weight, v128.load(row, 16), b);
  }
  v128.store(y, a);
  v128.store(y, b, 16);
}
