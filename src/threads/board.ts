// The shared words by which the thread that solves hands tasks to the workers. Each busy word has a cache line of its own.

/** The number of the loop in the high half, and its tasks that nobody has taken in the low half. */
export const TICKET = 0;
/** The tasks that have ended, and how one has failed, if any has. */
export const DONE = 16;
export const FAILURE = 17;
/** The loop: its memory, that memory's size in pages, its function, its tasks, and the threads that may take them. */
export const ARENA = 32;
export const PAGES = 33;
export const TASK = 34;
export const COUNT = 35;
export const THREADS = 36;
/** Set once the pool is closed. */
export const CLOSED = 37;
/** For each worker: a count of its calls to work, and whether it has started. */
export const callOf = (thread: number): number => 32 + 16 * thread;
export const startOf = (thread: number): number => callOf(thread) + 1;

export const TRAPPED = 1;
export const DIED = 2;

const LEFT = 0xffff;
/** About 50 µs: the next loop often comes sooner than a sleeping thread wakes. */
const SPINS = 20_000;

/** What a worker is sent when it starts. */
export interface Briefing {
  thread: number;
  board: Int32Array;
  module: WebAssembly.Module;
  memories: WebAssembly.Memory[];
}

/** The exports of assembly/threads.ts, and two of the others. */
export interface ThreadKernels {
  heapBase(): number;
  threadBytes(): number;
  enterThread(count: number, own: number, buffers: number): void;
  runTask(task: number, index: number): void;
}

/** The threads' buffers follow the module's own data, and the free memory follows those. */
export function buffersOf(kernels: ThreadKernels, thread: number): number {
  return Math.ceil(kernels.heapBase() / 64) * 64 + thread * kernels.threadBytes();
}

/** Opens a loop whose description is on the board. */
export function post(board: Int32Array, count: number): void {
  board[COUNT] = count;
  Atomics.store(board, DONE, 0);
  Atomics.store(board, TICKET, ((board[TICKET] | LEFT) + 1) | count);
}

/** The index of a task that is now this thread's, or −1. The loop's description holds until that task has ended. */
export function claim(board: Int32Array, thread: number): number {
  for (;;) {
    const ticket = Atomics.load(board, TICKET);
    if ((ticket & LEFT) === 0 || thread >= board[THREADS]) return -1;
    if (Atomics.compareExchange(board, TICKET, ticket, ticket - 1) === ticket) return board[COUNT] - (ticket & LEFT);
  }
}

/** Returns once the word is no longer `value`, or the time has passed. It spins for a moment, and then sleeps. */
export function awaitChange(board: Int32Array, word: number, value: number, milliseconds = Infinity): void {
  for (let spins = 0; spins < SPINS; spins++) if (Atomics.load(board, word) !== value) return;
  Atomics.wait(board, word, value, milliseconds);
}
