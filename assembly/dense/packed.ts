// The product by packed panels. Each entry of C has the same arithmetic, however C is cut into parts of whole tiles.
import { at } from "../memory";
import { argument, isWorthSharing, realArgument, setArguments, setRealArguments, share, taskCount } from "../share";
import { BLOCK_PANELS, blockPanels, blockSize, PANEL_LENGTH, pack, roundUpToTile, singlePanel } from "./panel";
import { partialTile, tileRow } from "./tile";

/** A task packs its own block of B, which takes as long as sweeping five rows of A along it. */
const FEWEST_ROWS = 48;

/** As `multiply`, or with `lower` as `multiplyLower`. */
export function packed(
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
  const columnStep = blockSize(columns, 4 * BLOCK_PANELS);
  if (isWorthSharing((lower ? 1 : 2) * <f64>rows * columns * depth)) {
    const blocks = (columns + columnStep - 1) / columnStep;
    // Half of a triangle's parts are empty.
    const wanted = (lower ? 2 : 1) * taskCount();
    const bands = max(1, min(rows / FEWEST_ROWS, (wanted + blocks - 1) / blocks));
    setArguments(0, lower ? 1 : 0, rows, columns, depth);
    setArguments(4, a, aRowStride, aColumnStride, bands);
    setArguments(8, b, bRowStride, bColumnStride, columnStep);
    setArguments(12, c, cStride);
    setRealArguments(alpha, beta);
    share(blocks * bands, 1, multiplyPart);
    return;
  }
  for (let first = 0; first < columns; first += columnStep)
    multiplyBlock(
      lower ? -first : columns,
      rows,
      min(columnStep, columns - first),
      depth,
      alpha,
      a,
      aRowStride,
      aColumnStride,
      at(b, first * bColumnStride),
      bRowStride,
      bColumnStride,
      beta,
      at(c, first),
      cStride,
    );
}

/** One band of rows in one block of columns. The lowest band, which is the fullest of a triangle, comes first. */
function multiplyPart(task: i32): void {
  const rows = argument(1);
  const columns = argument(2);
  const bands = argument(7);
  const height = roundUpToTile((rows + bands - 1) / bands);
  const top = (bands - 1 - (task % bands)) * height;
  const first = (task / bands) * argument(11);
  multiplyBlock(
    argument(0) ? top - first : columns,
    min(height, rows - top),
    min(argument(11), columns - first),
    argument(3),
    realArgument(0),
    at(argument(4), top * argument(5)),
    argument(5),
    argument(6),
    at(argument(8), first * argument(10)),
    argument(9),
    argument(10),
    realArgument(1),
    at(argument(12), top * argument(13) + first),
    argument(13),
  );
}

/** Packs B, and sweeps each panel of A along it. Row i of C ends at its column i + `diagonal`, a multiple of 4 unless it is past all. */
function multiplyBlock(
  diagonal: i32,
  rows: i32,
  width: i32,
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
  if (rows <= max(0, -diagonal)) return;
  const depthStep = blockSize(depth, PANEL_LENGTH);
  for (let k = 0; k < depth; k += depthStep) {
    const length = min(depthStep, depth - k);
    for (let j = 0; j < min(width, diagonal + rows); j += 4) {
      const source = at(b, k * bRowStride + j * bColumnStride);
      pack(min(4, width - j), length, source, bColumnStride, bRowStride, at(blockPanels, j * length));
    }
    for (let i = max(0, -diagonal); i < rows; i += 4) {
      const lines = min(4, rows - i);
      pack(lines, length, at(a, i * aRowStride + k * aColumnStride), aRowStride, aColumnStride, singlePanel);
      sweep(lines, width, diagonal + i, length, alpha, k === 0 ? beta : 1, at(c, i * cStride), cStride);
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
