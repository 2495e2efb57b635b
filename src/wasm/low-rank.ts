// Sparse matrices that act on tall row-major ones. A width is a multiple of 4.

import type { AffineRows, Triangle } from "../form/form.js";
import type { Pointer, Workspace } from "./workspace.js";

export type CompressedRows = Omit<AffineRows, "offset">;

export class SparseOperator {
  readonly count: number;
  /** The starts of the rows, their columns, and their values. */
  readonly arrays: [Pointer, Pointer, Pointer];

  constructor(
    private readonly workspace: Workspace,
    { count, start, column, value }: CompressedRows,
  ) {
    this.count = count;
    this.arrays = [workspace.storeInts(start), workspace.storeInts(column), workspace.store(value)];
  }

  /** Y = A X + beta Y. The width may be 1. */
  times(width: number, x: Pointer, beta: number, y: Pointer): void {
    this.workspace.kernels.sparseTimes(this.count, ...this.arrays, width, x, beta, y);
  }
}

/** Matrix j has the entries from start[j] to start[j + 1] − 1, of one triangle. Those on the diagonal are halved. */
export interface MatrixList extends Triangle {
  count: number;
  start: Int32Array;
}

export class ConstraintOperator {
  private readonly data: [number, Pointer, Pointer, Pointer, Pointer];

  constructor(
    private readonly workspace: Workspace,
    { count, start, row, column, value }: MatrixList,
  ) {
    this.data = [
      count,
      workspace.storeInts(start),
      workspace.storeInts(row),
      workspace.storeInts(column),
      workspace.store(value),
    ];
  }

  /** out_j = A_j·(V Dᵀ). */
  sample(width: number, v: Pointer, d: Pointer, out: Pointer): void {
    this.workspace.kernels.sampleConstraints(...this.data, width, v, d, out);
  }

  /** Y += Σ weights_j A_j X. */
  addProducts(weights: Pointer, width: number, x: Pointer, y: Pointer): void {
    this.workspace.kernels.addConstraintProducts(...this.data, weights, width, x, y);
  }
}

/**
 * A frame is a set of rows of a factor that make up orthonormal vectors: one vector of several rows, or several of one row.
 * Frame f has `rows` from first[f] to first[f + 1] − 1, and orders[f] vectors.
 */
export interface FrameList {
  count: number;
  first: Int32Array;
  orders: Int32Array;
  rows: Int32Array;
}

export class FrameOperator {
  /** The doubles of a square matrix for each frame. */
  readonly productsLength: number;
  private readonly data: [number, Pointer, Pointer, Pointer];
  private readonly products: Pointer;

  constructor(
    private readonly workspace: Workspace,
    { count, first, orders, rows }: FrameList,
  ) {
    this.productsLength = orders.reduce((total, order) => total + order * order, 0);
    this.data = [count, workspace.storeInts(first), workspace.storeInts(orders), workspace.storeInts(rows)];
    this.products = workspace.allocate(this.productsLength);
  }

  /** Makes W tangent at V by W −= Λ V, and writes each frame's Λ to `products`. */
  project(width: number, v: Pointer, w: Pointer, products: Pointer = this.products): void {
    this.workspace.kernels.frameProducts(...this.data, width, v, w, products);
    this.subtract(products, width, v, w);
  }

  /** Y −= Λ X. */
  subtract(products: Pointer, width: number, x: Pointer, y: Pointer): void {
    this.workspace.kernels.subtractFrameProducts(...this.data, products, width, x, y);
  }

  orthonormalize(width: number, v: Pointer): void {
    this.workspace.kernels.orthonormalizeFrames(...this.data, width, v);
  }
}

/** Frames of one vector of a row or two, in classes within which the cost couples no two. Class c ends before frame ends[c]. */
export class FrameSweep {
  private readonly count: number;
  private readonly first: Pointer;
  private readonly rows: Pointer;
  private readonly gains: Pointer;
  private readonly ones: Pointer;

  constructor(
    private readonly workspace: Workspace,
    { first, rows }: Pick<FrameList, "first" | "rows">,
    private readonly ends: number[],
  ) {
    this.count = first.length - 1;
    this.first = workspace.storeInts(first);
    this.rows = workspace.storeInts(rows);
    this.gains = workspace.allocate(this.count);
    this.ones = workspace.store(new Float64Array(this.count).fill(1));
  }

  /** As `relaxFrames` in assembly/low-rank, for one class after another. Returns the sum of the gains. */
  relax(cost: SparseOperator, momentum: number, width: number, v: Pointer): number {
    const { workspace, ends, first, rows, gains } = this;
    const { kernels } = workspace;
    workspace.scoped(() => {
      const scratch = workspace.allocate(kernels.relaxFramesScratch(width));
      for (const [c, end] of ends.entries()) {
        const from = ends[c - 1] ?? 0;
        kernels.relaxFrames(
          end - from,
          first + 4 * from,
          rows,
          ...cost.arrays,
          momentum,
          width,
          v,
          gains + 8 * from,
          scratch,
        );
      }
    });
    return kernels.dot(this.count, gains, this.ones);
  }
}
