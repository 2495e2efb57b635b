// A sparse Newton matrix with no border, which is positive semidefinite.

import type { AffineRows } from "../form/form.js";
import { Factor } from "../wasm/factor.js";
import type { Rows } from "../wasm/rows.js";
import type { SparseAnalysis } from "../wasm/sparse-cholesky.js";
import { SparseCholesky } from "../wasm/sparse-cholesky.js";
import type { Pointer, Workspace } from "../wasm/workspace.js";
import type { NewtonPattern } from "./pattern.js";
import type { NewtonSystem } from "./system.js";

export interface SparseLayout extends Pick<NewtonPattern, "borders" | "augmented"> {
  analysis: SparseAnalysis;
}

/** The values of a sparse Newton system in a workspace. Its first rows, one for each variable, are a target. */
export class SparseValues {
  readonly target: Pointer;
  readonly values: Pointer;
  private readonly borders = new Map<AffineRows, Pointer>();

  constructor(
    private readonly workspace: Workspace,
    variables: number,
    { analysis: { pattern }, borders, augmented }: SparseLayout,
  ) {
    this.values = workspace.allocate(pattern.rowStart[pattern.size]);
    const indices = [pattern.rowStart, pattern.columns].map((array) => workspace.storeInts(array));
    this.target = workspace.storeInts([variables, this.values, ...indices]);
    for (const [rows, unknowns] of borders) this.borders.set(rows, workspace.storeInts(unknowns));
    this.borders.set(augmented, workspace.storeInts(new Int32Array(augmented.count).fill(-1)));
  }

  /** At most once in an assembly, for each of the structure's weighted rows. */
  addRows(rows: Rows, scale: number, u: Pointer, v: Pointer = 0): void {
    const borders = this.borders.get(rows.data);
    if (borders === undefined) throw new RangeError("the Newton system has no place for these rows");
    this.workspace.kernels.addOrBorderRows(this.target, rows.pointer, borders, scale, u, v);
  }
}

class SparseFactor extends Factor {
  readonly pointer: Pointer;
  private readonly sparse: SparseValues;
  private readonly cholesky: SparseCholesky;

  constructor(workspace: Workspace, layout: SparseLayout) {
    super(workspace, layout.analysis.pattern.size);
    this.cholesky = new SparseCholesky(workspace, layout.analysis);
    this.sparse = new SparseValues(workspace, this.size, layout);
    this.pointer = this.sparse.target;
  }

  override addRows(rows: Rows, scale: number, u: Pointer, v?: Pointer): void {
    this.sparse.addRows(rows, scale, u, v);
  }

  protected attempt(diagonal: number): boolean {
    this.workspace.kernels.targetSetDiagonal(this.pointer, diagonal);
    return this.cholesky.factor(this.sparse.values);
  }

  protected solveInPlace(x: Pointer): void {
    this.cholesky.solve(x);
  }
}

export function sparseSystem(workspace: Workspace, layout: SparseLayout): NewtonSystem {
  const matrix = new SparseFactor(workspace, layout);
  return {
    matrix,
    get isShifted(): boolean {
      return matrix.shift > 0;
    },
    factorize: () => matrix.factorize(),
    solve: (b) => ({ x: matrix.solve(b), equalities: new Float64Array(0) }),
  };
}
