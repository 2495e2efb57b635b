import { finish, finishAsync } from "./driver/finish.js";
import { run } from "./driver/run.js";
import type { Options } from "./input/options.js";
import type { Iterate, Result, ResultMatrix } from "./input/result.js";
import type { DenseMatrix, FactoredMatrix, Problem } from "./input/types.js";

type Factored = Options & { factored: true };

/** Solves a problem. Invalid input throws `SemidefError`; every outcome of solving is a status. */
export function solve(problem: Problem, options: Factored): Result<FactoredMatrix>;
export function solve(problem: Problem, options?: Options): Result;
export function solve(problem: Problem, options?: Options): Result<ResultMatrix> {
  return finish(run(problem, options)).result;
}

/** As `solve`, but lets the event loop run between Newton steps, so that `options.signal` can end it. */
export function solveAsync(problem: Problem, options: Factored): Promise<Result<FactoredMatrix>>;
export function solveAsync(problem: Problem, options?: Options): Promise<Result>;
export async function solveAsync(problem: Problem, options?: Options): Promise<Result<ResultMatrix>> {
  return (await finishAsync(run(problem, options), options)).result;
}

type Iterates<M> = Generator<Iterate<M>, Result<M>>;

function* iteratesOf(steps: ReturnType<typeof run>): Iterates<ResultMatrix> {
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value.result;
      if (step.value) yield step.value;
    }
  } finally {
    // A loop that is left early gives back its threads' memory.
    steps.return(undefined as never);
  }
}

/** The primal and dual paths: yields x_k and Y_k for k = 0, 1, …, and returns what `solve` would. */
export function iterate(problem: Problem, options: Factored): Iterates<FactoredMatrix>;
export function iterate(problem: Problem, options?: Options): Iterates<DenseMatrix>;
export function iterate(problem: Problem, options?: Options): Iterates<ResultMatrix> {
  return iteratesOf(run(problem, options, { yieldsIterates: true }));
}
