// The inner minimisers of section 3 choose directions. The line search and the stopping rule are the caller's.

import type { NewtonStep } from "../newton/system.js";
import type { Oracle } from "../oracle/oracle.js";
import type { ConeElement } from "../wasm/elements.js";
import type { NewtonMatrix } from "../wasm/newton-matrix.js";

export interface PenaltyParameters {
  /** r. */
  smoothing: number;
  /** α(r)/r, or β. */
  weight: number;
}

/** A smooth convex function at one point, to be minimised subject to the oracle's equalities. */
export interface Smooth {
  readonly oracle: Oracle;
  readonly x: Float64Array;
  readonly multiplier: ConeElement;
  readonly parameters: PenaltyParameters;
  /** The gradient plus Eᵀλ. */
  residual(): Float64Array;
  addHessian(matrix: NewtonMatrix, damping: number): void;
  /** For a quadratic f, and maps that are all squares. Any θ but the quadratic needs `addHessian` first. */
  hessianTimes(h: Float64Array): Float64Array;
}

export interface Minimizer {
  readonly isFirstOrder?: boolean;
  /** The most steps for one subproblem. */
  readonly stepLimit: number;
  /** How many steps in a row may gain nothing that shows above rounding. */
  readonly patience: number;
  /** A direction of descent, and the change of λ that goes with it. Undefined where the function is not finite. */
  direction(at: Smooth): NewtonStep | undefined;
  /** Told the length that the line search took along the last direction. */
  took(length: number): void;
  /** Told that the function has changed, and that its curvature has grown by `stiffening`. */
  restart(stiffening: number): void;
  /** H⁻¹b with the Hessian of the last direction, for a minimiser that has one. */
  solve?(b: Float64Array): Float64Array;
}
