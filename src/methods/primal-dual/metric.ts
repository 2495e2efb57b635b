// The operator E ↦ S⁻¹EY of the primal-dual method, and the Newton matrix that it gives, in two precisions.
import { newtonSystem } from "../../program/newton.js";
import type { Point, Program } from "../../program/program.js";
import { addTo } from "../../vectors.js";
import type { ConeMatrix, Spectrum } from "../../wasm/cone.js";
import { type NewtonSolver, NewtonSystem } from "../../wasm/newton-system.js";
import { OrthogonalFactor } from "../../wasm/orthogonal-factor.js";

export interface Linearization extends Point {
  slackFactor: ConeMatrix;
  multiplierFactor: ConeMatrix;
  /** R, or undefined where it is zero. */
  mismatch: ConeMatrix | undefined;
  gradient: Float64Array;
  /** The diagonal that YS aims at beyond μI. Absent where it is zero. */
  floor: Spectrum | undefined;
}

export interface Metric {
  readonly system: NewtonSolver;
  /** Assembles and factors the Newton matrix. False where it is not finite. */
  factorize(at: Linearization): boolean;
  /** Sets T = μI + RY − dS·dY, with the predictor's dx and dY if there is one, and returns DGᵗ(S⁻¹T). */
  aim(at: Linearization, mu: number, predictor?: { x: Float64Array; multiplier: ConeMatrix }): Float64Array;
  /** out = sym(S⁻¹(T + DG h · Y)). Leaves T zero. */
  finish(at: Linearization, h: Float64Array, out: ConeMatrix): void;
}

/** By S⁻¹ and the sparsity of the coefficients. */
export function ordinaryMetric(program: Program): Metric {
  const { cone, operator, variables } = program;
  const system = newtonSystem(program);
  const [inverse, target] = [cone.matrix(), cone.matrix()];
  // The part of S⁻¹T that comes from low-rank coefficients.
  const lowRank = operator.hasLowRank() ? cone.matrix() : undefined;
  return {
    system,
    factorize(at): boolean {
      cone.invert(at.slackFactor, inverse);
      system.matrix.clear();
      program.addProducts(system.matrix, inverse, at.multiplier);
      program.addCurvature(system.matrix, at.x, at.multiplier);
      return system.factorize();
    },
    aim(at, mu, predictor): Float64Array {
      if (!predictor && at.mismatch === undefined && at.floor === undefined) return new Float64Array(variables);
      cone.addDiagonal(target, mu);
      if (at.floor !== undefined) cone.addDiagonal(target, 1, at.floor);
      if (at.mismatch !== undefined) cone.multiply(1, at.mismatch, at.multiplier, 1, target);
      if (predictor) operator.addProduct(predictor.x, at.mismatch, predictor.multiplier, target);
      const adjoint = operator.adjointOfProduct(inverse, target);
      if (!predictor || lowRank === undefined) return adjoint;
      operator.addLowRank(predictor.x, inverse, predictor.multiplier, lowRank);
      return addTo(adjoint, 1, operator.adjoint(lowRank));
    },
    finish(at, h, out): void {
      operator.addProduct(h, undefined, at.multiplier, target);
      cone.multiply(1, inverse, target, 0, out);
      cone.clear(target);
      if (lowRank !== undefined) {
        operator.addLowRank(h, inverse, at.multiplier, lowRank);
        cone.combine(1, out, 1, lowRank, out);
        cone.clear(lowRank);
      }
      cone.symmetrize(out);
    },
  };
}

/** Multiplications and additions in one factorisation by `preciseMetric`. */
export function preciseFlops({ cone, variables, equalities }: Program): number {
  const products = cone.sizes.reduce((sum, size) => sum + 2 * size ** 3, 0);
  return variables * (products + 2 * variables * (cone.length + equalities.count));
}

/**
 * For a linear objective. With S = LLᵀ and Y = KKᵀ, the Newton matrix is the Gram matrix of the L⁻¹A_jK, and
 * S⁻¹T = L⁻ᵀ(L⁻¹TK⁻ᵀ)Kᵀ. Working on those inner matrices keeps the digits that problems need whose optimum is at
 * infinity, where the Newton matrix itself is singular to rounding long before the end.
 */
export function preciseMetric(program: Program, hasDependentVariables: boolean): Metric {
  const { cone, operator, variables, workspace, form } = program;
  const factor = new OrthogonalFactor(workspace, variables, cone.length, form.equalities.count, hasDependentVariables);
  const system = new NewtonSystem(workspace, factor, form.equalities);
  const withTranspose = (): { plain: ConeMatrix; transposed: ConeMatrix } => ({
    plain: cone.matrix(),
    transposed: cone.matrix(),
  });
  const [left, right, rightInverse] = [withTranspose(), withTranspose(), withTranspose()];
  const [aimed, first, second, work] = [cone.matrix(), cone.matrix(), cone.matrix(), cone.matrix()];
  const sandwich = (before: ConeMatrix, middle: ConeMatrix, after: ConeMatrix, out: ConeMatrix): void => {
    cone.multiply(1, middle, after, 0, work);
    cone.multiply(1, before, work, 0, out);
  };
  /** out = L⁻¹(DG h + extra)K. */
  const inward = (h: Float64Array, extra: ConeMatrix | undefined, out: ConeMatrix): void => {
    cone.clear(work);
    operator.addProduct(h, extra, right.plain, work);
    cone.multiply(1, left.plain, work, 0, out);
    operator.addLowRank(h, left.transposed, right.plain, out);
  };
  return {
    system,
    factorize(at): boolean {
      cone.root(at.slackFactor, "inverse", left.plain, left.transposed);
      cone.root(at.multiplierFactor, "itself", right.plain, right.transposed);
      cone.root(at.multiplierFactor, "inverse", rightInverse.plain, rightInverse.transposed);
      factor.clear();
      const unit = new Float64Array(variables);
      for (let j = 0; j < variables; unit[j++] = 0) {
        unit[j] = 1;
        inward(unit, undefined, factor.row(j) as ConeMatrix);
      }
      return system.factorize();
    },
    aim(at, mu, predictor): Float64Array {
      inward(new Float64Array(variables), at.mismatch, aimed);
      if (predictor) {
        inward(predictor.x, at.mismatch, first);
        sandwich(rightInverse.plain, predictor.multiplier, rightInverse.transposed, second);
        cone.multiply(1, first, second, 1, aimed);
      }
      sandwich(left.transposed, aimed, right.transposed, aimed);
      cone.multiply(mu, left.transposed, left.plain, 1, aimed);
      if (at.floor !== undefined) {
        // A block's floor is a multiple of I, so this multiplies each factor by its root.
        const roots = cone.values(at.floor).map((weight) => weight ** 0.25);
        cone.congruence(roots, left.plain, first);
        cone.congruence(roots, left.transposed, second);
        cone.multiply(1, second, first, 1, aimed);
      }
      return operator.adjoint(aimed).subarray(0, variables);
    },
    finish(_, h, out): void {
      inward(h, undefined, out);
      sandwich(left.transposed, out, right.transposed, out);
      cone.combine(1, out, 1, aimed, out);
      cone.clear(aimed);
      cone.symmetrize(out);
    },
  };
}
