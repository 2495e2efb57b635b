import { indices } from "../vectors.js";
import { type Deferred, Rows, type Target } from "./rows.js";
import type { Pointer, Workspace } from "./workspace.js";

/** A symmetric matrix H, dense or sparse, that terms are added to. */
export abstract class NewtonMatrix implements Target {
  abstract readonly pointer: Pointer;
  deferred: Deferred | undefined;

  constructor(
    protected readonly workspace: Workspace,
    readonly size: number,
  ) {}

  clear(): void {
    this.workspace.kernels.targetClear(this.pointer);
  }

  diagonal(): Float64Array {
    const out = this.workspace.scratch(this.size);
    this.workspace.kernels.targetGetDiagonal(this.pointer, out);
    return this.workspace.read(out, this.size);
  }

  abstract addRows(rows: Rows, scale: number, u: Pointer, v?: Pointer): void;

  /** H += diag(values). */
  addDiagonal(values: Float64Array): void {
    const { workspace, size } = this;
    const rows = {
      count: size,
      start: indices(size + 1),
      column: indices(size),
      value: values,
      offset: new Float64Array(size),
    };
    workspace.scoped(() => new Rows(workspace, size, rows).addTo(this));
  }

  /** H += value·I. */
  addIdentity(value: number): void {
    this.workspace.kernels.targetAddDiagonal(this.pointer, value);
  }

  /** H += scale·matrix, for a full matrix on those variables. */
  addFull(scale: number, matrix: Float64Array, variables: Int32Array = indices(this.size)): void {
    const { workspace } = this;
    workspace.scoped(() => {
      const list = workspace.storeInts(variables);
      workspace.kernels.addSubmatrix(this.pointer, variables.length, list, scale, workspace.store(matrix));
    });
  }
}
