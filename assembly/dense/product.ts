import { at } from "../memory";
import { BLOCK_PANELS, blockPanels, blockSize, PANEL_LENGTH, pack, singlePanel } from "./panel";
import { partialTile, tileRow } from "./tile";
import { byDots, byRows, direct } from "./unpacked";

/** With no more entries of C than this, packing and padding to whole tiles cost more than they save. */
const MOST_DIRECT_ENTRIES = 49;
/** Nor does packing repay itself for this few rows or columns. */
const THIN = 2;
/** From this length, the vector kernels repay their calls. */
const SHORTEST_VECTOR = 16;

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
  const isThin = min(rows, columns) <= THIN && depth >= SHORTEST_VECTOR;
  if (isThin && aColumnStride === 1 && bRowStride === 1) {
    byDots(rows, columns, depth, alpha, a, aRowStride, b, bColumnStride, beta, c, cStride);
  } else if (isThin && bColumnStride === 1 && columns >= SHORTEST_VECTOR) {
    for (let i = 0; i < rows; i++)
      byRows(columns, depth, alpha, at(a, i * aRowStride), aColumnStride, b, bRowStride, beta, at(c, i * cStride));
  } else if (isDirect(rows, columns, depth)) {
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
  return depth === 0 || min(rows, columns) <= THIN || <i64>rows * columns <= MOST_DIRECT_ENTRIES;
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
  tileRow(whole >> 2, depth, alpha, singlePanel, blockPanels, beta, c, stride);
  for (let j = whole; j < width && j <= diagonal; j += 4) {
    const b = at(blockPanels, j * depth);
    partialTile(lines, min(4, width - j), j === diagonal, depth, alpha, singlePanel, b, beta, at(c, j), stride);
  }
}
