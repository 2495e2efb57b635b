import type { DenseMatrix } from "./types.js";

export type Status =
  "optimal" | "inaccurate" | "infeasible" | "unbounded" | "stalled" | "iteration-limit" | "time-limit" | "aborted";

/**
 * A matrix for a matrix constraint and a number for a `convex` one. A `linear` constraint has one number per row:
 * positive where the upper bound holds x back, negative where the lower one does.
 */
export type Multiplier = DenseMatrix | Float64Array | number;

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

export type Certificate =
  /** Multipliers whose combination of the constraints is positive at every x. */
  | { kind: "infeasible"; multipliers: Multiplier[] }
  /** `point` is feasible, and stays so along `ray` while the objective falls without bound. */
  | { kind: "unbounded"; point: Float64Array; ray: Float64Array };

/** One outer iteration, without its multipliers. */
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
export interface Iterate extends Progress {
  multipliers: Multiplier[];
}

export interface Result {
  status: Status;
  /** What happened and what to try. */
  message: string;
  x: Float64Array;
  objective: number;
  dualObjective: number;
  /** One per constraint, in the order and units of the problem. */
  multipliers: Multiplier[];
  errors: Errors;
  /** Present when the status is "infeasible" or "unbounded". */
  certificate?: Certificate;
  /** The method that produced x. */
  method: "penalty" | "barrier" | "two-parameter" | "primal-dual";
  /** The name of its θ, or "custom". */
  theta: string;
  iterations: number;
  /** Steps of the inner minimiser, first phase included. */
  newtonSteps: number;
  seconds: number;
}
