// The standard form: a validated problem in flat arrays, which presolve, the methods and the verdict share.
// A form is never changed once made, so forms may share arrays.
import { batchesByRows, type ConeBatch, hasCones } from "./cones.js";
import { type BlockMultiplier, zeroFactor } from "./factor.js";

/** The affine functions row·x + offset, in compressed rows with ascending columns and no zeros. */
export interface AffineRows {
  count: number;
  start: Int32Array;
  column: Int32Array;
  value: Float64Array;
  offset: Float64Array;
}

/** The nonzeros of a lower triangle (row ≥ column), each position once, sorted by row and then by column. */
export interface Triangle {
  row: Int32Array;
  column: Int32Array;
  value: Float64Array;
}

/**
 * B + Σ x_j A_j. B is entries 0 to start[0] − 1; the coefficient of variables[i] is entries start[i] to
 * start[i + 1] − 1. Each of those runs is a `Triangle`. `variables` ascends, and lists only nonzero coefficients.
 */
export interface AffineBlock extends Triangle {
  size: number;
  variables: Int32Array;
  start: Int32Array;
}

/**
 * A user's convex map into symmetric matrices; a scalar function has size 1. Each call checks what the user's code
 * returns and copies it. Matrices are full and row-major.
 */
export interface CallbackMap {
  kind: "callback";
  /** Where it stands in the user's problem, for messages. */
  path: string;
  size: number;
  /** Undefined outside the domain. */
  value(x: Float64Array): Float64Array | undefined;
  /** ∂G/∂x_j for every j, one matrix after another. */
  jacobian(x: Float64Array): Float64Array;
  /** DG(x)ᵗY. */
  adjoint(x: Float64Array, multiplier: Float64Array): Float64Array;
  /** Whether `adjoint` costs one call of the user's code, rather than one for each variable. */
  hasAdjoint: boolean;
  /** The Hessian of x ↦ Y·G(x). */
  curvature: ((x: Float64Array, multiplier: Float64Array) => Float64Array) | undefined;
  /** The same by its products, with its diagonal where that is known. Present wherever `curvature` is. */
  curvatureProducts: ((x: Float64Array, multiplier: Float64Array) => HessianProducts) | undefined;
}

/** A symmetric matrix that is known by its products. */
export interface HessianProducts {
  times(h: Float64Array): Float64Array;
  /** About its diagonal, for a preconditioner. */
  diagonal?: Float64Array | undefined;
}

/** weight·f(argument(x)) + rest(x). f is M², −log M, or whichever of ±M^exponent is convex. */
export interface FunctionMap {
  kind: "square" | "negative-log" | "matrix-power";
  path: string;
  size: number;
  /** 1 for a square. */
  weight: number;
  /** 2 for a square, and 0 for a logarithm. */
  exponent: number;
  argument: AffineBlock;
  rest: AffineBlock;
}

/** constant + Σ weight_j(x) matrix_j. `matrices` holds the constant, and matrix_j as the coefficient of "variable" j. */
export interface WeightedMap {
  kind: "weighted-sum";
  path: string;
  size: number;
  weights: CallbackMap[];
  matrices: AffineBlock;
}

/** Σ terms(x) + rest(x), of size 1. */
export interface TraceMap {
  kind: "spectral-sum";
  path: string;
  size: number;
  terms: TraceTerm[];
  rest: AffineBlock;
}

export type ConvexMap = CallbackMap | FunctionMap | WeightedMap | TraceMap;

/** weight times −log det M, trace(M log M), whichever of ±trace M^exponent is convex, or trace(M (log M − log N)). */
export type TraceTerm = { path: string; weight: number; argument: AffineBlock } & (
  | { kind: "negative-log-det" | "trace-x-log-x" }
  | { kind: "trace-power"; exponent: number }
  | {
      kind: "relative-entropy";
      reference: AffineBlock;
      /** Where M is singular at every feasible point: M on its range, which has the same entropy. */
      support?: AffineBlock;
    }
);

/** ½xᵀPx + cᵀx + d + Σ terms(x), where a callback term has size 1. */
export interface FormObjective {
  linear: Float64Array;
  constant: number;
  quadratic: Triangle | undefined;
  terms: (TraceTerm | CallbackMap)[];
}

/** Minimise the objective subject to equalities = 0, inequalities ≤ 0, and cones, blocks and maps ⪯ 0. */
export interface Form {
  variables: number;
  objective: FormObjective;
  equalities: AffineRows;
  inequalities: AffineRows;
  /** Those of kinds with an outline come last. Transforms keep each batch in its place, even where they empty it. */
  cones: ConeBatch[];
  blocks: AffineBlock[];
  maps: ConvexMap[];
}

/** The multipliers of a form, part by part. The Lagrangian is f plus each multiplier times its constraint. */
export interface FormMultipliers {
  equalities: Float64Array;
  inequalities: Float64Array;
  /** For each batch. */
  cones: Float64Array[];
  blocks: BlockMultiplier[];
  /** Full and row-major. */
  maps: Float64Array[];
}

export interface Solution extends FormMultipliers {
  x: Float64Array;
}

/** True where the constraints are affine and the objective is at most quadratic. */
export function isExplicit(form: Form): boolean {
  return form.maps.length === 0 && form.objective.terms.length === 0;
}

/** True where the objective is linear, and the constraints are rows and affine blocks. */
export function isLinearSdp(form: Form): boolean {
  return isExplicit(form) && !form.objective.quadratic && !hasCones(form);
}

/** The rows that are each a line of their own, in the order of the lines. */
export function linesOf(form: Form): AffineRows[] {
  return [form.equalities, form.inequalities, ...batchesByRows(form).map(({ rows }) => rows)];
}

export function rowsOf({ equalities, inequalities, cones }: Form): AffineRows[] {
  return [equalities, inequalities, ...cones.map(({ rows }) => rows)];
}

export function callbacksOf({ objective, maps }: Form): CallbackMap[] {
  return [...objective.terms, ...maps].flatMap((part): CallbackMap[] =>
    part.kind === "callback" ? [part] : part.kind === "weighted-sum" ? part.weights : [],
  );
}

export function hasCallbacks(form: Form): boolean {
  return callbacksOf(form).length > 0;
}

/** The affine matrices that a curved part is a function of. */
export function matricesOf(part: TraceTerm | ConvexMap): AffineBlock[] {
  if (part.kind === "callback" || part.kind === "weighted-sum") return [];
  if (part.kind === "spectral-sum") return part.terms.flatMap(matricesOf);
  if (part.kind !== "relative-entropy") return [part.argument];
  // A constant first argument may be singular, and is only data.
  return part.argument.variables.length > 0 ? [part.support ?? part.argument, part.reference] : [part.reference];
}

export function negated(block: AffineBlock): AffineBlock {
  return { ...block, value: block.value.map((entry) => -entry) };
}

/** Blocks that are negative definite where every logarithm and power among these parts can be taken. */
export function domainBlocks(parts: (TraceTerm | ConvexMap)[]): AffineBlock[] {
  return parts.flatMap((part) => (part.kind === "square" ? [] : matricesOf(part).map(negated)));
}

/** Whether it is a logarithm or a power of a matrix, whose derivative is dense in every variable. */
export const isMatrixPower = (map: ConvexMap): map is FunctionMap =>
  (map.kind === "negative-log" || map.kind === "matrix-power") && map.size > 1;

/** The sign that makes a power convex. The logarithm counts as the power 0. */
export const convexSign = (exponent: number): number => (exponent >= 0 && exponent < 1 ? -1 : 1);

export function linearObjective(linear: Float64Array): FormObjective {
  return { linear, constant: 0, quadratic: undefined, terms: [] };
}

/** A constant cannot move the minimiser, and would only cost digits. */
export function withoutConstant(form: Form): Form {
  return form.objective.constant === 0 ? form : { ...form, objective: { ...form.objective, constant: 0 } };
}

export function withoutMultipliers(form: Form, x: Float64Array): Solution {
  const zeros = ({ size }: { size: number }): Float64Array => new Float64Array(size * size);
  const [equalities, inequalities, ...cones] = rowsOf(form).map(({ count }) => new Float64Array(count));
  const blocks = form.blocks.map(({ size }) => zeroFactor(size));
  const maps = form.maps.map(zeros);
  return { x, equalities, inequalities, cones, blocks, maps };
}

/** The squared Frobenius norm of each coefficient, the constant's first. */
export function squaredNorms({ start, row, column, value }: AffineBlock): Float64Array {
  const squares = new Float64Array(start.length);
  for (let i = 0, k = 0; i < start.length; i++)
    for (; k < start[i]; k++) squares[i] += (row[k] === column[k] ? 1 : 2) * value[k] * value[k];
  return squares;
}

/** The linear costs and the affine constraints' entries. */
export function numbersOf(form: Form): Float64Array[] {
  const { objective, blocks } = form;
  const rows = rowsOf(form).flatMap(({ value, offset }) => [value, offset]);
  return [objective.linear, ...rows, ...blocks.map(({ value }) => value)];
}
