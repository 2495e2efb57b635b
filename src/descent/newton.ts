import type { NewtonStep, NewtonSystem } from "../newton/system.js";
import type { Oracle } from "../oracle/oracle.js";
import { norm, scaled } from "../vectors.js";
import type { Minimizer } from "./minimizer.js";

// θ1 and θ6 are flat far from the boundary, where Newton's step is far too long. As in Levenberg's method, the damping
// rises after a step that had to be cut, and falls after a full one, so that it is gone near the minimum.
const FIRST_DAMPING = 1e-2;
const DAMPING_AFTER_CUT = 1e-3;
const LEAST_DAMPING = 1e-10;
const MOST_DAMPING = 1e4;

export function newton(oracle: Oracle, system: NewtonSystem): Minimizer {
  let damping = FIRST_DAMPING;
  return {
    stepLimit: 200,
    patience: 3,
    direction(at): NewtonStep | undefined {
      system.matrix.clear();
      at.addHessian(system.matrix, damping);
      if (!system.factorize()) return undefined;
      const residual = at.residual();
      system.allow?.(0.1 * norm(residual));
      return system.solve(scaled(-1, residual), scaled(-1, oracle.equalities.apply(at.x, 1)));
    },
    took(length): void {
      if (length < 0.3) damping = Math.min(MOST_DAMPING, Math.max(DAMPING_AFTER_CUT, 10 * damping));
      else if (length >= 0.9) damping = Math.max(LEAST_DAMPING, damping / 10);
    },
    restart(): void {},
    solve: (b) => system.solve(b).x,
  };
}
