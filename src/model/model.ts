import { finish, finishAsync } from "../driver/finish.js";
import { writeSdpa } from "../formats/sdpa/write.js";
import { refuseUnknownFields, toFields } from "../input/fields.js";
import type { Options } from "../input/options.js";
import type { Result } from "../input/result.js";
import type { ExplicitObjective, Problem } from "../input/types.js";
import { entryCount } from "./affine.js";
import { scaled } from "./algebra.js";
import { isConic, isDualCheaper } from "./cones.js";
import { lower } from "./lower.js";
import { describe, fail, type Node, requireReal } from "./node.js";
import { toNode } from "./operand.js";
import type { Program } from "./program.js";
import { Constraint } from "./relation.js";
import { compileSide } from "./sides.js";
import { answerOf, type Solution, type Translation, toSolution } from "./solution.js";
import { inOwnTerms, solveModel } from "./solve.js";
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
  return modelOf(program, sense, readers, dualize);
}

/** `sense` is −1 where the program's objective is minus the user's. */
export function modelOf(program: Program, sense: 1 | -1, readers: Translation["readers"], dualize?: boolean): Model {
  const isDualized = dualize ?? (isConic(program) && isDualCheaper(program));
  const side = compileSide(program, isDualized);
  const translation: Translation = { side, sense, readers };
  return {
    problem: side.compiled.problem,
    isDualized,
    read(result): Solution {
      if (!result?.x || !result.multipliers) fail("read", "needs the result of solving the problem");
      return toSolution(translation, inOwnTerms(program, answerOf(side, result)));
    },
    toSdpa: () => (isConic(program) ? toSdpa(translation) : fail("toSdpa", "the SDPA format holds no smooth terms")),
    solve: (options = {}) => finish(solveModel(program, translation, options)),
    solveAsync: (options = {}) => finishAsync(solveModel(program, translation, options)),
  };
}

/** The format has neither a sense nor a constant term, so a comment carries them. */
function toSdpa({ side: { compiled, isDualized }, sense }: Translation): string {
  const { problem } = compiled;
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
