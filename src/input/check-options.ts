import { checkStart } from "./check-start.js";
import { checkTheta } from "./check-theta.js";
import { expected, type Fields, invalid, refuseUnknownFields, requireFunctions, toChoice, toFields } from "./fields.js";
import type { Method, Options, Schedule, Theta, ThetaName } from "./options.js";

const METHODS: Method[] = ["auto", "penalty", "barrier", "two-parameter", "primal-dual"];
const METHODS_OF: Record<ThetaName, Method[]> = {
  exponential: ["penalty"],
  "modified-log": ["barrier"],
  "modified-hyperbolic": ["barrier"],
  log: ["barrier", "primal-dual"],
  inverse: ["barrier"],
  softplus: ["penalty", "two-parameter"],
  squareplus: ["penalty", "two-parameter"],
};
const SEQUENCES: (keyof Schedule)[] = ["smoothing", "alpha", "epsilon", "gamma"];

function ensure(value: unknown, path: string, wanted: string, holds: boolean): unknown {
  if (!holds) throw expected(path, wanted, value);
  return value;
}

function numberIn(wanted: string, holds: (value: number) => boolean): (value: unknown, path: string) => unknown {
  return (value, path) => ensure(value, path, wanted, typeof value === "number" && holds(value));
}

function checkFlag(value: unknown, path: string): unknown {
  return ensure(value, path, "true or false", typeof value === "boolean");
}

/** The same sequences, with each term checked as it is asked for. */
function checkSchedule(value: unknown, path: string): Schedule {
  const fields = toFields(value, path);
  refuseUnknownFields(fields, path, SEQUENCES);
  requireFunctions(fields, path, [], SEQUENCES);
  const checked: Schedule = {};
  for (const name of SEQUENCES.filter((name) => fields[name] !== undefined)) {
    const isBound = name === "epsilon" || name === "gamma";
    const check = isBound
      ? numberIn("a non-negative number", (term) => term >= 0)
      : numberIn("a positive finite number", (term) => term > 0 && term < Infinity);
    checked[name] = (at: number): number => check((value as Schedule)[name]?.(at), `${path}.${name}(${at})`) as number;
  }
  return checked;
}

const CHECKS: Record<keyof Options, (value: unknown, path: string, variables: number) => unknown> = {
  method: (value, path) => toChoice(value, path, METHODS),
  theta: (value, path) =>
    typeof value === "object" ? checkTheta(value) : toChoice(value, path, Object.keys(METHODS_OF)),
  tolerance: numberIn("a number between 0 and 1", (value) => value > 0 && value < 1),
  start: checkStart,
  timeLimit: numberIn("a non-negative number of seconds", (value) => value >= 0),
  iterationLimit: numberIn("a positive integer", (value) => value >= 1 && Math.floor(value) === value),
  presolve: checkFlag,
  minimizer: (value, path) => toChoice(value, path, ["newton", "newton-cg", "lbfgs", "gradient"]),
  shift: checkFlag,
  schedule: checkSchedule,
  checkDerivatives: checkFlag,
  strictlyFeasible: checkFlag,
  factored: checkFlag,
  threads: numberIn("a positive integer", (value) => Number.isInteger(value) && value >= 1),
  signal: (value, path) => ensure(value, path, "an AbortSignal", typeof toFields(value, path).aborted === "boolean"),
  onProgress: (value, path) => ensure(value, path, "a function", typeof value === "function"),
};
const NAMES = Object.keys(CHECKS) as (keyof Options)[];

function methodsOf(theta: ThetaName | Theta): Method[] {
  if (typeof theta === "string") return METHODS_OF[theta];
  if (Number.isFinite(theta.domainEnd)) return ["barrier"];
  return theta.class === "F2" && theta.derivative(0) > 0 ? ["penalty", "two-parameter"] : ["penalty"];
}

function checkCombination({ method = "auto", theta, schedule, shift, minimizer = "newton" }: Options): void {
  if (theta !== undefined && method !== "auto" && !methodsOf(theta).includes(method)) {
    const name = typeof theta === "string" ? `"${theta}"` : "this θ";
    const hint = method === "two-parameter" ? ", which needs class F2 and a positive derivative at 0" : "";
    throw invalid("options.theta", `${name} fits the ${methodsOf(theta).join(" or ")} method, not ${method}${hint}`);
  }
  if (method === "primal-dual") {
    if (schedule) throw invalid("options.schedule", "the primal-dual method follows no schedule");
    if (minimizer !== "newton") throw invalid("options.minimizer", "the primal-dual method takes only Newton steps");
  }
  if (shift) {
    if (method === "primal-dual" || method === "two-parameter")
      throw invalid("options.shift", "applies only to the penalty and barrier methods");
    if (schedule) throw invalid("options.schedule", "a shifted method follows no schedule");
    if (theta === "log" || theta === "inverse" || (typeof theta === "object" && (theta.domainEnd ?? 1) <= 0))
      throw invalid("options.shift", 'needs a θ that is finite at 0, such as "modified-log" or "modified-hyperbolic"');
  }
  const isF1 = typeof theta === "object" ? theta.class === "F1" : theta && !METHODS_OF[theta].includes("two-parameter");
  if (schedule?.alpha && (isF1 || method === "barrier" || method === "two-parameter")) {
    throw invalid("options.schedule.alpha", "applies only to the penalty method with θ in class F2");
  }
}

/** A checked copy, without defaults. A start's x is a new Float64Array, and the schedule checks its own terms. */
export function checkOptions(options: unknown, variables: number): Options {
  if (options === undefined) return {};
  const fields = toFields(options, "options");
  refuseUnknownFields(fields, "options", NAMES);
  const checked: Fields = {};
  for (const name of NAMES) {
    if (fields[name] !== undefined) checked[name] = CHECKS[name](fields[name], `options.${name}`, variables);
  }
  checkCombination(checked);
  return checked;
}
