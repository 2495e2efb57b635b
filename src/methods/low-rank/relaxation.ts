// Successive over-relaxation, for a problem that has only spheres. With the best factor ω it gains as much in a sweep as
// conjugate gradients do in a step, at a third of the cost, and it needs no restarts as the point moves.

import { countingOrder } from "../../form/entries.js";
import { FrameSweep } from "../../wasm/low-rank.js";
import type { Steps } from "../method.js";
import type { FactorMinimizer, Lagrangian, Position } from "./lagrangian.js";
import type { Operators } from "./operators.js";
import type { LowRankProblem } from "./problem.js";

/** A stretch of sweeps is long enough for the damping to lower the error by e to this power. */
const STRETCH = 2;
/** An error that falls at this share of the damping's rate shows that ω is at least the best (Hageman and Young). */
const FULL_RATE = 0.8;
/** In one go the damping falls to no less than this share, since a slow fall may also be the way out of a saddle. */
const SHARPEST_CUT = 0.6;
const LEAST_DAMPING = 1e-4;
/** A sweep costs about this share of a product with the Hessian. */
const SWEEP_COST = 0.5;

/** Young's estimate of the best 2 − ω, from the factor by which a sweep has lowered the error. */
function bestDamping(damping: number, rate: number): number {
  if (!(rate < 1 && rate > (1 - damping) ** FULL_RATE)) return damping;
  const jacobi = Math.min(1, (rate + 1 - damping) / ((2 - damping) * Math.sqrt(rate)));
  return Math.max(LEAST_DAMPING, SHARPEST_CUT * damping, 2 - 2 / (1 + Math.sqrt(1 - jacobi ** 2)));
}

/** Greedily gives each frame the first colour that none of its neighbours has. */
function coloursOf({ frames: { count, first, rows }, cost }: LowRankProblem): Int32Array {
  const colours = new Int32Array(count);
  const ofRow = new Int32Array(cost.count).fill(count);
  const takenBy = new Int32Array(count + 1).fill(-1);
  for (let f = 0; f < count; f++) {
    for (let k = first[f]; k < first[f + 1]; k++)
      for (let at = cost.start[rows[k]]; at < cost.start[rows[k] + 1]; at++) takenBy[ofRow[cost.column[at]]] = f;
    while (takenBy[colours[f]] === f) colours[f]++;
    for (let k = first[f]; k < first[f + 1]; k++) ofRow[rows[k]] = colours[f];
  }
  return colours;
}

function sweepOf({ workspace, problem }: Operators): FrameSweep {
  const { frames } = problem;
  const colours = coloursOf(problem);
  const first = new Int32Array(frames.count + 1);
  const rows = new Int32Array(frames.rows.length);
  const ends = [] as number[];
  for (const [at, f] of countingOrder(colours, frames.count).entries()) {
    first[at + 1] = first[at];
    for (let k = frames.first[f]; k < frames.first[f + 1]; k++) rows[first[at + 1]++] = frames.rows[k];
    ends[colours[f]] = at + 1;
  }
  return new FrameSweep(workspace, { first, rows }, ends);
}

export class Relaxation implements FactorMinimizer {
  /** The damping 2 − ω. */
  restraint = 0.3;
  private readonly sweep: FrameSweep;

  constructor(operators: Operators) {
    this.sweep = sweepOf(operators);
  }

  *minimize(lagrangian: Lagrangian, at: Position): Steps<Position> {
    const sweeps = Math.ceil(STRETCH / this.restraint);
    const squares: number[] = [];
    for (let sweep = 0; sweep <= 2 * sweeps; sweep++) {
      squares.push(this.sweep.relax(lagrangian.operators.cost, 1 - this.restraint, lagrangian.rank, at.factor));
      lagrangian.products += SWEEP_COST;
      yield "step";
    }
    // The first stretch lets a change of the rank or of ω settle.
    this.restraint = bestDamping(this.restraint, (squares[2 * sweeps] / squares[sweeps]) ** (0.5 / sweeps));
    lagrangian.evaluate(at);
    return at;
  }
}
