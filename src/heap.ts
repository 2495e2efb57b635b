// An exhausted JavaScript heap ends the process, and cannot be caught. So what keeps many small objects asks first.
import { SemidefError } from "./error.js";

/** What is taken for the limit where the host does not tell: the least default of the 64-bit engines. */
const USUAL_LIMIT = 2 ** 31;
/**
 * Past this share of the limit, most of the heap is live: the collector runs at half way from the live size to the
 * limit.
 */
const FULLEST = 0.8;
/** The heap is looked at after each such amount, so that small requests cost next to nothing. */
const INTERVAL = 2 ** 22;
/** V8 counts its young generation in the limit, though nothing can stay there. */
const YOUNG_GENERATION = 48 * 2 ** 20;

interface Host {
  process?: {
    getBuiltinModule?(
      name: "v8",
    ): { getHeapStatistics?(): Record<"used_heap_size" | "heap_size_limit", number> } | undefined;
  };
  performance?: { memory?: Record<"usedJSHeapSize" | "jsHeapSizeLimit", number> };
}

let unchecked = 0;

function heap(): { used: number; limit: number } {
  const { process, performance } = globalThis as Host;
  const node = process?.getBuiltinModule?.("v8")?.getHeapStatistics?.();
  if (node && node.heap_size_limit > 2 * YOUNG_GENERATION)
    return { used: node.used_heap_size, limit: node.heap_size_limit - YOUNG_GENERATION };
  // A browser counts typed arrays as used, though they are not on the heap.
  return { used: 0, limit: performance?.memory?.jsHeapSizeLimit ?? USUAL_LIMIT };
}

/** Throws where `what` would not fit on the heap with that many more bytes. */
export function requireHeap(bytes: number, what: string): void {
  unchecked += bytes;
  if (unchecked < INTERVAL) return;
  unchecked = 0;
  const { used, limit } = heap();
  if (used + bytes <= FULLEST * limit) return;
  const mebibytes = (count: number): string => `${Math.ceil(count / 2 ** 20)} MiB`;
  const cause = `${what} needs at least ${mebibytes(used + bytes)} of JavaScript's heap, too near its limit of ${mebibytes(limit)}`;
  throw new SemidefError(cause, { code: "too-large" });
}
