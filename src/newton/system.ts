import type { NewtonMatrix } from "../wasm/newton-matrix.js";

export interface NewtonStep {
  x: Float64Array;
  equalities: Float64Array;
}

/** H dx + Eᵀdλ = b with E dx = c. H need only be definite on the null space of E, and rows of E may be redundant. */
export interface NewtonSystem {
  readonly matrix: NewtonMatrix;
  /** Whether the last H was singular to rounding, so that its diagonal was raised. */
  readonly isShifted: boolean;
  /** Factors what has been added to `matrix`. False where that is not finite. `multiplierSize` is about ‖λ‖∞. */
  factorize(multiplierSize?: number): boolean;
  /** For a system that is solved inexactly: the largest residual that later solves may leave. */
  allow?(residual: number): void;
  /** An absent c is zero. */
  solve(b: Float64Array, c?: Float64Array): NewtonStep;
}
