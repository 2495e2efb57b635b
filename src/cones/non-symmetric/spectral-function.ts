// Ψθ(U) = min θ(t) + F(te − U) over t, where F is the cone's barrier. Like a sum of θ over eigenvalues it is smooth and
// convex, its gradient is in the dual cone, and its recession function is that of θ at the largest eigenvalue.
import { BlockDiagonal } from "../../wasm/block-diagonal.js";
import type { ConeElement } from "../../wasm/elements.js";
import type { SpectralFunction } from "../cone.js";
import { scalarOf } from "../spectral-function.js";
import type { Penalty } from "../theta.js";
import { LevelSearch, type NonSymmetricBatch } from "./kernels.js";

/** A safeguard: bisection alone needs fewer steps to find t to rounding. */
const MOST_SWEEPS = 200;

function evaluator(batch: NonSymmetricBatch, penalty: Penalty): { search: LevelSearch; value(u: ConeElement): number } {
  const scalar = scalarOf(new BlockDiagonal(batch.workspace, batch.count, []), penalty);
  const search = new LevelSearch(batch);
  const { levels, slopes, curvatures } = search;
  return {
    search,
    value(u): number {
      if (!search.begin(u, penalty.domainEnd)) return Infinity;
      for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        scalar.derivatives(levels, slopes);
        scalar.differences(levels, slopes, curvatures);
        if (!search.advance()) break;
      }
      const value = scalar.sum(levels) + search.barrier();
      return Number.isNaN(value) ? Infinity : value;
    },
  };
}

export function smoothedGauge(batch: NonSymmetricBatch, penalty: Penalty): SpectralFunction {
  const { workspace, count } = batch;
  const { search, value } = evaluator(batch, penalty);
  const triangles = batch.triangles();
  const assemble = batch.assembler();
  const offset = penalty.domainEnd === 0 ? 0 : 1;
  return {
    value,
    gradient(out): number {
      search.barrier(out);
      const levels = workspace.view(search.levels, count);
      const slopes = workspace.view(search.slopes, count);
      return slopes.reduce((sum, slope, c) => sum + slope * (Math.abs(levels[c]) + offset), batch.order);
    },
    addHessian(target, scale, damping): void {
      search.hessian(penalty.domainEnd === Infinity ? damping : 0, triangles);
      assemble(target, scale, triangles);
    },
    hessianTimes(e, out): void {
      batch.inward(triangles, e, out);
      batch.outward(triangles, out, out);
    },
    along(u, e): (step: number) => number {
      const aside = evaluator(batch, penalty);
      const point = batch.element();
      return (step): number => {
        batch.combine(1, u, step, e, point);
        return aside.value(point);
      };
    },
  };
}
