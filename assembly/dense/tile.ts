// The micro-kernel. A 4×4 tile is the largest whose sums and operands fit in the 16 vector registers of x86-64.
import { at, bytes, get, multiplyAdd, set } from "../memory";
import { along } from "./panel";

export const SPARE_TILE_BYTES = 128;
let spareTile: usize = memory.data(SPARE_TILE_BYTES, 64);

export function moveSpareTile(buffer: usize): void {
  spareTile = buffer;
}

function storeRow(c: usize, left: v128, right: v128, alpha: v128): void {
  v128.store(c, f64x2.mul(alpha, left));
  v128.store(c, f64x2.mul(alpha, right), 16);
}

function updateRow(c: usize, left: v128, right: v128, alpha: v128, beta: v128): void {
  v128.store(c, multiplyAdd(alpha, left, f64x2.mul(beta, v128.load(c))));
  v128.store(c, multiplyAdd(alpha, right, f64x2.mul(beta, v128.load(c, 16))), 16);
}

/** C = alpha A Bᵀ + beta C for the panels A and B and a 4×4 C, which is not read if beta is 0. */
export function tile(depth: i32, alpha: f64, a: usize, b: usize, beta: f64, c: usize, stride: i32): void {
  tileRow(1, depth, alpha, a, b, beta, c, stride);
}

/** `tile` for `count` tiles side by side, with as many panels of B one after another. */
export function tileRow(
  count: i32,
  depth: i32,
  alpha: f64,
  panel: usize,
  b: usize,
  beta: f64,
  c: usize,
  stride: i32,
): void {
  const end = along(panel, depth);
  const next = bytes(stride);
  for (; count > 0; count--, c += 32) {
    let a = panel;
    let left0 = f64x2.splat(0);
    let left1 = left0;
    let left2 = left0;
    let left3 = left0;
    let right0 = left0;
    let right1 = left0;
    let right2 = left0;
    let right3 = left0;
    // V8 unrolls this loop and hoists its addressing only if it is nested and tests at its end: a tenth of the rate.
    if (a !== end) {
      do {
        const left = v128.load(b);
        const right = v128.load(b, 16);
        let entry = v128.load64_splat(a);
        left0 = multiplyAdd(entry, left, left0);
        right0 = multiplyAdd(entry, right, right0);
        entry = v128.load64_splat(a, 8);
        left1 = multiplyAdd(entry, left, left1);
        right1 = multiplyAdd(entry, right, right1);
        entry = v128.load64_splat(a, 16);
        left2 = multiplyAdd(entry, left, left2);
        right2 = multiplyAdd(entry, right, right2);
        entry = v128.load64_splat(a, 24);
        left3 = multiplyAdd(entry, left, left3);
        right3 = multiplyAdd(entry, right, right3);
        a += 32;
        b += 32;
      } while (a !== end);
    }
    const alphas = f64x2.splat(alpha);
    if (beta === 0) {
      inline.always(storeRow(c, left0, right0, alphas));
      inline.always(storeRow(c + next, left1, right1, alphas));
      inline.always(storeRow(c + 2 * next, left2, right2, alphas));
      inline.always(storeRow(c + 3 * next, left3, right3, alphas));
      continue;
    }
    const betas = f64x2.splat(beta);
    inline.always(updateRow(c, left0, right0, alphas, betas));
    inline.always(updateRow(c + next, left1, right1, alphas, betas));
    inline.always(updateRow(c + 2 * next, left2, right2, alphas, betas));
    inline.always(updateRow(c + 3 * next, left3, right3, alphas, betas));
  }
}

/** `tile` on the first `rows` rows and `columns` columns of C, and with `lower` on its lower triangle only. */
export function partialTile(
  rows: i32,
  columns: i32,
  lower: bool,
  depth: i32,
  alpha: f64,
  a: usize,
  b: usize,
  beta: f64,
  c: usize,
  stride: i32,
): void {
  tile(depth, alpha, a, b, 0, spareTile, 4);
  for (let i = 0; i < rows; i++, c = at(c, stride)) {
    const width = lower ? i + 1 : columns;
    for (let j = 0; j < width; j++) {
      const product = get(spareTile, 4 * i + j);
      set(c, j, beta === 0 ? product : product + beta * get(c, j));
    }
  }
}

/** Adds A Bᵀ to the 4×4 C `times` times: the peak rate, by which the other kernels are measured. */
export function repeatTile(times: i32, depth: i32, a: usize, b: usize, c: usize): void {
  for (let i = 0; i < times; i++) tile(depth, 1, a, b, 1, c, 4);
}
