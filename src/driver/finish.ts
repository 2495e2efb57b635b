// Runs work that pauses now and then to its end.

/** About one frame: short enough that a page stays responsive, and long beside a timer's least delay. */
const SLICE_MILLISECONDS = 16;

export function finish<T>(work: Generator<unknown, T, void>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Lets the event loop run at the pauses. */
export async function finishAsync<T>(work: Generator<unknown, T, void>): Promise<T> {
  for (let resumed = -Infinity; ; ) {
    if (performance.now() - resumed > SLICE_MILLISECONDS) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      resumed = performance.now();
    }
    const step = work.next();
    if (step.done) return step.value;
  }
}
