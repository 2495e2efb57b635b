// Successive over-relaxation for C·(V Vᵀ), on frames of one vector.
import { at, atInt, get, getInt, set } from "../memory";
import { listedRow, rowCombine, rowDot } from "./rows";
import { rowTimes } from "./times";

/** Frames go through each phase in batches, so that one's loads and square roots overlap the next one's. */
const BATCH = 16;
const weights = memory.data(2 * 8 * BATCH, 16);

/** The doubles of scratch that `relaxFrames` needs, where no frame has more rows than `longest`. */
export function relaxFramesScratch(longest: i32, width: i32): i32 {
  return BATCH * longest * width;
}

/**
 * Moves each vector to the best place for it, and on past that by the share `momentum` of the way. C must not couple any two
 * of the frames, and be negative semidefinite within each. The scratch must be finite. Returns half the sum of the squared
 * gradients, each over its curvature.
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
  scratch: usize,
): f64 {
  let total: f64 = 0;
  for (let from = 0; from < count; from += BATCH) {
    const frames = min(BATCH, count - from);
    const own = atInt(first, from);
    const top = getInt(own, 0);
    for (let k = top, end = getInt(own, frames); k < end; k++) {
      const i = getInt(rows, k);
      rowTimes(getInt(start, i), getInt(start, i + 1), columns, values, width, v, 0, at(scratch, (k - top) * width));
    }
    total += weighBatch(frames, own, rows, momentum, width, v, scratch);
    moveBatch(frames, own, rows, width, v, scratch);
  }
  return total;
}

/** Finds the weights of its slope and of itself in each new vector. */
function weighBatch(count: i32, first: usize, rows: usize, momentum: f64, width: i32, v: usize, slope: usize): f64 {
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
  let total: f64 = 0;
  for (let f = 0; f < count; f++) {
    // The best place is b = −slope / size. The vector's part across b is reversed, and shrunk by the momentum.
    const size = sqrt(get(weights, 2 * f));
    const along = get(weights, 2 * f + 1);
    const reach = size + momentum * (along > 0 ? along : 0);
    const scale = 1 / (size * sqrt(reach * (reach - 2 * momentum * along) + momentum * momentum * size * size));
    const isHeld = scale < f64.POSITIVE_INFINITY;
    set(weights, 2 * f, isHeld ? -reach * scale : 0);
    set(weights, 2 * f + 1, isHeld ? -momentum * size * size * scale : 1);
    total += size - along;
  }
  return total;
}

function moveBatch(count: i32, first: usize, rows: usize, width: i32, v: usize, slope: usize): void {
  for (let f = 0; f < count; f++)
    for (let k = getInt(first, f), end = getInt(first, f + 1); k < end; k++, slope = at(slope, width))
      inline.always(
        rowCombine(width, get(weights, 2 * f), slope, get(weights, 2 * f + 1), listedRow(v, width, rows, k)),
      );
}
