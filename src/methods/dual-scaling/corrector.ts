// Recentres on one Newton factorisation: L-BFGS with that as its first matrix, and gradients from the selected inverse.
import { addTo, dot, scaled, sum } from "../../vectors.js";
import type { Barrier, Steering } from "./barrier.js";

/** Beyond this many steps, a new factorisation gains more. */
const MOST_CORRECTORS = 20;
/** The squared decrement at which one more step leaves the point centred. */
const CENTRED = 0.25;

/** A move, the change of the gradient over it, and H⁻¹ times that change. */
interface Secant {
  move: Float64Array;
  change: Float64Array;
  solved: Float64Array;
  curvature: number;
}

/** The two-loop recursion. It carries H⁻¹ times its vector along, so that it needs no solve of its own. */
function quasiNewton(secants: Secant[], gradient: Float64Array, solved: Float64Array): Float64Array {
  const [rest, result] = [scaled(-1, gradient), scaled(-1, solved)];
  const shares = secants.map(() => 0);
  for (let i = secants.length - 1; i >= 0; i--) {
    shares[i] = dot(secants[i].move, rest) / secants[i].curvature;
    addTo(rest, -shares[i], secants[i].change);
    addTo(result, -shares[i], secants[i].solved);
  }
  const last = secants[secants.length - 1];
  const direction = scaled(last.curvature / dot(last.change, last.solved), result);
  for (const [i, { move, change, curvature }] of secants.entries())
    addTo(direction, shares[i] - dot(change, direction) / curvature, move);
  return direction;
}

/**
 * Centres for `weight`, after a first move from the point `from` of the steering. The curvature at the end of that move
 * is about `stiffening` times its mean along it.
 */
export function recentre(
  barrier: Barrier,
  steering: Steering,
  from: Float64Array,
  weight: number,
  stiffening: number,
): void {
  const secants: Secant[] = [];
  let before = { x: from, gradient: steering.gradient, solved: steering.centring.x };
  for (let factor = stiffening; secants.length < MOST_CORRECTORS; factor = 1) {
    const gradient = barrier.gradient();
    const now = { x: barrier.x, gradient, solved: barrier.system.solve(gradient).x };
    const move = sum(now.x, -1, before.x);
    const change = scaled(factor, sum(gradient, -1, before.gradient));
    const curvature = dot(move, change);
    if (!(curvature > 0)) return;
    secants.push({ move, change, curvature, solved: scaled(factor, sum(now.solved, -1, before.solved)) });
    before = now;
    const whole = sum(gradient, weight, barrier.cost);
    const direction = quasiNewton(secants, whole, sum(now.solved, weight, steering.descent.x));
    const slope = dot(direction, whole);
    if (!(slope < 0) || barrier.descend(weight, direction, slope, 1) === 0 || -slope < CENTRED) return;
  }
}
