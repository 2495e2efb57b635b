// Which methods run, and in what order.
import type { Form } from "../problem/form.js";
import type { Options, ThetaName } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Ending, Setting, Steps } from "./method.js";
import { paperMethod } from "./paper.js";
import { primalDual } from "./primal-dual.js";
import { penaltyOf } from "./theta.js";

export interface Stage {
  method: Result["method"];
  theta: string;
  /** The most steps that it may take. */
  stepLimit: number;
  /** About how many bytes of the workspace it needs. */
  bytes: number;
  run(setting: Setting): Steps<Ending>;
}

type PaperMethod = Exclude<Result["method"], "primal-dual">;

const DEFAULT_THETA: Record<PaperMethod, ThetaName> = {
  penalty: "squareplus",
  barrier: "log",
  "two-parameter": "squareplus",
};

function bytesOf(form: Form, matrices: number): number {
  const { variables, equalities } = form;
  const cone = [...form.blocks, ...form.maps].reduce((sum, { size }) => sum + size * size, form.inequalities.count);
  return 8 * (matrices * cone + variables ** 2 + equalities.count * (variables + equalities.count));
}

function paperStage(form: Form, method: PaperMethod, options: Options, stepLimit = Infinity): Stage {
  const penalty = penaltyOf(options.theta ?? DEFAULT_THETA[method]);
  const run = (setting: Setting): Steps<Ending> => paperMethod(setting, method, penalty, options);
  return { method, theta: penalty.name, stepLimit, bytes: bytesOf(form, 12), run };
}

function primalDualStage(form: Form): Stage {
  return { method: "primal-dual", theta: "log", stepLimit: Infinity, bytes: bytesOf(form, 12), run: primalDual };
}

/** Each stage runs only if those before it have not reached the tolerance. */
export function chooseStages(form: Form, options: Options): Stage[] {
  const { method = "auto", theta, schedule, minimizer = "newton" } = options;
  if (method === "primal-dual") return [primalDualStage(form)];
  if (method !== "auto") return [paperStage(form, method, options)];
  if (theta !== undefined)
    return [paperStage(form, penaltyOf(theta).domainEnd < Infinity ? "barrier" : "penalty", options)];
  if (schedule || minimizer !== "newton") return [paperStage(form, "penalty", options)];
  return [primalDualStage(form)];
}
