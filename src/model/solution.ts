// A result of the compiled problem, told in the model's terms.

import { requireHeap } from "../heap.js";
import type { Options } from "../input/options.js";
import type { Progress, Result, ResultMatrix, Status } from "../input/result.js";
import type { DenseMatrix } from "../input/types.js";
import { withAtomValues } from "./atoms/atom.js";
import type { Multipliers, Reader } from "./compile/program.js";
import type { Side } from "./compile/sides.js";
import { factorValues } from "./factor.js";
import { entryCount, zeros } from "./linear/affine.js";
import type { Entries, Lookup, Point } from "./linear/values.js";
import { evaluateAffine, lookupIn } from "./linear/values.js";
import { describe, type Field, fail, type Node, type Shape } from "./node.js";
import { toNode } from "./operand.js";
import { type Comparison, type Constraint, DIFFERENCE } from "./relation.js";
import type { Typed, Value } from "./types.js";

export interface Solution<M = DenseMatrix> {
  /** "infeasible-or-unbounded": the dual is infeasible, and whether the model has a feasible point is not known. */
  readonly status: Status | "infeasible-or-unbounded";
  readonly message: string;
  /** Infinite where the model is infeasible or unbounded, and NaN where it is not known which. */
  readonly objective: number;
  readonly dualObjective: number;
  /** The solver's own result, in the terms of the model's `problem`. */
  readonly result: Result<M>;
  /** Throws where the model is infeasible or unbounded. At a limit, this is the value at the best point found. */
  value<S extends Shape, F extends Field>(expression: Typed<S, F>): Value<S, F>;
  /** F with F Fᴴ equal to a positive semidefinite matrix. With `factored: true`, a matrix variable is never formed for this. */
  factor<F extends Field>(matrix: Typed<"matrix", F>): Value<"matrix", F>;
  /** Where the model is infeasible, the multipliers are the proof of it. */
  multiplier<S extends Shape, F extends Field>(constraint: Constraint<S, F>): Value<S, F>;
}

/** What it takes to translate a result. */
export interface Translation {
  readonly side: Side;
  /** −1 for a maximisation. */
  readonly sense: 1 | -1;
  readonly readers: Map<Comparison, Reader>;
  /** As in the program. */
  readonly given: Point;
}

/** What a solve of one side says of the program. */
export interface Answer extends Pick<Solution<ResultMatrix>, "status" | "message" | "result"> {
  readonly side: Side;
  readonly point: Point;
  readonly multipliers: Multipliers;
}

/**
 * A ray of the dual proves the model infeasible, whether or not the dual has a point. An infeasible dual gives a ray of
 * the model, but no point.
 */
export function answerOf(side: Side, result: Result<ResultMatrix>, loneRay?: Float64Array): Answer {
  const { compiled, isDualized } = side;
  const { x, multipliers, certificate, status, message } = result;
  if (x.length !== compiled.problem.variables || multipliers.length !== compiled.problem.constraints.length) {
    fail("read", "needs a result of this model's problem");
  }
  const ray = certificate?.kind === "unbounded" ? certificate.ray : loneRay;
  if (isDualized && ray) {
    const proof = "No point satisfies the constraints; the multipliers are the proof.";
    return { side, result, status: "infeasible", message: proof, ...compiled.recover(ray, multipliers, 0) };
  }
  const values = compiled.recover(x, certificate?.kind === "infeasible" ? certificate.multipliers : multipliers, 1);
  if (isDualized && status === "infeasible") {
    const undecided = "The model is infeasible or unbounded. Solve it with a constant objective to tell which.";
    return { side, result, status: "infeasible-or-unbounded", message: undecided, ...values };
  }
  return { side, result, status, message: isDualized ? `On the model's dual: ${message}` : message, ...values };
}

type Objectives = Pick<Result, "objective" | "dualObjective">;

function objectives({ side, sense }: Translation, { objective, dualObjective }: Objectives): Objectives {
  const own = side.isDualized ? -dualObjective : objective;
  const other = side.isDualized ? -objective : dualObjective;
  // Adding 0 turns −0 into 0.
  return { objective: sense * own + 0, dualObjective: sense * other + 0 };
}

/** Reports the model's objectives to `onProgress`, in place of the compiled problem's. */
export function translateProgress(translation: Translation, options: Options): Options {
  if (typeof options?.onProgress !== "function") return options;
  const onProgress = (step: Progress): void => options.onProgress?.({ ...step, ...objectives(translation, step) });
  return { ...options, onProgress };
}

/** The optimum of a minimisation, for each status that leaves no point to read. */
const OPTIMUM_WITHOUT_POINT: Partial<Record<Solution["status"], number>> = {
  infeasible: Infinity,
  unbounded: -Infinity,
  "infeasible-or-unbounded": NaN,
};

export function toSolution(translation: Translation, answer: Answer): Solution<ResultMatrix> {
  const { sense, readers, given } = translation;
  const { status, message, result, point, multipliers } = answer;
  const limit = OPTIMUM_WITHOUT_POINT[status];
  const lookups: Record<string, Lookup> = {};
  const lookupFor = (call: string): Lookup => {
    if (limit !== undefined) fail(call, `there is no solution, as the status is "${status}"`);
    const missing = (): never => fail(call, "the expression holds a variable that is not in the model");
    lookups[call] ??= withAtomValues(lookupIn(given.size > 0 ? new Map([...given, ...point]) : point, missing));
    return lookups[call];
  };
  return {
    status,
    message,
    ...(limit === undefined
      ? objectives(translation, result)
      : { objective: sense * limit, dualObjective: sense * limit }),
    result,
    value<S extends Shape, F extends Field>(expression: Typed<S, F>): Value<S, F> {
      const node = toNode("value", expression);
      const lookup = lookupFor("value");
      requireRoom(node);
      return toValue(node, evaluateAffine(node.affine, lookup)) as Value<S, F>;
    },
    factor<F extends Field>(matrix: Typed<"matrix", F>): Value<"matrix", F> {
      const node = toNode("factor", matrix);
      const values = factorValues(node, lookupFor("factor"));
      const ofFactor: Node = { ...node, shape: "matrix", affine: zeros(values.rows, values.columns) };
      return toValue(ofFactor, values) as Value<"matrix", F>;
    },
    multiplier<S extends Shape, F extends Field>(constraint: Constraint<S, F>): Value<S, F> {
      const read = readers.get(constraint) ?? fail("multiplier", "needs a constraint of this model");
      if (limit !== undefined && status !== "infeasible")
        fail("multiplier", `there is none, as the status is "${status}"`);
      requireRoom(constraint[DIFFERENCE]);
      return toValue(constraint[DIFFERENCE], read(multipliers)) as Value<S, F>;
    },
  };
}

function requireRoom(node: Node): void {
  requireHeap(8 * entryCount(node.affine), `${describe(node)} in full (read single entries, or its factor)`);
}

function toValue({ shape, field, affine: { rows, columns } }: Node, entries: Entries): Value<Shape, Field> {
  const shaped = (data: Float64Array): Value<Shape> => {
    const run = (start: number, length: number): number[] => {
      const list = new Array<number>(length);
      for (let k = 0; k < length; k++) list[k] = data[start + k];
      return list;
    };
    if (shape !== "matrix") return shape === "scalar" ? data[0] : run(0, rows);
    return Array.from({ length: rows }, (_, i) => run(i * columns, columns));
  };
  return field === "real" ? shaped(entries.re) : { re: shaped(entries.re), im: shaped(entries.im) };
}
