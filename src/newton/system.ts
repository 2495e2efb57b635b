import type { Factor } from "../wasm/factor.js";

export interface NewtonStep {
  x: Float64Array;
  equalities: Float64Array;
}

/**
 * H dx + Eᵀdλ = b with E dx = c. H need only be definite on the null space of E, because EᵀWE is added to it first;
 * rows of E may be redundant.
 */
export interface NewtonSystem {
  readonly matrix: Factor;
  /** Factors what has been added to `matrix`. False where that is not finite. */
  factorize(): boolean;
  /** An absent c is zero. */
  solve(b: Float64Array, c?: Float64Array): NewtonStep;
}
