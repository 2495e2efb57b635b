// A sparse Newton system with a border: [H, Bᵀ, Eᵀ; B, ∓I, 0; E, 0, 0], where B holds the long rows. With a floor under
// each pivot it is quasi-definite, so all its unknowns are ordered together. Refinement is against the system itself.

import { addTo, norm, product } from "../vectors.js";
import { NewtonMatrix } from "../wasm/newton-matrix.js";
import { Rows } from "../wasm/rows.js";
import type { SparsePattern } from "../wasm/sparse-cholesky.js";
import { SparseCholesky } from "../wasm/sparse-cholesky.js";
import type { Pointer, Workspace } from "../wasm/workspace.js";
import type { SparseLayout } from "./sparse.js";
import { SparseValues } from "./sparse.js";
import type { Structure } from "./structure.js";
import type { NewtonStep, NewtonSystem } from "./system.js";

/**
 * The least pivot of a variable on scaled data, or that share of its diagonal entry if that is less. Eliminating it adds
 * the pivot's inverse to its equalities, whose own terms must survive that.
 */
const VARIABLE_FLOOR = 1e-9;
/**
 * A dependent equality has no pivot, and the rounding in its right side is divided by this. That must stay small beside the
 * multipliers, so it falls as they grow.
 */
const EQUALITY_FLOOR = 1e-13;
/** The floor of a long row is this share of its diagonal entry, so it gives the pivot a sign and no more. */
const BORDER_FLOOR = 1e-300;
/** Refinement ends at this share of the right side, or once a round leaves over that share of the residual. */
const REFINED = 1e-13;
const WORTHWHILE = 0.3;

export class QuasiDefiniteSystem extends NewtonMatrix implements NewtonSystem {
  readonly pointer: Pointer;
  readonly matrix: NewtonMatrix = this;
  readonly isShifted = false;
  private readonly pattern: SparsePattern;
  private readonly sparse: SparseValues;
  private readonly factor: SparseCholesky;
  private readonly firstEquality: number;
  /** H gains EᵀWE on these equalities, and b gains EᵀWc, which gives free variables a pivot and changes no solution. */
  private readonly augmented: Rows;
  private readonly weights: Float64Array;
  private readonly floors: Pointer;
  private readonly vectors: Pointer[];

  constructor(workspace: Workspace, { variables, equalities }: Structure, layout: SparseLayout) {
    super(workspace, variables);
    const { pattern } = layout.analysis;
    const { count, start, value } = equalities;
    this.pattern = pattern;
    this.factor = new SparseCholesky(workspace, layout.analysis, true);
    this.sparse = new SparseValues(workspace, variables, layout);
    this.pointer = this.sparse.target;
    this.firstEquality = pattern.size - count;
    const { augmented } = layout;
    this.augmented = new Rows(workspace, variables, augmented);
    this.weights = new Float64Array(count).map(
      (_, i) => 1 / (norm(augmented.value.subarray(augmented.start[i], augmented.start[i + 1])) ** 2 || 1),
    );
    this.floors = workspace.allocate(pattern.size);
    this.vectors = [0, 1, 2, 3].map(() => workspace.allocate(pattern.size));
    const values = this.values();
    for (let i = 0; i < count; i++) {
      const at = pattern.rowStart[this.firstEquality + i] - start[i];
      for (let k = start[i]; k < start[i + 1]; k++) values[at + k] = value[k];
    }
  }

  addRows(rows: Rows, scale: number, u: Pointer, v?: Pointer): void {
    this.sparse.addRows(rows, scale, u, v);
  }

  factorize(multiplierSize = 0): boolean {
    const { workspace, pattern, sparse } = this;
    this.augmented.addProducts(this, this.weights);
    const values = this.values();
    const floors = workspace.view(this.floors, pattern.size);
    floors.fill(-EQUALITY_FLOOR / (1 + multiplierSize), this.firstEquality);
    for (let j = 0; j < this.size; j++)
      floors[j] = VARIABLE_FLOOR * Math.min(1, values[pattern.rowStart[j + 1] - 1] || 1);
    for (let i = this.size; i < this.firstEquality; i++) floors[i] = values[pattern.rowStart[i + 1] - 1] * BORDER_FLOOR;
    if (!Number.isFinite(workspace.kernels.largestMagnitude(values.length, sparse.values))) return false;
    this.factor.factorSigned(sparse.values, this.floors);
    return true;
  }

  solve(b: Float64Array, c?: Float64Array): NewtonStep {
    const { workspace, factor, firstEquality } = this;
    const { kernels } = workspace;
    const { size } = this.pattern;
    let [right, best, trial, residual] = this.vectors;
    const augmentation =
      c && this.augmented.data.value.length > 0 ? this.augmented.adjoint(product(c, this.weights)) : undefined;
    const given = workspace.view(right, size).fill(0);
    given.set(b.subarray(0, this.size));
    if (augmentation) addTo(given.subarray(0, this.size), 1, augmentation);
    if (c) given.set(c, firstEquality);
    const errorOf = (x: Pointer): number => {
      factor.residual(this.sparse.values, right, x, residual);
      return kernels.largestMagnitude(size, residual);
    };
    const goal = REFINED * kernels.largestMagnitude(size, right);
    factor.solve(right, best);
    let error = errorOf(best);
    while (error > goal) {
      factor.solve(residual, trial);
      kernels.coneCombine(size, 1, best, 1, trial, trial);
      const smaller = errorOf(trial);
      if (smaller < error) [best, trial] = [trial, best];
      if (!(smaller < WORTHWHILE * error)) break;
      error = smaller;
    }
    return {
      x: workspace.read(best, this.size),
      equalities: workspace.read(best + 8 * firstEquality, size - firstEquality),
    };
  }

  private values(): Float64Array {
    return this.workspace.view(this.sparse.values, this.pattern.rowStart[this.pattern.size]);
  }
}
