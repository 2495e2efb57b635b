import type { DenseMatrix, FactoredMatrix } from "./types.js";

/** The forms in which a matrix multiplier can come. */
export type ResultMatrix = DenseMatrix | FactoredMatrix;

export type Status =
  "optimal" | "inaccurate" | "infeasible" | "unbounded" | "stalled" | "iteration-limit" | "time-limit" | "aborted";

/**
 * A matrix for a matrix constraint and a number for a `convex` one. A `linear` constraint has one number per row:
 * positive where the upper bound holds x back, negative where the lower one does. A `second-order`
 * constraint has one number per row as well. They lie in the same cone, and the Lagrangian has minus their product with it.
 */
export type Multiplier<M = DenseMatrix> = M | Float64Array | number;

/** The DIMACS error measures, all relative and non-negative. */
export interface Errors {
  /** ‖∇f + DGᵗY‖. */
  stationarity: number;
  /** How far Y is from positive semidefinite. */
  multiplierCone: number;
  /** How far x is from feasible. */
  feasibility: number;
  /** The difference of the two objectives. */
  gap: number;
  /** |Y·G(x)|. */
  complementarity: number;
  worst: number;
}

/**
 * Each has been checked on the problem as given, where every cancellation named below holds to 1e-12 of its own terms,
 * and again after an equilibration of its own.
 */
export type Certificate<M = DenseMatrix> =
  /**
   * One multiplier per constraint, semidefinite or signed as in a `Result`. Let h(x) be the sum of Y·G(x) over the
   * constraints, with y·(row·x − bound) for a linear row and the bound that y's sign names, and
   * −y·(rows·x + offset) for a second-order constraint. A feasible x would have
   * h(x) ≤ 0, but the terms in x cancel and h(x) = 1. With nonlinear constraints h is convex, and at the result's x it
   * is 1 and stationary. One number cannot weigh both bounds of a row, so where those cross, h may be anything and the
   * message names the row.
   */
  | { kind: "infeasible"; multipliers: Multiplier<M>[] }
  /**
   * `point` is feasible within the tolerance, and stays so along `ray`, whose largest entry is ±1: Σ ray_j A_j ⪯ 0, and
   * no linear row moves towards a finite bound. The objective falls without bound: quadratic·ray = 0, and
   * linear·ray < 0, or linear·ray = 0 while the argument of a −log det grows.
   */
  | { kind: "unbounded"; point: Float64Array; ray: Float64Array };

/**
 * One outer iteration, without its multipliers. x, the objectives and the errors are in the problem's own units. Unless
 * `presolve` is false, the figures from `smoothing` to `largestEigenvalue` are those of the presolved, scaled problem.
 */
export interface Progress {
  k: number;
  x: Float64Array;
  objective: number;
  dualObjective: number;
  /** r_k. */
  smoothing: number;
  /** α(r_k)/r_k, or β_k. */
  weight: number;
  /** ‖η_k‖. */
  gradientNorm: number;
  /** ε_k and γ_k of the stopping rule (3.6); Infinity for the primal-dual method, which has no such rule. */
  epsilon: number;
  gamma: number;
  /** λmax(G(x_k)). The primal-dual method gives an upper bound. */
  largestEigenvalue: number;
  /** The method's own estimates; those of a `Result` are recomputed from the problem as given. */
  errors: Errors;
  /** Since the start of the solve. */
  newtonSteps: number;
  seconds: number;
}

/** One outer iteration: x_k and Y_k. */
export interface Iterate<M = DenseMatrix> extends Progress {
  multipliers: Multiplier<M>[];
}

/** Where a solve that was cut short stood. It is plain data for the solver alone, whose fields may change. */
export interface Checkpoint {
  /** A hash of the problem's numbers. */
  fingerprint: number;
  plan: number;
  stage: string;
  /** The best merit of the method's points, and the number of points since. */
  lowest: number;
  idle: number;
  /** The start of the first solve. */
  origin: Float64Array;
  x: Float64Array;
  equalities: Float64Array;
  multiplier: Float64Array;
  smoothing: number;
  weight: number;
  shift: number;
}

/** One run of a method within a solve. Later releases may have other stages and preparations. */
export interface Run {
  /** Such as "primal-dual (log)", "barrier (inverse)", "dual scaling", "matrix-free" or "low-rank". */
  stage: string;
  /** What it ran on: the problem in some units, such as "equilibrated", or an auxiliary one, such as "least violation". */
  preparation: string;
  steps: number;
  seconds: number;
  /** "enough" where an auxiliary problem has shown what was asked before its optimum. */
  ending:
    | "optimal"
    | "enough"
    | "no-progress"
    | "diverged"
    | "no-interior"
    | "iteration-limit"
    | "time-limit"
    | "aborted";
  /** Whether the result comes from this run. */
  isAnswer: boolean;
}

/** `M` is `FactoredMatrix` where the options ask for that. */
export interface Result<M = DenseMatrix> {
  status: Status;
  /** What happened and what to try. */
  message: string;
  /** The best point found. Where "unbounded", the certificate's point; where "infeasible", where the search ended. */
  x: Float64Array;
  /** Both objectives are Infinity where "infeasible", and −Infinity where "unbounded". */
  objective: number;
  dualObjective: number;
  /** One per constraint, in the problem's order and units: the certificate's where "infeasible", 0 where "unbounded". */
  multipliers: Multiplier<M>[];
  /** Of x and the multipliers. Beside a certificate, only `feasibility` has a meaning. */
  errors: Errors;
  /** Present when the status is "infeasible" or "unbounded". */
  certificate?: Certificate<M>;
  /** May be present where the solve was cut short. With it, a solve that has this result as its `start` goes on. */
  checkpoint?: unknown;
  /** The method that produced x. */
  method: "penalty" | "barrier" | "two-parameter" | "primal-dual";
  /** The name of its θ, or "custom". */
  theta: string;
  iterations: number;
  /** Steps of the inner minimiser, first phase and auxiliary problems included. */
  newtonSteps: number;
  /** Each run of a method, in order. Every solve gives it; it is optional for results that are built by hand. */
  runs?: Run[];
  /** How many threads were at work. Present where threads are turned on, or were asked for. */
  threads?: number;
  seconds: number;
}
