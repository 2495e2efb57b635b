import type { AffineRows } from "../form/form.js";
import { addTo, product, sum } from "../vectors.js";
import { Factor } from "../wasm/factor.js";
import { Rows } from "../wasm/rows.js";
import { type SparseAnalysis, SparseCholesky } from "../wasm/sparse-cholesky.js";
import type { Pointer, Workspace } from "../wasm/workspace.js";
import { unitWeights } from "./dense.js";
import type { NewtonStep, NewtonSystem } from "./system.js";

export interface SparsePlan {
  /** Of [H + EᵀWE, Eᵀ; E, 0], with ascending columns. The rows of H end with their diagonal. */
  analysis: SparseAnalysis;
  /** For each equality, 1 where the pattern has room for it in EᵀWE. */
  isAdded: Uint8Array;
}

/** It is assembled as H alone, but factors and solves H bordered by the equalities. */
class SparseFactor extends Factor {
  readonly pointer: Pointer;
  private readonly values: Pointer;
  private readonly border: Pointer;
  private readonly cholesky: SparseCholesky;

  constructor(
    workspace: Workspace,
    analysis: SparseAnalysis,
    private readonly equalities: AffineRows,
  ) {
    const { size, rowStart, columns } = analysis.pattern;
    super(workspace, size - equalities.count);
    this.cholesky = new SparseCholesky(workspace, analysis);
    this.values = workspace.allocate(rowStart[size]);
    this.border = this.values + 8 * rowStart[this.size];
    const indices = [rowStart, columns].map((array) => workspace.storeInts(array));
    this.pointer = workspace.storeInts([this.size, this.values, ...indices]);
  }

  /** Writes the border with rows of unit length, and extends `scales` to them. */
  protected override factorizeScaled(scalesAt: Pointer): boolean {
    const { count, start, column, value } = this.equalities;
    const scales = new Float64Array(this.size + count);
    scales.set(this.scales);
    const border = this.workspace.view(this.border, start[count]);
    for (let i = 0; i < count; i++) {
      let squares = 0;
      for (let k = start[i]; k < start[i + 1]; k++) squares += (value[k] * scales[column[k]]) ** 2;
      const scale = squares > 0 ? 1 / Math.sqrt(squares) : 1;
      for (let k = start[i]; k < start[i + 1]; k++) border[k] = scale * value[k] * scales[column[k]];
      scales[this.size + i] = scale;
    }
    this.scales = scales;
    return super.factorizeScaled(scalesAt);
  }

  protected attempt(diagonal: number): boolean {
    this.workspace.kernels.targetSetDiagonal(this.pointer, diagonal);
    return this.cholesky.factor(this.values);
  }

  protected solveInPlace(x: Pointer): void {
    this.cholesky.solve(x);
  }
}

/** For a sparse H, by one factorisation of the whole saddle-point matrix, so that many equalities stay sparse too. */
export class SparseSystem implements NewtonSystem {
  readonly matrix: Factor;
  private readonly rows: Rows;
  private readonly isAdded: Uint8Array;
  /** The diagonal of W. */
  private weights: Float64Array = new Float64Array(0);

  constructor(
    workspace: Workspace,
    { analysis, isAdded }: SparsePlan,
    private readonly equalities: AffineRows,
  ) {
    this.matrix = new SparseFactor(workspace, analysis, equalities);
    this.rows = new Rows(workspace, this.matrix.size, equalities);
    this.isAdded = isAdded;
  }

  factorize(): boolean {
    const { matrix, rows } = this;
    if (rows.count > 0) {
      this.weights = unitWeights(this.equalities, matrix.diagonal()).map((weight, i) => weight * this.isAdded[i]);
      rows.addProducts(matrix, this.weights);
    }
    return matrix.factorize();
  }

  solve(b: Float64Array, c: Float64Array = new Float64Array(this.rows.count)): NewtonStep {
    const { matrix, rows } = this;
    const { size } = matrix;
    if (rows.count === 0) return { x: matrix.solve(b), equalities: c };
    const right = new Float64Array(size + rows.count);
    right.set(sum(b, 1, rows.adjoint(product(this.weights, c))));
    right.set(c, size);
    const both = matrix.solve(right);
    const x = both.subarray(0, size);
    // A second pass removes what rounding leaves of E dx − c.
    right.fill(0).set(sum(c, -1, rows.apply(x, 0)), size);
    addTo(both, 1, matrix.solve(right));
    return { x: x.slice(), equalities: both.slice(size) };
  }
}
