import type { Options } from "../problem/options.js";
import type { Status } from "../problem/result.js";

const DEFAULT_TOLERANCE = 1e-7;
/** Several times what any method needs on a problem that it can solve. */
const DEFAULT_ITERATION_LIMIT = 500;

export type Limit = Extract<Status, "aborted" | "time-limit" | "iteration-limit">;

/** The clock, the counts and the limits of one solve, which every method and auxiliary problem of it shares. */
export class Session {
  readonly tolerance: number;
  iterations = 0;
  newtonSteps = 0;

  constructor(
    readonly options: Options,
    private readonly started: number,
  ) {
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** The limit that has been reached, if any. */
  limit(): Limit | undefined {
    const { signal, timeLimit, iterationLimit = DEFAULT_ITERATION_LIMIT } = this.options;
    if (signal?.aborted) return "aborted";
    if (timeLimit !== undefined && this.seconds >= timeLimit) return "time-limit";
    return this.iterations >= iterationLimit ? "iteration-limit" : undefined;
  }
}
