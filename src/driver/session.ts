import type { Options } from "../input/options.js";
import type { Status } from "../input/result.js";
import { ROUGHLY_SOLVED } from "../methods/method.js";
import type { Entry } from "./trace.js";

export const DEFAULT_TOLERANCE = 1e-7;
/** For each run of a method: several times what any needs on a problem that it can solve. */
const DEFAULT_ITERATION_LIMIT = 500;
/** Within this many times the tolerance, an answer is "inaccurate" rather than "stalled". */
const NEARLY = 1000;

/** The errors up to which an answer is nearly optimal. */
export const nearToleranceOf = (tolerance: number = DEFAULT_TOLERANCE): number =>
  Math.max(tolerance, Math.min(NEARLY * tolerance, ROUGHLY_SOLVED));

/** Work that pauses after each Newton step, and between other large parts. */
export type Stepping<T> = Generator<"step", T, void>;

export type Limit = Extract<Status, "aborted" | "time-limit" | "iteration-limit">;

/** The limit that ends all work of a solve that began at that time, if it has been reached. */
export function interruptionOf({ signal, timeLimit }: Options, started: number): Limit | undefined {
  if (signal?.aborted) return "aborted";
  return timeLimit !== undefined && performance.now() - started >= 1000 * timeLimit ? "time-limit" : undefined;
}

/** The clock, the counts and the limits of one solve, which every method and auxiliary problem of it shares. */
export class Session {
  readonly tolerance: number;
  iterations = 0;
  newtonSteps = 0;
  /** The iterations before the present run of a method. */
  earlierIterations = 0;

  constructor(
    readonly options: Options,
    private readonly started: number,
    readonly trace: Entry[] = [],
  ) {
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  }

  get nearTolerance(): number {
    return nearToleranceOf(this.tolerance);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  interruption(): Limit | undefined {
    return interruptionOf(this.options, this.started);
  }

  /** The same, or the limit that ends only the methods. */
  limit(): Limit | undefined {
    const { iterationLimit = this.earlierIterations + DEFAULT_ITERATION_LIMIT } = this.options;
    return this.interruption() ?? (this.iterations >= iterationLimit ? "iteration-limit" : undefined);
  }

  /** For a solve whose iterations are not part of the path. It has the same clock, signal and trace, and its own counts. */
  aside(tolerance: number): Session {
    return new Session({ ...this.options, tolerance, iterationLimit: undefined }, this.started, this.trace);
  }

  /** Runs work that takes no Newton steps, with a look at the limits at each pause. Undefined where one ends it first. */
  *pace<T>(work: Generator<void, T, void>): Stepping<T | undefined> {
    while (!this.interruption()) {
      const { done, value } = work.next();
      if (done) return value;
      yield "step";
    }
    return undefined;
  }

  /** Counts the steps of `work`. Undefined where a limit ends it first. */
  *follow<T>(work: Generator<unknown, T, void>): Stepping<T | undefined> {
    for (;;) {
      const { done, value } = work.next();
      if (done) return value;
      this.newtonSteps++;
      yield "step";
      if (this.interruption()) return undefined;
    }
  }
}
