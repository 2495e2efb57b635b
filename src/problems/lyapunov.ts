import { minimize, symmetric } from "../model/index.js";
import { invalid, toArray } from "../problem/fields.js";
import type { DenseMatrix } from "../problem/types.js";
import { largestEntry, type RealMatrix, readRows, requireShape, scale, toDenseMatrix } from "./dense.js";
import { type Formulation, formulation } from "./formulation.js";

export type LyapunovFunction = { exists: true; matrix: DenseMatrix } | { exists: false };

/**
 * A function V(x) = xᵀPx that falls along each of the systems dx/dt = A_k x, and so under any switching among them:
 *
 *     minimise trace P   subject to   P ⪰ I,   A_kᵀP + PA_k ⪯ −c_k I,
 *
 * where c_k is the largest magnitude in A_k. The conditions are homogeneous in P, so these margins lose nothing.
 */
export function commonLyapunov(systems: readonly RealMatrix[]): Formulation<LyapunovFunction> {
  if (toArray(systems, "systems").length === 0) throw invalid("systems", "needs at least one matrix");
  const matrices = Array.from(systems, (system, k) => readRows(system, `systems[${k}]`));
  const size = matrices[0].length;
  const p = symmetric(size);
  const falling = matrices.map((a, k) => {
    const half = p.times(scale(requireShape(a, `systems[${k}]`, size, size), 1 / (largestEntry(a) || 1)));
    return half.plus(half.T).preceq(-1);
  });
  const model = minimize(p.trace(), [p.succeq(1), ...falling], { dualize: false });
  return formulation<LyapunovFunction>(
    model.problem,
    (result) =>
      result.status === "optimal"
        ? { exists: true, matrix: toDenseMatrix(model.read(result).value(p)) }
        : { exists: false },
    "infeasible",
  );
}
