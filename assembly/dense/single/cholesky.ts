// Cholesky's factorisation in single precision, left-looking, by blocks of columns. A vector holds four floats, so it runs at
// twice the rate of the one in double precision.
import { argument, isWorthSharing, setArguments, share } from "../../share";
import { columnOf, multiplyAddSingles, panelCount, roundPanel, withoutNegligible } from "./panels";

/** The panels in a block of columns, and the depth of one product. Its operands, of 8 KiB each, stay in the first-level cache. */
const BLOCK = 32;
/** The panels of a task. They share each square of the block's own rows, while that is in the second-level cache. */
const BAND = 8;

function subtractFrom(c: usize, top: v128, bottom: v128): void {
  v128.store(c, f32x4.sub(v128.load(c), top));
  v128.store(c, f32x4.sub(v128.load(c, 16), bottom), 16);
}

/** C −= A Bᵀ for the 8 × 8 tile C, and `depth` columns of the panels A and B. */
function updateTile(depth: i32, panel: usize, other: usize, c: usize): void {
  if (depth === 0) return;
  const end = panel + 32 * <usize>depth;
  for (let half: usize = 0; half < 32; half += 16, c += 128) {
    let a = panel;
    let b = other + half;
    let top0 = f32x4.splat(0);
    let top1 = top0;
    let top2 = top0;
    let top3 = top0;
    let bottom0 = top0;
    let bottom1 = top0;
    let bottom2 = top0;
    let bottom3 = top0;
    do {
      const top = v128.load(a);
      const bottom = v128.load(a, 16);
      let entry = v128.load32_splat(b);
      top0 = multiplyAddSingles(entry, top, top0);
      bottom0 = multiplyAddSingles(entry, bottom, bottom0);
      entry = v128.load32_splat(b, 4);
      top1 = multiplyAddSingles(entry, top, top1);
      bottom1 = multiplyAddSingles(entry, bottom, bottom1);
      entry = v128.load32_splat(b, 8);
      top2 = multiplyAddSingles(entry, top, top2);
      bottom2 = multiplyAddSingles(entry, bottom, bottom2);
      entry = v128.load32_splat(b, 12);
      top3 = multiplyAddSingles(entry, top, top3);
      bottom3 = multiplyAddSingles(entry, bottom, bottom3);
      a += 32;
      b += 32;
    } while (a !== end);
    inline.always(subtractFrom(c, top0, bottom0));
    inline.always(subtractFrom(c + 32, top1, bottom1));
    inline.always(subtractFrom(c + 64, top2, bottom2));
    inline.always(subtractFrom(c + 96, top3, bottom3));
  }
}

/** Subtracts from the tile at (`row`, `column`) the product of the tiles from `first` to `end` − 1 in those two panels. */
function update(l: usize, row: i32, column: i32, first: i32, end: i32): void {
  const depth = 8 * (end - first);
  updateTile(depth, columnOf(l, row, 8 * first), columnOf(l, column, 8 * first), columnOf(l, row, 8 * column));
}

/** C = C L⁻ᵀ for a factored diagonal tile L; or where C is that tile, its factor. False at a pivot that is not positive. */
function finishTile(diagonal: usize, c: usize): bool {
  for (let j: usize = 0; j < 8; j++) {
    const column = c + 32 * j;
    for (let k: usize = 0; k < j; k++) {
      const entry = v128.load32_splat(diagonal + 32 * k + 4 * j);
      const earlier = c + 32 * k;
      inline.always(
        subtractFrom(column, f32x4.mul(entry, v128.load(earlier)), f32x4.mul(entry, v128.load(earlier, 16))),
      );
    }
    const pivot = load<f32>(diagonal + 36 * j);
    if (!(pivot > 0)) return false;
    const reciprocal = f32x4.splat(1 / (c === diagonal ? sqrt(pivot) : pivot));
    v128.store(column, withoutNegligible(f32x4.mul(reciprocal, v128.load(column))));
    v128.store(column, withoutNegligible(f32x4.mul(reciprocal, v128.load(column, 16))), 16);
    if (c === diagonal) memory.fill(column, 0, 4 * j);
  }
  return true;
}

/** Turns a panel's updated tiles from `first` to `end` − 1 into those of L. */
function finishPanel(l: usize, row: i32, first: i32, end: i32): bool {
  for (let column = first; column < end; column++) {
    update(l, row, column, first, column);
    if (!finishTile(columnOf(l, column, 8 * column), columnOf(l, row, 8 * column))) return false;
  }
  return true;
}

/** Loads one band of the block's columns, and applies all earlier blocks. A band below the block is also finished. */
function workOnBand(band: i32): void {
  const size = argument(0);
  const l = <usize>argument(2);
  const first = argument(3);
  const end = min(first + BLOCK, panelCount(size));
  const top = argument(4) + band * BAND;
  const bottom = min(top + BAND, argument(5));
  for (let row = top; row < bottom; row++) roundPanel(size, argument(1), l, row, 8 * first, 8 * min(end, row + 1));
  for (let k = 0; k < first; k += BLOCK)
    for (let row = top; row < bottom; row++)
      for (let column = first; column < min(end, row + 1); column++) update(l, row, column, k, k + BLOCK);
  if (top >= end) for (let row = top; row < bottom; row++) finishPanel(l, row, first, end);
}

/** For the panels from `top` to `bottom` − 1, in the block of columns that begins at the panel `first`. */
function workOnBands(size: i32, a: usize, l: usize, first: i32, top: i32, bottom: i32): void {
  setArguments(0, size, a, l, first);
  setArguments(4, top, bottom);
  if (isWorthSharing(512.0 * (bottom - top) * BLOCK * (first + BLOCK / 2))) share(bottom - top, BAND, workOnBand);
  else for (let band = 0; band * BAND < bottom - top; band++) workOnBand(band);
}

/**
 * Writes the block of columns from k on of an L with A ≈ L Lᵀ, which takes `singleLength` doubles, for an A whose diagonal is
 * about 1. Reads only the lower triangle of A, and changes none of it. Returns the next block's k, or −1 where A is not
 * positive definite in single precision.
 */
export function singleCholeskyBlock(size: i32, a: usize, l: usize, k: i32): i32 {
  const panels = panelCount(size);
  const first = k / 8;
  const end = min(first + BLOCK, panels);
  workOnBands(size, a, l, first, first, end);
  for (let row = first; row < end; row++) if (!finishPanel(l, row, first, row + 1)) return -1;
  workOnBands(size, a, l, first, end, panels);
  return 8 * end;
}
