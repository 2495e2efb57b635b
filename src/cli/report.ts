import { stageOf } from "../driver/trace.js";
import type { Progress, Result, ResultMatrix, Status } from "../input/result.js";

const exponential = (value: number, digits: number): string => value.toExponential(digits);

const COLUMNS: [title: string, width: number, show: (progress: Progress) => string][] = [
  ["iter", 4, ({ k }): string => String(k)],
  ["steps", 6, ({ newtonSteps }): string => String(newtonSteps)],
  ["objective", 16, ({ objective }): string => exponential(objective, 8)],
  ["dual objective", 16, ({ dualObjective }): string => exponential(dualObjective, 8)],
  ["gap", 8, ({ errors }): string => exponential(errors.gap, 1)],
  ["infeas", 8, ({ errors }): string => exponential(errors.feasibility, 1)],
  ["station", 8, ({ errors }): string => exponential(errors.stationarity, 1)],
  ["seconds", 8, ({ seconds }): string => seconds.toFixed(2)],
];

/** Prints a row per iteration, with the titles before the first. */
export function progressTable(print: (line: string) => void): (progress: Progress) => void {
  let isStarted = false;
  return (progress) => {
    if (!isStarted) print(COLUMNS.map(([title, width]) => title.padStart(width)).join(" "));
    isStarted = true;
    print(COLUMNS.map(([, width, show]) => show(progress).padStart(width)).join(" "));
  };
}

export function summary(result: Result<ResultMatrix>): string {
  const figures = [
    ["objective", result.objective.toPrecision(10)],
    ["dual objective", result.dualObjective.toPrecision(10)],
    ["worst error", exponential(result.errors.worst, 1)],
  ];
  const lines = [
    ["status", result.status],
    // Beside a certificate, the figures of the last point mean nothing.
    ...(result.status === "infeasible" || result.status === "unbounded" ? [] : figures),
    ["method", stageOf(result)],
    ["iterations", `${result.iterations} (${result.newtonSteps} Newton steps)`],
    ["threads", String(result.threads ?? 1)],
    ["seconds", result.seconds.toFixed(3)],
  ];
  return `${lines.map(([name, value]) => `${name.padEnd(16)}${value}\n`).join("")}${result.message}\n`;
}

/** The result without its matrices, which belong in the solution file. */
export function toJson(
  { multipliers: _, certificate: __, checkpoint: ___, x, ...figures }: Result<ResultMatrix>,
  warnings: string[],
): string {
  return `${JSON.stringify({ ...figures, warnings, x: [...x] })}\n`;
}

/** What there is to say where a limit has ended the reading. */
export function unread(status: Status, warnings: string[], json: boolean): string {
  const message = `${status === "aborted" ? "Aborted" : "Stopped at the time limit"} while reading the problem; no solution is written.`;
  return json
    ? `${JSON.stringify({ status, message, warnings, x: [] })}\n`
    : `${"status".padEnd(16)}${status}\n${message}\n`;
}
