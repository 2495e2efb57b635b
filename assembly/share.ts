// The one way to split a loop among threads. Without the threads feature, all of it folds away.
//
// A kernel that finds its loop worth sharing sets the arguments and calls `share`. The host has each index run once, by any
// thread, and returns when all are done. Tasks write to places of their own, and do the arithmetic of the plain loop in its
// order, so a result has the same bits for any number of threads. Within a task, nothing is shared again.
import { share as runOnHost } from "./host";
import { at, get, getInt, set, setInt } from "./memory";

/** Waking a thread takes as long as about a tenth of this much arithmetic. */
const LEAST_FLOPS: f64 = 2e6;
/** So many tasks for each thread even out what they get, where tasks or cores differ. */
const TASKS_PER_THREAD = 4;
/** The most doubles that all threads together may have for copies of a scratch. */
const MOST_COPIED: f64 = 16_777_216;

/** The threads that this instance may share among, and which one it is. */
let threads = 1;
let thread = 0;
/** All threads read these, and only the one that shares writes them. */
const integers: usize = memory.data(64, 64);
const reals: usize = memory.data(16, 16);

export function joinThreads(count: i32, own: i32): void {
  threads = count;
  thread = own;
}

export function isWorthSharing(flops: f64): bool {
  return ASC_FEATURE_THREADS && threads > 1 && flops >= LEAST_FLOPS;
}

/** How many tasks to cut a loop into, unless it has a finer grain of its own. */
export function taskCount(): i32 {
  return TASKS_PER_THREAD * threads;
}

/** The length of each of `taskCount` pieces of `total`, as a multiple of `grain`. */
export function pieceOf(total: i32, grain: i32): i32 {
  return grain * (1 + (total - 1) / (grain * taskCount()));
}

/** Runs the task on the pieces of that length of `total`, of which there must be under 65,536. */
export function share(total: i32, piece: i32, task: (index: i32) => void): void {
  if (!ASC_FEATURE_THREADS) return;
  const all = threads;
  threads = 1;
  runOnHost(task.index, (total + piece - 1) / piece);
  threads = all;
}

/** Sets four of the sixteen integer arguments, from `first` on. */
export function setArguments(first: i32, a: usize, b: usize = 0, c: usize = 0, d: usize = 0): void {
  setInt(integers, first, <i32>a);
  setInt(integers, first + 1, <i32>b);
  setInt(integers, first + 2, <i32>c);
  setInt(integers, first + 3, <i32>d);
}

export function argument(index: i32): i32 {
  return getInt(integers, index);
}

export function setRealArguments(first: f64, second: f64 = 0): void {
  set(reals, 0, first);
  set(reals, 1, second);
}

export function realArgument(index: i32): f64 {
  return get(reals, index);
}

/** Whether each thread can have a scratch of that many doubles. */
export function canCopy(length: f64): bool {
  return ASC_FEATURE_THREADS && threads > 1 && threads * length <= MOST_COPIED;
}

/** The doubles for a scratch of that length, with its copies if there can be any. */
export function withCopies(length: f64): f64 {
  return canCopy(length) ? threads * (length + 8) : length;
}

/** This thread's copy, which has no cache line in common with the others. */
export function ownCopy(scratch: usize, length: i32): usize {
  return at(scratch, thread * (length + 8));
}
