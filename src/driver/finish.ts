// Runs work that pauses now and then to its end.
import type { Options } from "../input/options.js";
import { interruptionOf } from "./session.js";

/** Each running solve holds a WebAssembly memory or two, and Chromium has addresses for about a hundred. */
const MOST_RUNNING = 8;
/** About one frame: short enough that a page stays responsive, and long beside a timer's least delay. */
const SLICE_MILLISECONDS = 16;

/** A timer waits for at least a millisecond, which an immediate, where the host has them, does not. */
function afterTurn(resume: () => void): void {
  const { setImmediate = setTimeout } = globalThis as { setImmediate?(resume: () => void): unknown };
  setImmediate(resume);
}

export function finish<T>(work: Generator<unknown, T, void>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** The solves that wait for one of the running ones to end, oldest first. */
const waiting = new Set<{ isOver(): boolean; begin(): void }>();
let running = 0;

/** One that a limit has ended goes out of turn: it starts no method, and so holds no memory. */
function admitWaiting(): void {
  for (const solve of waiting) {
    if (running >= MOST_RUNNING && !solve.isOver()) continue;
    waiting.delete(solve);
    running++;
    solve.begin();
  }
}

/** Lets the event loop run at the pauses, and waits its turn among other such work. The limits count from the call. */
export async function finishAsync<T>(work: Generator<unknown, T, void>, options?: Options): Promise<T> {
  const started = performance.now();
  const isOver = (): boolean => interruptionOf(options ?? {}, started) !== undefined;
  if (running < MOST_RUNNING) running++;
  else await new Promise<void>((begin) => waiting.add({ isOver, begin }));
  try {
    for (let resumed = -Infinity; ; ) {
      if (performance.now() - resumed > SLICE_MILLISECONDS) {
        if (resumed > -Infinity) admitWaiting();
        await new Promise<void>(afterTurn);
        resumed = performance.now();
      }
      const step = work.next();
      if (step.done) return step.value;
    }
  } finally {
    running--;
    admitWaiting();
  }
}
