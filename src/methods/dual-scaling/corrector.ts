// Recentres on one Newton factorisation: L-BFGS with that as its first matrix, and gradients from the selected inverse.
import { addTo, dot, scaled, sum } from "../../vectors.js";
import type { Barrier, Steering } from "./barrier.js";

/** Beyond this many steps for one weight, a new factorisation gains more. */
const MOST_CORRECTORS = 20;
/** The squared decrement at which one more step leaves the point centred. */
const CENTRED = 0.25;
/** The quasi-Newton matrix predicts poorly, so without a new factorisation the weight grows only by this factor. */
const RAISE = 1.5;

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

/** What is asked of the correctors on one factorisation. */
export interface Goal {
  /** The point of the steering and its weight, which the barrier has left by a first move. */
  from: { x: Float64Array; weight: number };
  weight: number;
  /** A point that is centred within `spare` steps goes on along the path, but not beyond this weight. */
  mostWeight: number;
  spare: number;
}

/** Returns the weight that the barrier ends up centred for, as far as the correctors got. */
export function recentre(barrier: Barrier, steering: Steering, goal: Goal): number {
  const secants: Secant[] = [];
  let { weight } = goal;
  let before = { x: goal.from.x, gradient: steering.gradient, solved: steering.centring.x };
  // A move that raises the weight ends where the curvature is about that factor times its mean along the move.
  let stiffening = Math.max(1, weight / goal.from.weight);
  for (let left = MOST_CORRECTORS; left > 0; left--) {
    const gradient = barrier.gradient();
    const now = { x: barrier.x, gradient, solved: barrier.system.solve(gradient).x };
    const move = sum(now.x, -1, before.x);
    const change = scaled(stiffening, sum(gradient, -1, before.gradient));
    const curvature = dot(move, change);
    if (!(curvature > 0)) break;
    secants.push({ move, change, curvature, solved: scaled(stiffening, sum(now.solved, -1, before.solved)) });
    [before, stiffening] = [now, 1];
    const aim = (): { direction: Float64Array; slope: number } => {
      const whole = sum(gradient, weight, barrier.cost);
      const direction = quasiNewton(secants, whole, sum(now.solved, weight, steering.descent.x));
      return { direction, slope: dot(direction, whole) };
    };
    let { direction, slope } = aim();
    const isCentred = -slope < CENTRED;
    const goesOn = isCentred && secants.length < goal.spare && weight < goal.mostWeight;
    if (goesOn) {
      [weight, left] = [weight * RAISE, MOST_CORRECTORS];
      ({ direction, slope } = aim());
    }
    if (!(slope < 0) || barrier.descend(weight, direction, slope, 1) === 0 || (isCentred && !goesOn)) break;
  }
  return weight;
}
