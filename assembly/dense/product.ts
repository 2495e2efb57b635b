import { at, bytes, multiplyAdd } from "../memory";
import { along, BLOCK_PANELS, blockPanels, blockSize, PANEL_LENGTH, pack, singlePanel } from "./panel";
import { partialTile, tile } from "./tile";

/** With no more entries of C than this, packing and padding to whole tiles cost more than they save. */
const MOST_DIRECT_ENTRIES = 49;

/** C = alpha A B + beta C, where C overlaps neither A nor B, and is not read if beta is 0. */
export function multiply(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRowStride: i32,
  aColumnStride: i32,
  b: usize,
  bRowStride: i32,
  bColumnStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  if (isDirect(rows, columns, depth)) {
    direct(
      false,
      rows,
      columns,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  } else {
    packed(
      false,
      rows,
      columns,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  }
}

/** `multiply` for a square C, of which only the lower triangle is read or written. */
export function multiplyLower(
  size: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRowStride: i32,
  aColumnStride: i32,
  b: usize,
  bRowStride: i32,
  bColumnStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  if (isDirect(size, size, depth)) {
    direct(
      true,
      size,
      size,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  } else {
    packed(
      true,
      size,
      size,
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      b,
      bRowStride,
      bColumnStride,
      beta,
      c,
      cStride,
    );
  }
}

function isDirect(rows: i32, columns: i32, depth: i32): bool {
  return depth === 0 || min(rows, columns) <= 2 || <i64>rows * columns <= MOST_DIRECT_ENTRIES;
}

/** Stores one or two entries of C. */
function finish(both: bool, alpha: f64, sum: v128, beta: f64, c: usize): void {
  const product = f64x2.mul(f64x2.splat(alpha), sum);
  if (both) v128.store(c, beta === 0 ? product : multiplyAdd(f64x2.splat(beta), v128.load(c), product));
  else store<f64>(c, f64x2.extract_lane(product, 0) + (beta === 0 ? 0 : beta * load<f64>(c)));
}

/** 2×2 tiles straight from the operands. An odd last row or column is computed twice and stored once. */
function direct(
  lower: bool,
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRowStride: i32,
  aColumnStride: i32,
  b: usize,
  bRowStride: i32,
  bColumnStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  for (let i = 0; i < rows; i += 2, a = at(a, 2 * aRowStride), c = at(c, 2 * cStride)) {
    const nextRow = bytes(i + 1 < rows ? aRowStride : 0);
    const width = lower ? i + 1 : columns;
    for (let j = 0; j < width; j += 2) {
      const nextColumn = bytes(j + 1 < columns ? bColumnStride : 0);
      let top = f64x2.splat(0);
      let bottom = top;
      let left = a;
      let right = at(b, j * bColumnStride);
      for (let k = depth; k > 0; k--, left = at(left, aColumnStride), right = at(right, bRowStride)) {
        const pair = v128.load64_lane(right + nextColumn, v128.load64_zero(right), 1);
        top = multiplyAdd(v128.load64_splat(left), pair, top);
        bottom = multiplyAdd(v128.load64_splat(left + nextRow), pair, bottom);
      }
      inline.always(finish(j + 1 < width, alpha, top, beta, at(c, j)));
      if (i + 1 < rows) inline.always(finish(j + 1 < columns, alpha, bottom, beta, at(c, cStride + j)));
    }
  }
}

/** Packs B a block at a time, and sweeps each panel of A along that block. */
function packed(
  lower: bool,
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRowStride: i32,
  aColumnStride: i32,
  b: usize,
  bRowStride: i32,
  bColumnStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  const depthStep = blockSize(depth, PANEL_LENGTH);
  const columnStep = blockSize(columns, 4 * BLOCK_PANELS);
  for (let first = 0; first < columns; first += columnStep) {
    const width = min(columnStep, columns - first);
    for (let k = 0; k < depth; k += depthStep) {
      const length = min(depthStep, depth - k);
      for (let j = 0; j < width; j += 4) {
        const source = at(b, k * bRowStride + (first + j) * bColumnStride);
        pack(min(4, width - j), length, source, bColumnStride, bRowStride, at(blockPanels, j * length));
      }
      for (let i = lower ? first : 0; i < rows; i += 4) {
        const lines = min(4, rows - i);
        const diagonal = lower ? i - first : width;
        pack(lines, length, at(a, i * aRowStride + k * aColumnStride), aRowStride, aColumnStride, singlePanel);
        sweep(lines, width, diagonal, length, alpha, k === 0 ? beta : 1, at(c, i * cStride + first), cStride);
      }
    }
  }
}

/** One row of tiles, which ends early with a triangular tile if `diagonal` is one of its columns. */
function sweep(lines: i32, width: i32, diagonal: i32, depth: i32, alpha: f64, beta: f64, c: usize, stride: i32): void {
  const whole = lines === 4 ? min(width & ~3, diagonal) : 0;
  let b = blockPanels;
  let j = 0;
  for (; j < whole; j += 4, b = along(b, depth)) tile(depth, alpha, singlePanel, b, beta, at(c, j), stride);
  for (; j < width && j <= diagonal; j += 4, b = along(b, depth)) {
    partialTile(lines, min(4, width - j), j === diagonal, depth, alpha, singlePanel, b, beta, at(c, j), stride);
  }
}
