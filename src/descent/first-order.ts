import { projection } from "../program/newton.js";
import type { Program } from "../program/program.js";
import { addTo, dot, scaled, sum } from "../vectors.js";
import type { NewtonStep } from "../wasm/newton-system.js";
import type { Minimizer } from "./minimizer.js";

interface Secant {
  move: Float64Array;
  change: Float64Array;
  curvature: number;
}

/**
 * Secants show negative curvature only where it outweighs the penalty's, so a subproblem that drags on is checked once.
 * The check costs a gradient for each variable, which this many steps for each variable make negligible.
 */
const SUSPICIOUS_STEPS = 20;

/** The inverse BFGS matrix of those secants, oldest first, applied to `vector` in place. */
function applyInverse(secants: Secant[], scale: number, vector: Float64Array): Float64Array {
  const shares: number[] = [];
  for (let i = secants.length - 1; i >= 0; i--) {
    shares[i] = dot(secants[i].move, vector) / secants[i].curvature;
    addTo(vector, -shares[i], secants[i].change);
  }
  const result = scaled(scale, vector);
  for (const [i, { move, change, curvature }] of secants.entries())
    addTo(result, shares[i] - dot(change, result) / curvature, move);
  return result;
}

/** L-BFGS on the gradient projected onto the equalities. With no memory it is the gradient method. */
export function firstOrder(program: Program, memory: number): Minimizer {
  const project = projection(program);
  let secants: Secant[] = [];
  let last: { x: Float64Array; descent: Float64Array } | undefined;
  let [scale, steps] = [1, 0];
  return {
    stepLimit: 20_000,
    patience: 200,
    direction(at): NewtonStep {
      const { x: descent, equalities } = project(scaled(-1, at.residual()));
      if (++steps === SUSPICIOUS_STEPS * program.variables) program.addCurvature(undefined, at.x, at.multiplier);
      if (last) {
        const [move, change] = [sum(at.x, -1, last.x), sum(last.descent, -1, descent)];
        const curvature = dot(move, change);
        if (curvature < 0) program.addCurvature(undefined, at.x, at.multiplier);
        if (curvature > 0) {
          scale = curvature / dot(change, change);
          if (secants.push({ move, change, curvature }) > memory) secants.shift();
        }
      }
      last = { x: at.x, descent };
      return { x: project(applyInverse(secants, scale, descent.slice())).x, equalities };
    },
    took(): void {},
    restart(stiffening): void {
      [secants, last, steps] = [[], undefined, 0];
      scale /= stiffening;
    },
  };
}
