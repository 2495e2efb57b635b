// The problem as users write it. Indices are 0-based.

export type Vector = ArrayLike<number>;

/** Full and row-major. Every matrix that the library returns has this form, unless it is asked for as a factor. */
export interface DenseMatrix {
  size: number;
  data: Float64Array;
}

/** The `size` × `size` matrix F Fᵀ, where `factor` is F: `size` × `rank`, and row-major. */
export interface FactoredMatrix {
  size: number;
  rank: number;
  factor: Float64Array;
}

/** One triangle of a symmetric matrix. An entry that is given twice must have one value, and counts once. */
export interface SparseMatrix {
  size: number;
  rows: Vector;
  columns: Vector;
  values: Vector;
}

/** A symmetric matrix. */
export type Matrix = number[][] | DenseMatrix | SparseMatrix;

/** The nonzeros of a `count` × `variables` matrix. */
export interface SparseRows {
  count: number;
  rows: Vector;
  columns: Vector;
  values: Vector;
}

/** constant + Σ x_j coefficients[j]. A record may leave out the variables that do not appear. */
export interface AffineMatrix {
  constant: Matrix;
  coefficients: Matrix[] | Record<number, Matrix>;
}

/** A convex function. Outside its domain `value` returns Infinity or NaN. */
export interface ConvexFunction {
  value(x: Float64Array): number;
  gradient(x: Float64Array): Vector;
  /** A sparse one stays sparse where the problem is large. */
  hessian?(x: Float64Array): Matrix;
  /** The Hessian times h, in the place of `hessian`. */
  hessianTimes?(x: Float64Array, h: Float64Array): Vector;
}

/**
 * The weight, which is 1 unless given, times a function of the matrix M of `argument`: −log det M, trace(M log M),
 * whichever of ±trace M^exponent is convex, or trace(M (log M − log N)) with the matrix N of `reference`.
 */
export type SpectralTerm = { argument: AffineMatrix; weight?: number } & (
  | { kind: "negative-log-det" | "trace-x-log-x" }
  | { kind: "trace-power"; exponent: number }
  | { kind: "relative-entropy"; reference: AffineMatrix }
);

/** ½ xᵀ quadratic x + linearᵀx + constant + Σ terms. */
export interface ExplicitObjective {
  linear?: Vector;
  quadratic?: Matrix;
  constant?: number;
  terms?: SpectralTerm[];
}

export type Objective = ExplicitObjective | ConvexFunction;

/** constant + Σ x_j coefficients[j] ⪯ 0. */
export interface LmiConstraint extends AffineMatrix {
  kind: "lmi";
}

/** lower ≤ rows · x ≤ upper. Equal bounds make an equality; ±Infinity leaves a side open. */
export interface LinearConstraint {
  kind: "linear";
  rows: number[][] | SparseRows;
  lower?: Vector;
  upper?: Vector;
}

/**
 * rows · x + offset lies in a second-order cone: it is (t, v) with ‖v‖ ≤ t, or where `rotated`, (a, b, v) with
 * ‖v‖² ≤ 2ab and a, b ≥ 0.
 */
export interface SecondOrderConstraint {
  kind: "second-order";
  rows: number[][] | SparseRows;
  /** Default: zero. */
  offset?: Vector;
  /** Cuts the rows into consecutive cones of these sizes. Default: one cone. */
  sizes?: Vector;
  rotated?: boolean;
}

/** Each three consecutive entries (x, y, z) of rows · x + offset have y·exp(x/y) ≤ z with y > 0, or are a limit of such. */
export interface ExponentialConstraint {
  kind: "exponential";
  rows: number[][] | SparseRows;
  /** Default: zero. */
  offset?: Vector;
}

/** Each three consecutive entries (x, y, z) of rows · x + offset have |z| ≤ x^α y^(1−α) with x, y ≥ 0. */
export interface PowerConstraint {
  kind: "power";
  rows: number[][] | SparseRows;
  /** Default: zero. */
  offset?: Vector;
  /** α, between 0 and 1: one for all the cones, or one for each. */
  exponent: number | Vector;
}

/** value(x) ≤ 0. */
export interface ConvexConstraint extends ConvexFunction {
  kind: "convex";
}

/** G(x) = value(x) ⪯ 0, with G convex in the semidefinite order. Needs `derivative`, `adjoint`, or both. */
export interface ConvexMatrixConstraint {
  kind: "convex-matrix";
  size: number;
  value(x: Float64Array): Matrix;
  /** DG(x)h. */
  derivative?(x: Float64Array, h: Float64Array): Matrix;
  /** DG(x)ᵗY, the gradient of x ↦ Y·G(x). */
  adjoint?(x: Float64Array, multiplier: DenseMatrix): Vector;
  /** The Hessian of x ↦ Y·G(x). */
  curvature?(x: Float64Array, multiplier: DenseMatrix): Matrix;
  /** That Hessian times h, in the place of `curvature`. */
  curvatureTimes?(x: Float64Array, multiplier: DenseMatrix, h: Float64Array): Vector;
}

/** M(x)² or −log M(x), plus constant + Σ x_j coefficients[j], is ⪯ 0. M is `argument`. */
export interface MatrixFunctionConstraint {
  kind: "square" | "negative-log";
  argument: AffineMatrix;
  constant: Matrix;
  coefficients?: AffineMatrix["coefficients"];
}

/** Whichever of ±M(x)^exponent is convex, plus constant + Σ x_j coefficients[j], is ⪯ 0. M is `argument`. */
export interface MatrixPowerConstraint extends Omit<MatrixFunctionConstraint, "kind"> {
  kind: "matrix-power";
  /** From −1 to 2, and neither 0 nor 1. Between those two the sign is minus. */
  exponent: number;
}

/** Σ terms + linearᵀx + constant ≤ 0. */
export interface SpectralSumConstraint {
  kind: "spectral-sum";
  terms: SpectralTerm[];
  linear?: Vector;
  constant?: number;
}

/** constant + Σ weight_j(x) matrix_j ⪯ 0, with convex weights and positive semidefinite matrices. */
export interface WeightedSumConstraint {
  kind: "weighted-sum";
  constant: Matrix;
  terms: { weight: ConvexFunction; matrix: Matrix }[];
}

export type Constraint =
  | LmiConstraint
  | LinearConstraint
  | SecondOrderConstraint
  | ExponentialConstraint
  | PowerConstraint
  | ConvexConstraint
  | ConvexMatrixConstraint
  | MatrixFunctionConstraint
  | MatrixPowerConstraint
  | SpectralSumConstraint
  | WeightedSumConstraint;

export interface Problem {
  variables: number;
  /** Minimised. Absent: find a feasible point. */
  objective?: Objective;
  constraints: Constraint[];
}
