import type { AffineRows } from "../form/form.js";
import { TINY } from "../vectors.js";
import { NewtonMatrix } from "./newton-matrix.js";
import type { Rows } from "./rows.js";
import type { Pointer, Workspace } from "./workspace.js";

/** The first shift is a few roundings of a unit diagonal. Each failure costs a factorisation, so it grows fast. */
const FIRST_SHIFT = 4e-15;
const SHIFT_GROWTH = 30;
/** A semidefinite matrix that needs more than this holds something that is not a number. */
const LARGEST_SHIFT = 1e3;

/**
 * A positive semidefinite matrix H that is assembled and factored again and again, as D H D + shift·I = L Lᵀ. D makes
 * the diagonal 1, and the shift is the least that lets the factorisation through.
 */
export abstract class Factor extends NewtonMatrix {
  /** The diagonal of D. */
  scales: Float64Array = new Float64Array(0);
  shift = 0;

  /** For a dense matrix. */
  addRows(rows: Rows, scale: number, u: Pointer, v: Pointer = 0): void {
    const { kernels } = this.workspace;
    const scratch = this.workspace.scratch(kernels.rowProductsScratch(rows.pointer));
    kernels.addRowProducts(this.pointer, rows.pointer, scale, u, v, scratch);
  }

  /** False where H is not finite. */
  factorize(): boolean {
    const scales = this.diagonal();
    for (let i = 0; i < scales.length; i++) {
      if (!Number.isFinite(scales[i])) return false;
      scales[i] = scales[i] > TINY ? 1 / Math.sqrt(scales[i]) : 1;
    }
    this.scales = scales;
    return this.factorizeScaled(this.workspace.scratchVector(scales, 0, 0));
  }

  /** H += Eᵀ diag(weights) E, for an E that is given both in the workspace and as data. */
  addEqualities(loaded: Rows, _data: AffineRows, weights: Float64Array): void {
    loaded.addProducts(this, weights);
  }

  protected factorizeScaled(scales: Pointer): boolean {
    this.workspace.kernels.targetScale(this.pointer, scales);
    return this.factorizeWithShift();
  }

  /** For a matrix that has been scaled. */
  protected factorizeWithShift(): boolean {
    // A matrix that needed a shift is usually followed by another, so start just below the last one.
    this.shift = this.shift > FIRST_SHIFT ? this.shift / SHIFT_GROWTH : this.shift;
    for (let isRetry = false; this.shift < LARGEST_SHIFT; isRetry = true) {
      if (this.attempt(1 + this.shift, isRetry)) return true;
      this.shift = Math.max(FIRST_SHIFT, this.shift * SHIFT_GROWTH);
    }
    return false;
  }

  /** H⁻¹b. */
  solve(b: Float64Array): Float64Array {
    const { workspace, scales } = this;
    const size = scales.length;
    const x = workspace.scratch(size);
    const { doubles } = workspace;
    for (let i = 0; i < size; i++) doubles[(x >>> 3) + i] = scales[i] * b[i];
    this.solveInPlace(x);
    const result = workspace.read(x, size);
    for (let i = 0; i < size; i++) result[i] *= scales[i];
    return result;
  }

  /** Factors the scaled matrix with its diagonal set to `diagonal`. */
  protected abstract attempt(diagonal: number, isRetry: boolean): boolean;

  /** May not use the workspace's scratch, where x is. */
  protected abstract solveInPlace(x: Pointer): void;
}

export class DenseFactor extends Factor {
  readonly pointer: Pointer;
  protected readonly matrix: Pointer;

  constructor(workspace: Workspace, size: number) {
    super(workspace, size);
    this.matrix = workspace.allocate(size * size);
    this.pointer = workspace.storeInts([size, this.matrix, 0, 0]);
  }

  /** H = ZZᵀ, where Z has `size` rows of the given length. */
  setGram(rows: Pointer, length: number): void {
    const { size, matrix } = this;
    this.workspace.kernels.multiplyLower(size, length, 1, rows, length, 1, rows, 1, length, 0, matrix, size);
  }

  /** Replaces each of `count` rows by L⁻¹ times it. */
  solveLowerRows(count: number, rows: Pointer): void {
    this.workspace.kernels.solveRowsLower(count, this.size, this.matrix, this.size, rows, this.size);
  }

  protected attempt(diagonal: number, isRetry: boolean): boolean {
    const { kernels } = this.workspace;
    // The upper triangle keeps a copy for the next attempt.
    if (isRetry) kernels.mirrorUpper(this.size, this.matrix);
    else kernels.mirrorLower(this.size, this.matrix);
    kernels.targetSetDiagonal(this.pointer, diagonal);
    return this.byBlocks((k) => kernels.choleskyBlock(this.size, this.matrix, this.size, k));
  }

  /** A large factorisation takes seconds, so limits are heard within it. `block` gives the next column, or a negative one to fail. */
  protected byBlocks(block: (column: number) => number): boolean {
    let column = this.size > 0 ? block(0) : 0;
    for (; column >= 0 && column < this.size; column = block(column)) this.workspace.throwAtLimit?.();
    return column >= 0;
  }

  protected solveInPlace(x: Pointer): void {
    this.workspace.kernels.solveLower(this.size, this.matrix, this.size, x);
    this.workspace.kernels.solveLowerTransposed(this.size, this.matrix, this.size, x);
  }
}
