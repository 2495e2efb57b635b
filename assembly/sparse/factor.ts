// Right-looking: each supernode is factored, and then subtracted from the supernodes that own its rows.
import { cholesky, choleskyDropping } from "../dense/cholesky";
import { multiply, multiplyLower } from "../dense/product";
import { solveRowsLower } from "../dense/triangular";
import { clear, scaleInto } from "../dense/vector";
import { add, at, atInt, get, getInt } from "../memory";
import {
  blockOf,
  buffer,
  entryPlaces,
  factor,
  firstOf,
  heightOf,
  isNegative,
  locate,
  located,
  open,
  order,
  owner,
  patternStart,
  rowsOf,
  size,
  storageLength,
  supernodes,
  widthOf,
} from "./structure";

/** From this many columns on, leaving out an update's upper triangle repays a second product. */
const NARROWEST_SPLIT = 24;
/** What rounding leaves of the pivot of a redundant constraint, where the matrix is scaled to entries of about 1. */
const REDUNDANT: f64 = 1e-15;

/** Of the updates that the present supernode makes. */
let sign: f64 = -1;

/** Factors the matrix with these `values`, in the order of the pattern. Returns −1, or the unknown whose pivot fails. */
export function sparseFactor(descriptor: usize, values: usize): i32 {
  open(descriptor);
  clear(storageLength(), factor);
  for (let k = 0, end = getInt(patternStart, size); k < end; k++) add(factor, getInt(entryPlaces, k), get(values, k));
  for (let node = 0; node < supernodes; node++) {
    const block = blockOf(factor, node);
    const width = widthOf(node);
    const height = heightOf(node);
    sign = isNegative(node) ? 1 : -1;
    if (sign > 0) {
      scaleInto(height * width, -1, block, block);
      choleskyDropping(width, block, width, REDUNDANT);
    } else {
      const failed = cholesky(width, block, width);
      if (failed >= 0) return getInt(order, firstOf(node) + failed);
    }
    solveRowsLower(height - width, width, block, width, at(block, width * width), width);
    for (let line = width; line < height; ) {
      line += updateAncestor(height - line, atInt(rowsOf(node), line), width, at(block, line * width));
    }
  }
  return -1;
}

/** Subtracts the last `count` rows of a supernode from the owner of the first. Returns how many that one owns. */
function updateAncestor(count: i32, rows: usize, depth: i32, source: usize): i32 {
  const target = getInt(owner, getInt(rows, 0));
  const columns = locate(count, rows, target);
  const block = blockOf(factor, target);
  const stride = widthOf(target);
  const corner = getInt(located, 0);
  if (getInt(located, count - 1) - corner === count - 1) {
    subtractProduct(count, columns, depth, source, 1, at(block, corner * stride + corner), stride);
    return columns;
  }
  // A single column is its own product, up to a factor for each row.
  if (depth > 1) subtractProduct(count, columns, depth, source, 0, buffer, columns);
  for (let i = 0; i < count; i++) {
    const line = at(block, getInt(located, i) * stride);
    const update = depth > 1 ? at(buffer, i * columns) : source;
    const scale = depth > 1 ? 1 : sign * get(source, i);
    for (let j = min(i, columns - 1); j >= 0; j--) add(line, getInt(located, j), scale * get(update, j));
  }
  return columns;
}

/** C = beta C + sign S Tᵀ, where T is the first `columns` rows of S. Above its diagonal, C is left undefined. */
function subtractProduct(count: i32, columns: i32, depth: i32, s: usize, beta: f64, c: usize, stride: i32): void {
  const top = columns >= NARROWEST_SPLIT ? columns : 0;
  if (top > 0) multiplyLower(top, depth, sign, s, depth, 1, s, 1, depth, beta, c, stride);
  if (top < count)
    multiply(
      count - top,
      columns,
      depth,
      sign,
      at(s, top * depth),
      depth,
      1,
      s,
      1,
      depth,
      beta,
      at(c, top * stride),
      stride,
    );
}

/** log det A, from its factor. */
export function sparseLogDeterminant(descriptor: usize): f64 {
  open(descriptor);
  let sum: f64 = 0;
  for (let node = 0; node < supernodes; node++) {
    for (let j = 0; j < widthOf(node); j++) sum += Math.log(get(blockOf(factor, node), j * (widthOf(node) + 1)));
  }
  return 2 * sum;
}
