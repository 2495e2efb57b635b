import { isRefusal, SemidefError } from "../error.js";
import type { Status } from "../input/result.js";

/** CSDP's exit codes. It names the two sides the other way round, so its "primal infeasible" is unbounded. */
export const EXIT_OF_STATUS: Record<Status, number> = {
  optimal: 0,
  unbounded: 1,
  infeasible: 2,
  inaccurate: 3,
  "iteration-limit": 4,
  "time-limit": 4,
  stalled: 7,
  aborted: 10,
};
export const EXIT = {
  usage: 200,
  unreadable: 201,
  unreadableStart: 202,
  unwritable: 204,
  tooLarge: 205,
  internal: 206,
} as const;

/** What ends the command without a result. */
export class Failure extends Error {
  readonly exitCode: number;
  readonly line: number | undefined;

  constructor(exitCode: number, message: string, line?: number) {
    super(message);
    this.exitCode = exitCode;
    this.line = line;
  }
}

/** The reason in a system error, without Node's code, call and path around it. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Words any exception for the command line. `source` names the problem's file. */
export function toFailure(error: unknown, source: string): Failure {
  if (error instanceof Failure) return error;
  if (isRefusal(error)) return new Failure(EXIT.tooLarge, `${source}: out of memory`);
  if (!(error instanceof SemidefError))
    return new Failure(EXIT.internal, `internal error: ${error instanceof Error ? error.stack : error}`);
  if (error.code === "unsupported-host") return new Failure(EXIT.internal, error.message);
  if (error.path?.startsWith("options.")) {
    const flag = error.path.slice("options.".length).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return new Failure(EXIT.usage, `--${flag}${error.message.slice(error.path.length)}`);
  }
  const exitCode = error.code === "too-large" ? EXIT.tooLarge : EXIT.unreadable;
  return new Failure(exitCode, `${source}: ${error.message}`, error.line);
}

/** The same for the solution file at `path`, which has an exit code of its own. */
export function asFailureOfStart(error: unknown, path: string): Failure {
  const failure = toFailure(error, path);
  return failure.exitCode === EXIT.unreadable
    ? new Failure(EXIT.unreadableStart, failure.message, failure.line)
    : failure;
}
