// What the build for threads exports besides. Every thread has an instance of its own, on one memory.
import { movePanels, PANELS_BYTES } from "./dense/panel";
import { moveSpareTile, SPARE_TILE_BYTES } from "./dense/tile";
import { TRIANGLE_BYTES, useTriangle } from "./dense/triangle";
import { joinThreads } from "./share";

let buffers: usize = 0;

/** The bytes of the buffers that each thread needs. */
export function threadBytes(): usize {
  return PANELS_BYTES + TRIANGLE_BYTES + SPARE_TILE_BYTES;
}

/** Makes this instance thread `own`, which shares its loops among `count`. Its buffers are aligned to 64 bytes. */
export function enterThread(count: i32, own: i32, ownBuffers: usize): void {
  joinThreads(count, own);
  buffers = ownBuffers;
  movePanels(buffers);
  useTriangle(buffers + PANELS_BYTES);
  moveSpareTile(buffers + PANELS_BYTES + TRIANGLE_BYTES);
}

export function runTask(task: u32, index: i32): void {
  // The last task may have borrowed another thread's.
  useTriangle(buffers + PANELS_BYTES);
  call_indirect<void>(task, index);
}
