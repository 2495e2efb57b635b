// The augmented Lagrangian of a low-rank problem, as a function of V on its frames. With r_j = A_j·(V Vᵀ) + c_j it is
//
//     C·(V Vᵀ) + Σ max (−y r_j − (y − x_j)² / 2σ_j) + 2 (TᵀV)·(UᵀV) + ρ ‖UᵀV‖²,
//
// where each maximum is over the y within the bounds of variable j. The multiplier of UᵀV = 0 has the form TᵀV, since
// with a fixed one the function would change under V ↦ V Q for an orthogonal Q. Gradients and Hessians are those of
// half of the function.

import { fullRows } from "../../form/patterns.js";
import { sum } from "../../vectors.js";
import type { Pointer } from "../../wasm/workspace.js";
import type { Steps } from "../method.js";
import type { Operators } from "./operators.js";
import { Vectors } from "./operators.js";

/** What the outer iterations change. */
export interface FactorSubproblem {
  /** A multiple of 4. */
  rank: number;
  factor: Float64Array;
  /** x_j for each constraint. */
  multipliers: Float64Array;
  /** Tᵀ, with a full row for each face. */
  faceMultipliers: Float64Array;
  /** σ_j is this times the constraint's weight. */
  penalty: number;
  /** ρ. */
  facePenalty: number;
}

/** A factor and what follows from it. */
export interface Position {
  factor: Pointer;
  value: number;
  /** C·(V Vᵀ). */
  cost: number;
  /** r_j, and the y at which its maximum is reached. */
  residuals: Float64Array;
  multipliers: Float64Array;
  /** Tangent to the frames. */
  gradient: Pointer;
  /** The multipliers Λ of the frames. The slack is C − Σ y_j A_j − Λ. */
  frameMultipliers: Pointer;
  /** −y, and σ_j where y is inside its bounds, or else 0. */
  negated: Pointer;
  stiffness: Pointer;
}

export class Lagrangian {
  readonly rank: number;
  /** The entries of V. */
  readonly length: number;
  /** The products of the slack with a factor so far. */
  products = 0;
  private readonly samples: Pointer;
  private readonly faceMultipliers: Vectors;

  constructor(
    readonly operators: Operators,
    readonly subproblem: FactorSubproblem,
  ) {
    const { workspace, problem, size } = operators;
    this.rank = subproblem.rank;
    this.length = size * subproblem.rank;
    this.samples = workspace.allocate(problem.constraints.count);
    this.faceMultipliers = new Vectors(workspace, fullRows(size, subproblem.faceMultipliers), size);
  }

  /** Room for a position, at the subproblem's factor. It has yet to be evaluated. */
  position(): Position {
    const { operators, rank } = this;
    const { workspace, frames, problem } = operators;
    const { count } = problem.constraints;
    return {
      factor: operators.tall(rank, this.subproblem.factor),
      value: Number.NaN,
      cost: Number.NaN,
      residuals: new Float64Array(count),
      multipliers: new Float64Array(count),
      gradient: operators.tall(rank),
      frameMultipliers: workspace.allocate(frames.productsLength),
      negated: workspace.allocate(count),
      stiffness: workspace.allocate(count),
    };
  }

  /** Puts the position's factor on its frames, and computes the rest. */
  evaluate(at: Position): void {
    const { operators, rank } = this;
    const { workspace, cost, constraints, frames } = operators;
    const { factor, gradient } = at;
    this.products++;
    frames.orthonormalize(rank, factor);
    operators.extend(rank, factor);
    // A rejected trial may have left anything there.
    workspace.view(gradient, operators.problem.height * rank).fill(0);
    cost.times(rank, factor, 0, gradient);
    at.cost = workspace.kernels.dot(operators.problem.height * rank, factor, gradient);
    this.addFaceProducts(factor, gradient);
    at.value = workspace.kernels.dot(operators.problem.height * rank, factor, gradient) + this.penalize(at);
    constraints.addProducts(at.negated, rank, factor, gradient);
    operators.fold(rank, gradient);
    frames.project(rank, factor, gradient, at.frameMultipliers);
  }

  gradientNorm({ gradient }: Position): number {
    return Math.sqrt(this.operators.workspace.kernels.dot(this.length, gradient, gradient));
  }

  /** The squared length of row i of the factor. */
  rowSquare({ factor }: Position, i: number): number {
    const row = factor + 8 * i * this.rank;
    return this.operators.workspace.kernels.dot(this.rank, row, row);
  }

  /** How much the step from x to y changes the gradient. A subproblem need not be solved much better than that. */
  updateNorm(at: Position): number {
    const { operators, rank, length, subproblem } = this;
    const { workspace } = operators;
    return workspace.scoped(() => {
      const change = operators.tall(rank);
      const update = workspace.store(sum(at.multipliers, -1, subproblem.multipliers));
      operators.constraints.addProducts(update, rank, at.factor, change);
      operators.fold(rank, change);
      operators.frames.project(rank, at.factor, change);
      return Math.sqrt(workspace.kernels.dot(length, change, change));
    });
  }

  /** Y = S X for the position's slack S, which leaves out the faces. */
  slackTimes(at: Position, width: number, x: Pointer, y: Pointer): void {
    this.startProduct(at, width, x, y);
    this.operators.fold(width, y);
  }

  /** `out` is the Hessian on the frames times a tangent direction. */
  hessianTimes(at: Position, direction: Pointer, out: Pointer): void {
    const { operators, rank, samples } = this;
    const { problem, constraints, frames } = operators;
    const { kernels } = operators.workspace;
    const { count } = problem.constraints;
    this.startProduct(at, rank, direction, out);
    constraints.sample(rank, at.factor, direction, samples);
    kernels.multiplyEntries(count, samples, at.stiffness, samples);
    kernels.scaleInto(count, 2, samples, samples);
    constraints.addProducts(samples, rank, at.factor, out);
    operators.fold(rank, out);
    this.addFaceProducts(direction, out);
    frames.project(rank, at.factor, out);
  }

  /** Y += (U Tᵀ + T Uᵀ + ρ U Uᵀ) X. */
  private addFaceProducts(x: Pointer, y: Pointer): void {
    const { faceMultipliers, rank } = this;
    const { workspace, faces, problem } = this.operators;
    const length = problem.faces.count * rank;
    workspace.scoped(() => {
      const off = workspace.allocate(length);
      const along = workspace.allocate(length);
      faces.gather(rank, x, off);
      faceMultipliers.gather(rank, x, along);
      workspace.kernels.axpy(length, this.subproblem.facePenalty, off, along);
      faces.spread(rank, along, y);
      faceMultipliers.spread(rank, off, y);
    });
  }

  private startProduct(at: Position, width: number, x: Pointer, y: Pointer): void {
    const { operators } = this;
    this.products += width / this.rank;
    operators.extend(width, x);
    operators.cost.times(width, x, 0, y);
    operators.constraints.addProducts(at.negated, width, x, y);
    operators.frames.subtract(at.frameMultipliers, width, x, y);
  }

  /** Finds the residuals and each y, and returns the sum of the maxima. */
  private penalize(at: Position): number {
    const { operators, subproblem, samples } = this;
    const { workspace, problem } = operators;
    const { count, offsets, lower, upper, weights } = problem.constraints;
    operators.constraints.sample(this.rank, at.factor, at.factor, samples);
    const [sampled, negated, stiffness] = [samples, at.negated, at.stiffness].map((pointer) =>
      workspace.view(pointer, count),
    );
    let total = 0;
    for (let j = 0; j < count; j++) {
      const residual = sampled[j] + offsets[j];
      const penalty = subproblem.penalty * weights[j];
      const free = subproblem.multipliers[j] - penalty * residual;
      const multiplier = Math.max(lower[j], Math.min(upper[j], free));
      at.residuals[j] = residual;
      at.multipliers[j] = multiplier;
      negated[j] = -multiplier;
      stiffness[j] = multiplier === free ? penalty : 0;
      total -= multiplier * residual + (multiplier - subproblem.multipliers[j]) ** 2 / (2 * penalty);
    }
    return total;
  }
}

/** Lowers the Lagrangian for one outer iteration. */
export interface FactorMinimizer {
  /** A number from 0 to 1 that it adapts, and that is all of its state: a trust radius, or a damping. */
  restraint: number;
  /** `start` has been evaluated, and so has the result, which may be the same object. It stops soon after `mostProducts`. */
  minimize(lagrangian: Lagrangian, start: Position, mostProducts: number): Steps<Position>;
}
