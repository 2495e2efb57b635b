import { Bench } from "tinybench";

/** Tasks take turns, so that a slow spell of the machine does not fall on one of them alone. */
const ROUNDS = 3;
const MILLISECONDS_EACH = 100;
/** Far above rounding at these sizes, and far below any real mistake. */
const LARGEST_ERROR = 1e-10;

export interface Task {
  readonly name: string;
  run(): void;
  /** Restores the input before each run, untimed. */
  reset?(): void;
  /** The relative error of the last run's answer. */
  error(): number;
}

export function requireAccurate(name: string, error: number): void {
  if (!(error <= LARGEST_ERROR)) throw new Error(`${name} gave a wrong answer: its error is ${error}`);
}

/** The best time of each task, in milliseconds. */
export function measure(tasks: readonly Task[]): number[] {
  const best = tasks.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [k, task] of tasks.entries()) {
      const bench = new Bench({ time: MILLISECONDS_EACH, iterations: 1, warmup: false, throws: true });
      const [{ result }] = bench.add(task.name, task.run, { async: false, beforeEach: task.reset }).runSync();
      if (result.state !== "completed") throw new Error(`${task.name} did not complete`);
      requireAccurate(task.name, task.error());
      best[k] = Math.min(best[k], result.latency.min);
    }
  }
  return best;
}
