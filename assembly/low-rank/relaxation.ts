// Successive over-relaxation for C·(V Vᵀ), on frames of one vector.
import { at, atInt, get, getInt, set } from "../memory";
import {
  argument,
  isWorthSharing,
  ownCopy,
  pieceOf,
  realArgument,
  setArguments,
  setRealArguments,
  share,
  withCopies,
} from "../share";
import { listedRow, rowCombine, rowDot } from "./rows";
import { rowTimes } from "./times";

/** Frames go through each phase in batches, so that one's loads and square roots overlap the next one's. */
const BATCH = 16;
/** What a frame spends on each column, in flops of dense arithmetic. */
const FLOPS_PER_FRAME: f64 = 80;

/** Two weights for each frame of a batch, and its slope: a frame has at most two rows. */
function batchLength(width: i32): i32 {
  return 2 * BATCH * (1 + width);
}

/** The doubles of scratch that `relaxFrames` needs. */
export function relaxFramesScratch(width: i32): i32 {
  return <i32>withCopies(batchLength(width));
}

/**
 * Moves each vector to the best place for it, and on past that by the share `momentum` of the way. C must not couple any two
 * of the frames, and be negative semidefinite within each. The scratch must be finite. Writes to `gains` half of each frame's squared
 * gradient over its curvature.
 */
export function relaxFrames(
  count: i32,
  first: usize,
  rows: usize,
  start: usize,
  columns: usize,
  values: usize,
  momentum: f64,
  width: i32,
  v: usize,
  gains: usize,
  scratch: usize,
): void {
  if (isWorthSharing(FLOPS_PER_FRAME * count * width)) {
    const piece = pieceOf(count, BATCH);
    setArguments(0, count, first, rows, piece);
    setArguments(4, start, columns, values, width);
    setArguments(8, v, gains, scratch);
    setRealArguments(momentum);
    share(count, piece, relaxSomeFrames);
    return;
  }
  const slopes = at(scratch, 2 * BATCH);
  for (let from = 0; from < count; from += BATCH) {
    const frames = min(BATCH, count - from);
    const own = atInt(first, from);
    const top = getInt(own, 0);
    for (let k = top, end = getInt(own, frames); k < end; k++) {
      const i = getInt(rows, k);
      rowTimes(getInt(start, i), getInt(start, i + 1), columns, values, width, v, 0, at(slopes, (k - top) * width));
    }
    weighBatch(frames, own, rows, momentum, width, v, slopes, scratch, at(gains, from));
    moveBatch(frames, own, rows, width, v, slopes, scratch);
  }
}

function relaxSomeFrames(task: i32): void {
  const from = task * argument(3);
  relaxFrames(
    min(argument(3), argument(0) - from),
    atInt(argument(1), from),
    argument(2),
    argument(4),
    argument(5),
    argument(6),
    realArgument(0),
    argument(7),
    argument(8),
    at(argument(9), from),
    ownCopy(argument(10), batchLength(argument(7))),
  );
}

/** Finds the weights of its slope and of itself in each new vector. */
function weighBatch(
  count: i32,
  first: usize,
  rows: usize,
  momentum: f64,
  width: i32,
  v: usize,
  slope: usize,
  weights: usize,
  gains: usize,
): void {
  for (let f = 0; f < count; f++) {
    let squares: f64 = 0;
    let along: f64 = 0;
    for (let k = getInt(first, f), end = getInt(first, f + 1); k < end; k++, slope = at(slope, width)) {
      squares += inline.always(rowDot(width, slope, slope));
      along -= inline.always(rowDot(width, slope, listedRow(v, width, rows, k)));
    }
    set(weights, 2 * f, squares);
    set(weights, 2 * f + 1, along);
  }
  for (let f = 0; f < count; f++) {
    // The best place is b = −slope / size. The vector's part across b is reversed, and shrunk by the momentum.
    const size = sqrt(get(weights, 2 * f));
    const along = get(weights, 2 * f + 1);
    const reach = size + momentum * max(along, 0);
    const scale = 1 / (size * sqrt(reach * (reach - 2 * momentum * along) + momentum * momentum * size * size));
    const isHeld = scale < f64.POSITIVE_INFINITY;
    set(weights, 2 * f, isHeld ? -reach * scale : 0);
    set(weights, 2 * f + 1, isHeld ? -momentum * size * size * scale : 1);
    set(gains, f, size - along);
  }
}

function moveBatch(count: i32, first: usize, rows: usize, width: i32, v: usize, slope: usize, weights: usize): void {
  for (let f = 0; f < count; f++)
    for (let k = getInt(first, f), end = getInt(first, f + 1); k < end; k++, slope = at(slope, width))
      inline.always(
        rowCombine(width, get(weights, 2 * f), slope, get(weights, 2 * f + 1), listedRow(v, width, rows, k)),
      );
}
