// An answer that the solver has accepted for the compiled problem, judged again as an answer of the model.

import { DEFAULT_TOLERANCE } from "../driver/session.js";
import type { ExplicitObjective } from "../input/types.js";
import { tabulate } from "../vectors.js";
import { noteOnNoise } from "../verdict/certificate/noise.js";
import { withAtomValues } from "./atoms/atom.js";
import type { Program } from "./compile/program.js";
import { holdsUnshifted } from "./compile/sides.js";
import { domainMargin } from "./domains.js";
import { entryCount } from "./linear/affine.js";
import { ONE } from "./linear/terms.js";
import type { Lookup, Point } from "./linear/values.js";
import { evaluateAffine, lookupIn, mapPoint, termValue } from "./linear/values.js";
import type { Answer } from "./solution.js";
import { holdsStrictly } from "./strict.js";

/** A violation of this share of a constraint's terms is no error of rounding or of tolerance. */
const GROSS = 1e-3;
/** It counts as a small backward error where a relative perturbation of this many tolerances changes the constraint as much. */
const PERTURBATION = 1e3;
/**
 * Unknown j is perturbed in proportion to cos(j² × phase). An irrational phase matches no pattern of the data, so the
 * parts seldom cancel.
 */
const PHASES = [Math.SQRT2, Math.PI];
/** j is taken modulo this, which keeps j² small. */
const PERIOD = 1e4;

/** Each unknown moved by at most step × (1 + its magnitude). */
function perturbed(point: Point, phase: number, step: number): Point {
  return mapPoint(point, (values, { first }) =>
    values.map((value, index) => {
      const j = (first + index) % PERIOD;
      return value + step * (1 + Math.abs(value)) * Math.cos(j * j * phase);
    }),
  );
}

/**
 * The variable of an atom is judged like any other, to an absolute tolerance. That says nothing where the atom is tiny and
 * flat, as exp(−30) is. This takes the atoms' true values, and asks for a small backward error in the model's own variables.
 */
function holdsWithTrueAtoms({ composite, given }: Program, point: Point, tolerance: number): boolean {
  const lookupAt = (own: Point): Lookup => withAtomValues(lookupIn(new Map([...given, ...own])));
  const here = lookupAt(point);
  let nearby: Lookup[] | undefined;
  return composite.every((difference) => {
    const values = new Float64Array(entryCount(difference));
    const sizes = new Float64Array(entryCount(difference));
    for (const term of difference.re.all()) {
      const value = termValue(term, here);
      values[term.at] += value;
      sizes[term.at] += Math.abs(value);
    }
    const isGross = (value: number, at: number): boolean => value > GROSS * sizes[at];
    if (!values.some(isGross)) return true;
    nearby ??= PHASES.map((phase) => lookupAt(perturbed(point, phase, PERTURBATION * tolerance)));
    const others = nearby.map((lookup) => evaluateAffine(difference, lookup).re);
    return values.every(
      (value, at) => !isGross(value, at) || others.some((other) => !(Math.abs(other[at] - value) < value)),
    );
  });
}

/** Why an answer that the solver has accepted does not solve the model, if it does not. */
function lossOf(program: Program, { side, point, result }: Answer, tolerance: number): string | undefined {
  const { constant = 0 } = side.compiled.problem.objective as ExplicitObjective;
  const own = (side.isDualized ? -1 : 1) * (program.objective.find(({ variable }) => variable === ONE)?.weight ?? 0);
  const hasCancelled = Number.EPSILON * Math.abs(constant - own) > tolerance * (1 + Math.abs(result.objective - own));
  if (side.isDualized && (hasCancelled || !holdsUnshifted(program, point, tolerance)))
    return "the dual measures the variables from their bounds, and so loses a far smaller constant of another constraint. Drop or tighten a loose bound, or widen the margin.";
  if (program.squares.length > 0 && hasCancelled)
    return "the sum of squares cancels to below the rounding of its terms. Measure the variables from a nearer origin.";
  if (!(domainMargin(program, point) > 0))
    return "the argument of a logarithm or a negative power is not positive, by an error within the tolerance.";
  if (!holdsWithTrueAtoms(program, point, tolerance))
    return "a constraint is violated by a good share of its terms, which are too small for the tolerance to tell. Take its logarithm, or state it in a larger unit.";
  if (!holdsStrictly(program, point))
    return "the point does not satisfy the strict inequalities strictly, and the plain problem does not ask that it should. The model's own solve does.";
  const lookup = lookupIn(new Map([...program.given, ...point]));
  return program.checks.reduce((loss: string | undefined, check) => loss ?? check(lookup, tolerance), undefined);
}

export const isSolved = ({ status }: Answer): boolean => status === "optimal" || status === "inaccurate";

export function asStalled(answer: Answer, reason: string): Answer {
  const verdict = { status: "stalled", message: `Not solved: ${reason}` } as const;
  return { ...answer, ...verdict, result: { ...answer.result, ...verdict } };
}

/** The dual has no row to name, so this points to one by its multiplier. */
function noiseIn({ rows, cones, blocks }: Program, { multipliers }: Answer): string {
  const lists = [
    ...rows.map(({ terms }) => terms),
    ...cones.flatMap(({ entries }) => entries),
    ...blocks.map(({ matrix }) => (matrix.anchor ? [matrix.anchor] : matrix.re.all())),
  ];
  const sizes = Float64Array.from(lists, (list: readonly { weight: number }[]) =>
    list.reduce((most, { weight }) => Math.max(most, Math.abs(weight)), 0),
  );
  const nameOf = (row: number): string => `the row with the multiplier ${multipliers.row(row).toExponential(1)}`;
  return noteOnNoise(sizes, tabulate(rows.length, multipliers.row), nameOf);
}

/** The answer, as "stalled" where it solves the compiled problem and not the model. */
export function inOwnTerms(program: Program, answer: Answer, tolerance: number = DEFAULT_TOLERANCE): Answer {
  if (answer.status === "infeasible" && answer.side.isDualized)
    return { ...answer, message: answer.message + noiseIn(program, answer) };
  const loss = isSolved(answer) && lossOf(program, answer, Math.max(tolerance, answer.result.errors.worst));
  return loss ? asStalled(answer, loss) : answer;
}
