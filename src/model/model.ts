import { writeSdpa } from "../formats/sdpa-write.js";
import { solve, solveAsync } from "../index.js";
import { refuseUnknownFields, toFields } from "../problem/fields.js";
import type { Options } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { ExplicitObjective, Problem } from "../problem/types.js";
import { entryCount } from "./affine.js";
import { scaled } from "./algebra.js";
import { findCones, isConic, isDualCheaper } from "./cones.js";
import { compileDual } from "./dual.js";
import { lower } from "./lower.js";
import { describe, fail, type Node, requireReal } from "./node.js";
import { toNode } from "./operand.js";
import { compilePrimal } from "./primal.js";
import type { Program } from "./program.js";
import { Constraint } from "./relation.js";
import { type Solution, type Translation, toSolution, translateProgress, verdictOn } from "./solution.js";
import type { Operand } from "./types.js";

export interface ModelOptions {
  /** Whether to solve through the dual. Default: where that makes the Newton system clearly smaller. */
  dualize?: boolean;
}

export interface Model {
  /** The plain problem that is solved: the model as a minimisation, or its dual. */
  readonly problem: Problem;
  readonly isDualized: boolean;
  solve(options?: Options): Solution;
  solveAsync(options?: Options): Promise<Solution>;
  /** Translates a result of `problem` that was computed elsewhere, such as in a worker. */
  read(result: Result): Solution;
  /** `problem` as a sparse SDPA file, whose first line says how its optimum gives the model's. Throws for smooth terms. */
  toSdpa(): string;
}

/** A constant objective asks for any feasible point. */
export function minimize(
  objective: Operand<"scalar">,
  constraints: readonly Constraint[] = [],
  options: ModelOptions = {},
): Model {
  return build("minimize", objective, constraints, options);
}

export function maximize(
  objective: Operand<"scalar">,
  constraints: readonly Constraint[] = [],
  options: ModelOptions = {},
): Model {
  return build("maximize", objective, constraints, options);
}

type Call = "minimize" | "maximize";

function build(call: Call, objective: Operand, constraints: readonly Constraint[], options: ModelOptions): Model {
  refuseUnknownFields(toFields(options, call), call, ["dualize"]);
  const { dualize } = options;
  const sense = call === "minimize" ? 1 : -1;
  const { program, readers } = lower(readObjective(call, objective, sense), readConstraints(call, constraints));
  if (dualize !== undefined && typeof dualize !== "boolean") fail(call, "dualize must be true or false");
  if (dualize && !isConic(program)) fail(call, "a model with smooth terms cannot be dualized");
  const cones = findCones(program);
  const isDualized = dualize ?? (isConic(program) && isDualCheaper(program, cones));
  const compiled = isDualized ? compileDual(program, cones) : compilePrimal(program);
  const translation: Translation = { compiled, isDualized, sense, readers };
  return {
    problem: compiled.problem,
    isDualized,
    read: (result) => read(translation, result),
    toSdpa: () => (isConic(program) ? toSdpa(translation) : fail("toSdpa", "the SDPA format holds no smooth terms")),
    solve(options = {}): Solution {
      const solution = read(translation, solve(compiled.problem, translateProgress(translation, options)));
      if (solution.status !== "infeasible-or-unbounded") return solution;
      const inquiry = feasibilityInquiry(program, translation, solution, options);
      return inquiry.conclude(solve(inquiry.problem, inquiry.options));
    },
    async solveAsync(options = {}): Promise<Solution> {
      const solution = read(translation, await solveAsync(compiled.problem, translateProgress(translation, options)));
      if (solution.status !== "infeasible-or-unbounded") return solution;
      const inquiry = feasibilityInquiry(program, translation, solution, options);
      return inquiry.conclude(await solveAsync(inquiry.problem, inquiry.options));
    },
  };
}

function read(translation: Translation, result: Result): Solution {
  if (!result?.x || !result.multipliers) fail("read", "needs the result of solving the problem");
  return toSolution(translation, result, verdictOn(result, translation.isDualized));
}

/** The format has neither a sense nor a constant term, so a comment carries them. */
function toSdpa({ compiled: { problem }, isDualized, sense }: Translation): string {
  const { constant = 0, ...objective } = problem.objective as ExplicitObjective;
  const sign = isDualized ? -sense : sense;
  const note = `* The model's optimum is ${sign * constant} ${sign > 0 ? "plus" : "minus"} this problem's.\n`;
  return note + writeSdpa({ ...problem, objective });
}

/** The node to minimise. */
function readObjective(call: Call, objective: Operand, sense: number): Node {
  const node = toNode(call, objective);
  if (entryCount(node.affine) !== 1 || (node.shape !== "scalar" && node.curvature !== 0)) {
    fail(call, `the objective must be a scalar, but is ${describe(node)}`);
  }
  if (node.curvature * sense < 0) fail(call, `to ${call} ${describe(node)} is not a convex problem`);
  return scaled({ ...node, affine: requireReal(call, node) }, sense);
}

function readConstraints(call: Call, constraints: readonly Constraint[]): Constraint[] {
  if (!Array.isArray(constraints)) fail(call, "the constraints must be an array");
  const k = constraints.findIndex((constraint) => !(constraint instanceof Constraint));
  return k < 0 ? constraints : fail(call, `constraints[${k}] is not made by eq, le, ge, preceq or succeq`);
}

/** A model whose dual is infeasible is unbounded if it has any feasible point. A solve with no objective tells. */
function feasibilityInquiry(
  program: Program,
  translation: Translation,
  undecided: Solution,
  { start: _, onProgress: __, ...options }: Options,
): { problem: Problem; options: Options; conclude(result: Result): Solution } {
  const compiled = compileDual({ ...program, objective: [] }, findCones(program));
  if (options.timeLimit !== undefined) {
    options.timeLimit = Math.max(options.timeLimit - undecided.result.seconds, Number.MIN_VALUE);
  }
  const conclude = (result: Result): Solution => {
    if (result.status === "unbounded") return read({ ...translation, compiled }, result);
    const message = "The objective improves without bound; a constraint may be missing.";
    if (result.status === "optimal") return toSolution(translation, undecided.result, { status: "unbounded", message });
    const doubt = `The model is infeasible or unbounded; the search for a feasible point ended as "${result.status}".`;
    return { ...undecided, message: doubt };
  };
  return { problem: compiled.problem, options, conclude };
}
