import { finish, finishAsync } from "../driver/finish.js";
import { writeSdpa } from "../formats/sdpa/write.js";
import { refuseUnknownFields, toFields } from "../input/fields.js";
import type { Options } from "../input/options.js";
import type { Result, ResultMatrix } from "../input/result.js";
import type { DenseMatrix, ExplicitObjective, FactoredMatrix, Problem } from "../input/types.js";
import { bindProgram, firstValues, parametricVariables } from "./compile/bind.js";
import { lower } from "./compile/lower.js";
import type { Program } from "./compile/program.js";
import { isConic } from "./compile/program.js";
import { compileSide, prefersDual } from "./compile/sides.js";
import type { Affine } from "./linear/affine.js";
import { entryCount, scale } from "./linear/affine.js";
import type { Point } from "./linear/values.js";
import { describe, fail, haveSameShape, requireReal } from "./node.js";
import { readParameter, toNode } from "./operand.js";
import { inOwnTerms } from "./own-terms.js";
import type { Constraint } from "./relation.js";
import { Comparison } from "./relation.js";
import type { Solution, Translation } from "./solution.js";
import { answerOf, toSolution } from "./solution.js";
import type { WarmStart } from "./solve.js";
import { solveModel } from "./solve.js";
import type { Operand, Typed } from "./types.js";

/** Lists may be nested. */
export type Constraints = readonly (Constraint | Constraints)[];

export interface ModelOptions {
  /** Whether to solve through the dual. Default: where that makes the Newton system clearly smaller. */
  dualize?: boolean;
}

export interface Model {
  /** The plain problem that is solved: the model as a minimisation, or its dual. */
  readonly problem: Problem;
  readonly isDualized: boolean;
  solve(options: Options & { factored: true }): Solution<FactoredMatrix>;
  solve(options?: Options): Solution;
  solveAsync(options: Options & { factored: true }): Promise<Solution<FactoredMatrix>>;
  solveAsync(options?: Options): Promise<Solution>;
  /** Translates a result of `problem` that was computed elsewhere, such as in a worker. */
  read<M extends ResultMatrix = DenseMatrix>(result: Result<M>): Solution<M>;
  /** `problem` as a sparse SDPA file, whose first line says how its optimum gives the model's. Throws for smooth terms. */
  toSdpa(): string;
  /**
   * A new model in which those parameters have new values. Its solve starts from the last optimum of any model of its
   * family.
   */
  update(values: Iterable<readonly [parameter: Typed, value: Operand] | readonly Operand[]>): Model;
}

/** A constant objective asks for any feasible point. */
export function minimize(
  objective: Operand<"scalar">,
  constraints: Constraints = [],
  options: ModelOptions = {},
): Model {
  return build("minimize", objective, constraints, options);
}

export function maximize(
  objective: Operand<"scalar">,
  constraints: Constraints = [],
  options: ModelOptions = {},
): Model {
  return build("maximize", objective, constraints, options);
}

type Call = "minimize" | "maximize";

function build(call: Call, objective: Operand, constraints: Constraints, options: ModelOptions): Model {
  refuseUnknownFields(toFields(options, call), call, ["dualize"]);
  const { dualize } = options;
  const sense = call === "minimize" ? 1 : -1;
  const goal = readObjective(call, objective, sense);
  const comparisons = readConstraints(call, constraints);
  const familyOf = (mayShare: boolean): [first: Program, Family] => {
    const { program, readers, isShared } = lower(goal, comparisons, mayShare);
    if (dualize !== undefined && typeof dualize !== "boolean") fail(call, "dualize must be true or false");
    if (dualize && !isConic(program)) fail(call, "a model with smooth terms cannot be dualized");
    const variables = parametricVariables(program);
    const first = variables.size > 0 ? bindProgram(program, firstValues(variables)) : program;
    const unshared = isShared ? (): Family => familyOf(false)[1] : undefined;
    return [first, { template: program, sense, readers, isDualized: dualize ?? prefersDual(first), unshared }];
  };
  return modelOf(...familyOf(true));
}

/** What a model shares with those that `update` makes of it. */
export interface Family extends Pick<Translation, "sense" | "readers"> {
  /** The program with its parameters. */
  readonly template: Program;
  readonly isDualized: boolean;
  /** Where long sums have variables: the same without those, whose equalities no proof of feasibility could meet. */
  readonly unshared?: (() => Family) | undefined;
  warmStart?: WarmStart;
}

export function modelOf(program: Program, family: Family, isUpdated = false): Model {
  const { sense, readers, isDualized } = family;
  const side = compileSide(program, isDualized);
  const translation: Translation = { side, sense, readers, given: program.given };
  const forProof = (options: Options): Model | undefined => {
    const other = options?.strictlyFeasible ? family.unshared?.() : undefined;
    return other && modelOf(bindProgram(other.template, program.given), other);
  };
  function* solve(options: Options, started = performance.now()): Generator<unknown, Solution<ResultMatrix>, void> {
    family.warmStart ??= { precedent: {} };
    const answer = yield* solveModel(program, translation, options, started, isUpdated ? family.warmStart : undefined);
    if (answer.status === "optimal" && program !== family.template) family.warmStart.answer = answer;
    return toSolution(translation, answer);
  }
  return {
    problem: side.compiled.problem,
    isDualized,
    update: (values) => modelOf(bindProgram(family.template, readValues(program.given, values)), family, true),
    read<M extends ResultMatrix>(result: Result<M>): Solution<M> {
      if (!result?.x || !result.multipliers) fail("read", "needs the result of solving the problem");
      return toSolution(translation, inOwnTerms(program, answerOf(side, result))) as Solution<M>;
    },
    toSdpa: () => (isConic(program) ? toSdpa(translation) : fail("toSdpa", "the SDPA format holds no smooth terms")),
    solve: ((options: Options = {}) => forProof(options)?.solve(options) ?? finish(solve(options))) as Model["solve"],
    solveAsync: ((options: Options = {}) =>
      forProof(options)?.solveAsync(options) ??
      finishAsync(solve(options, performance.now()), options)) as Model["solveAsync"],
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

/** What to minimise. */
function readObjective(call: Call, objective: Operand, sense: number): Affine {
  const node = toNode(call, objective);
  if (entryCount(node.affine) !== 1) {
    fail(call, `the objective must be a scalar, but is ${describe(node)}`);
  }
  if (node.curvature * sense < 0)
    fail(
      call,
      `to ${call} ${describe(node)} is not a convex problem: it must be ${sense > 0 ? "convex" : "concave"} or affine`,
    );
  return scale(requireReal(call, node), sense);
}

/** Lists may be nested deeply, as by `list = [list, next]`, so this takes no recursion. */
function readConstraints(call: Call, constraints: unknown): Comparison[] {
  if (!Array.isArray(constraints)) fail(call, "the constraints must be an array");
  const found: Comparison[] = [];
  const seen = new Set<unknown>([constraints]);
  const stack = [{ list: constraints, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    if (top.next === top.list.length) {
      stack.pop();
      continue;
    }
    const item: unknown = top.list[top.next++];
    if (item instanceof Comparison) found.push(item);
    else if (!Array.isArray(item)) {
      const path = stack.map(({ next }) => `[${next - 1}]`).join("");
      fail(call, `constraints${path} is not made by eq, le, ge, preceq, succeq, prec or succ`);
    } else if (!seen.has(item)) stack.push({ list: item, next: 0 });
    seen.add(item);
  }
  return found;
}

function readValues(given: Point, pairs: Iterable<readonly unknown[]>): Point {
  const usage = "needs a list of pairs [parameter, value]";
  if (typeof pairs?.[Symbol.iterator] !== "function") fail("update", usage);
  const values = new Map(given);
  for (const [k, pair] of [...pairs].entries()) {
    if (!Array.isArray(pair) || pair.length !== 2) fail("update", usage);
    const [target, value] = pair.map((operand) => toNode("update", operand));
    if (!target.parameter) fail("update", `pair ${k} must begin with what parameter(…) returned`);
    if (!given.has(target.parameter)) fail("update", `the parameter of pair ${k} is not in this model`);
    if (!haveSameShape(target, value))
      fail("update", `the parameter of pair ${k} is ${describe(target)}, but its value is ${describe(value)}`);
    values.set(target.parameter, readParameter("update", value, target.field));
  }
  return values;
}
