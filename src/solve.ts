import { finish, finishAsync } from "./driver/finish.js";
import { type Finished, run } from "./driver/run.js";
import type { Options } from "./input/options.js";
import type { Iterate, Result } from "./input/result.js";
import type { Problem } from "./input/types.js";

/** Solves a problem. Invalid input throws `SemidefError`; every outcome of solving is a status. */
export function solve(problem: Problem, options?: Options): Result {
  return finish(run(problem, options)).result;
}

/** As `solve`, but lets the event loop run between Newton steps, so that `options.signal` can end it. */
export async function solveAsync(problem: Problem, options?: Options): Promise<Result> {
  return (await finishAsync(run(problem, options))).result;
}

function* iteratesOf(steps: Generator<Iterate | undefined, Finished>): Generator<Iterate, Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value.result;
    if (step.value) yield step.value;
  }
}

/** The primal and dual paths: yields x_k and Y_k for k = 0, 1, …, and returns what `solve` would. */
export function iterate(problem: Problem, options?: Options): Generator<Iterate, Result> {
  return iteratesOf(run(problem, options, { yieldsIterates: true }));
}
