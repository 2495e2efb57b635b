import { run } from "./driver/run.js";
import type { Options } from "./problem/options.js";
import type { Iterate, Result } from "./problem/result.js";
import type { Problem } from "./problem/types.js";

/** About one frame: short enough that a page stays responsive, and long beside a timer's least delay. */
const SLICE_MILLISECONDS = 16;

/** Solves a problem. Invalid input throws `SemidefError`; every outcome of solving is a status. */
export function solve(problem: Problem, options?: Options): Result {
  const steps = run(problem, options, false);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** As `solve`, but lets the event loop run between Newton steps, so that `options.signal` can end it. */
export async function solveAsync(problem: Problem, options?: Options): Promise<Result> {
  const steps = run(problem, options, false);
  for (let resumed = -Infinity; ; ) {
    if (performance.now() - resumed > SLICE_MILLISECONDS) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      resumed = performance.now();
    }
    const step = steps.next();
    if (step.done) return step.value;
  }
}

function* iteratesOf(steps: Generator<Iterate | undefined, Result>): Generator<Iterate, Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (step.value) yield step.value;
  }
}

/** The primal and dual paths: yields x_k and Y_k for k = 0, 1, …, and returns what `solve` would. */
export function iterate(problem: Problem, options?: Options): Generator<Iterate, Result> {
  return iteratesOf(run(problem, options, true));
}
