// A panel is four lines (rows or columns) of a matrix, interleaved: element k of line i is at index 4k + i.
import { at, bytes, firstLanes, get, secondLanes, set } from "../memory";

/** The longest panel. Two of them, of 8 KiB each, stay in the first-level cache. */
export const PANEL_LENGTH = 256;
/** Panels in a block: 512 KiB at full length, for the second-level cache. */
export const BLOCK_PANELS = 64;

export const PANELS_BYTES = 32 * PANEL_LENGTH * (1 + BLOCK_PANELS);

// No kernel keeps anything in these buffers after it returns.
export let singlePanel: usize = memory.data(32 * PANEL_LENGTH, 64);
export let blockPanels: usize = memory.data(32 * PANEL_LENGTH * BLOCK_PANELS, 64);

export function movePanels(buffers: usize): void {
  singlePanel = buffers;
  blockPanels = buffers + 32 * PANEL_LENGTH;
}

/** The address of element `k` of a panel's first line. */
export function along(panel: usize, k: i32): usize {
  return panel + ((<usize>k) << 5);
}

export function roundUpToTile(count: i32): i32 {
  return (count + 3) & ~3;
}

/** The size of the blocks, all about equal and at most `largest`, in which to cut `total`. */
export function blockSize(total: i32, largest: i32): i32 {
  if (total <= largest) return total;
  const blocks = (total + largest - 1) / largest;
  return roundUpToTile((total + blocks - 1) / blocks);
}

/** Packs 1 to 4 lines. The missing ones repeat the last, so that they are as harmless to compute with as it is. */
export function pack(lines: i32, length: i32, source: usize, lineStride: i32, step: i32, panel: usize): void {
  const end = along(panel, length);
  const advance = bytes(step);
  if (lineStride === 1 && lines === 4) {
    for (; panel < end; panel += 32, source += advance) {
      v128.store(panel, v128.load(source));
      v128.store(panel, v128.load(source, 16), 16);
    }
    return;
  }
  const second = bytes(lines > 1 ? lineStride : 0);
  const third = second + bytes(lines > 2 ? lineStride : 0);
  const fourth = third + bytes(lines > 3 ? lineStride : 0);
  if (step === 1) {
    for (; panel + 32 < end; panel += 64, source += 16) {
      interleave(v128.load(source), v128.load(source + second), panel, panel + 32);
      interleave(v128.load(source + third), v128.load(source + fourth), panel + 16, panel + 48);
    }
  }
  for (; panel < end; panel += 32, source += advance) {
    store<f64>(panel, load<f64>(source));
    store<f64>(panel, load<f64>(source + second), 8);
    store<f64>(panel, load<f64>(source + third), 16);
    store<f64>(panel, load<f64>(source + fourth), 24);
  }
}

/** Stores the transpose of the 2×2 matrix with rows `a` and `b`. */
export function interleave(a: v128, b: v128, first: usize, second: usize): void {
  v128.store(first, firstLanes(a, b));
  v128.store(second, secondLanes(a, b));
}

/** Writes the first `lines` lines of a panel as rows. */
export function unpack(lines: i32, length: i32, panel: usize, rows: usize, stride: i32): void {
  let done = 0;
  if (lines === 4) {
    const next = bytes(stride);
    for (; done + 1 < length; done += 2) {
      const source = along(panel, done);
      const target = at(rows, done);
      interleave(v128.load(source), v128.load(source, 32), target, target + next);
      interleave(v128.load(source, 16), v128.load(source, 48), target + 2 * next, target + 3 * next);
    }
  }
  for (; done < length; done++) {
    for (let i = 0; i < lines; i++) set(rows, i * stride + done, get(panel, 4 * done + i));
  }
}
