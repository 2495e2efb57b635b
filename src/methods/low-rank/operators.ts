// The matrices of a low-rank problem in a workspace. A tall matrix has `height` rows, of which only the first `size` count;
// the others are scratch for its products with the problem's vectors.

import { transposedRows } from "../../form/patterns.js";
import type { CompressedRows } from "../../wasm/low-rank.js";
import { ConstraintOperator, FrameOperator, SparseOperator } from "../../wasm/low-rank.js";
import type { Pointer, Workspace } from "../../wasm/workspace.js";
import type { LowRankProblem } from "./problem.js";

/** A set of vectors U, as the maps X ↦ UᵀX and Z ↦ U Z. */
export class Vectors {
  private readonly rows: SparseOperator;
  private readonly columns: SparseOperator;

  constructor(workspace: Workspace, rows: CompressedRows, size: number) {
    this.rows = new SparseOperator(workspace, rows);
    this.columns = new SparseOperator(workspace, transposedRows(rows, rows.count > 0 ? size : 0));
  }

  /** Z = Uᵀ X. */
  gather(width: number, x: Pointer, z: Pointer): void {
    this.rows.times(width, x, 0, z);
  }

  /** Y += U Z. */
  spread(width: number, z: Pointer, y: Pointer): void {
    this.columns.times(width, z, 1, y);
  }
}

export class Operators {
  readonly size: number;
  readonly cost: SparseOperator;
  readonly constraints: ConstraintOperator;
  readonly frames: FrameOperator;
  readonly faces: Vectors;
  private readonly vectors: Vectors;

  constructor(
    readonly workspace: Workspace,
    readonly problem: LowRankProblem,
  ) {
    this.size = problem.joint.size;
    this.cost = new SparseOperator(workspace, problem.cost);
    this.constraints = new ConstraintOperator(workspace, problem.constraints);
    this.frames = new FrameOperator(workspace, problem.frames);
    this.faces = new Vectors(workspace, problem.faces, this.size);
    this.vectors = new Vectors(workspace, problem.vectors, this.size);
  }

  /** A new tall matrix, which is zero after the `entries`. */
  tall(width: number, entries: ArrayLike<number> = []): Pointer {
    const pointer = this.workspace.allocate(this.problem.height * width);
    this.workspace.write(pointer, entries);
    return pointer;
  }

  /** Fills the last rows of X, as an operand of the cost and the constraints needs. */
  extend(width: number, x: Pointer): void {
    this.vectors.gather(width, x, x + 8 * this.size * width);
  }

  /** Adds the last rows of a result of those to where they belong. */
  fold(width: number, y: Pointer): void {
    this.vectors.spread(width, y + 8 * this.size * width, y);
  }

  /** X −= U Uᵀ X for the faces. */
  projectOnFaces(width: number, x: Pointer): void {
    const { workspace, faces } = this;
    const length = this.problem.faces.count * width;
    workspace.scoped(() => {
      const z = workspace.allocate(length);
      faces.gather(width, x, z);
      workspace.kernels.scaleInto(length, -1, z, z);
      faces.spread(width, z, x);
    });
  }
}
