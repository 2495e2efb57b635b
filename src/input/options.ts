import type { Theta, ThetaName } from "../cones/theta.js";
import type { Progress, Result, ResultMatrix } from "./result.js";
import type { Vector } from "./types.js";

export type { Theta, ThetaName };

export type Method = "auto" | "penalty" | "barrier" | "two-parameter" | "primal-dual";

/** The sequences of (3.1), (3.5) and (5.1). Each one that is absent is chosen by the method. */
export interface Schedule {
  /** r_k. */
  smoothing?(k: number): number;
  /** α(r), for the penalty method with θ in F2. */
  alpha?(smoothing: number): number;
  /** ε_k, the bound on ‖η_k‖. */
  epsilon?(k: number): number;
  /** γ_k, the bound on ‖η_k‖ ‖x_k‖. */
  gamma?(k: number): number;
}

export interface Options {
  /** Default: "auto", or the method that `theta` belongs to. */
  method?: Method;
  theta?: ThetaName | Theta;
  /** The bound on every error measure. Default: 1e-7. */
  tolerance?: number;
  /** A point; or for a warm start, an earlier result or what `parseSolution` has read. */
  start?: Vector | Result<ResultMatrix> | Pick<Result<ResultMatrix>, "x" | "multipliers" | "checkpoint">;
  /** In seconds. */
  timeLimit?: number;
  /** The most outer iterations. */
  iterationLimit?: number;
  /** Default: true. False also turns scaling off, so that the path is exactly the paper's. */
  presolve?: boolean;
  /** How the paper's methods minimise each subproblem. Default: "newton". */
  minimizer?: "newton" | "newton-cg" | "lbfgs" | "gradient";
  /** Makes the penalty or the barrier method one of multipliers, in which r stays moderate. Default: false. */
  shift?: boolean;
  schedule?: Schedule;
  /** Compares the callbacks' derivatives with differences at the start, and throws at a wrong entry. */
  checkDerivatives?: boolean;
  /** Gives "optimal" or "inaccurate" only with an x that `proveFeasible` accepts. Not for nonlinear problems. */
  strictlyFeasible?: boolean;
  /** Returns each matrix multiplier as `{ size, rank, factor }`, which a large one of low rank needs. Default: false. */
  factored?: boolean;
  /** The most threads that a large problem gets, once `semidef/threads` has been imported. Default: one for each core. */
  threads?: number;
  /** Ends the solve with status "aborted" and the best point so far. An `AbortSignal` fits. */
  signal?: { readonly aborted: boolean };
  /** Called after each outer iteration. */
  onProgress?(progress: Progress): void;
}
