import { requireMemory } from "../memory.js";
import { type Pointer, Workspace } from "./workspace.js";

/**
 * The lower triangle of a symmetric matrix in compressed rows: row i has the columns from `columns[rowStart[i]]` up to
 * `columns[rowStart[i + 1]]`, none above i, in any order. The values of a repeated entry add up.
 */
export interface SparsePattern {
  readonly size: number;
  readonly rowStart: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  /** For each unknown, the first and the end of a range of others that are to be eliminated before it. */
  readonly after?: Int32Array;
  /** The unknowns from this one on have a zero diagonal, and are not coupled to each other. */
  readonly firstEquality?: number;
}

/** What factoring a pattern will take. It is plain data, and belongs to no workspace. */
export interface SparseAnalysis {
  readonly pattern: SparsePattern;
  /** Of the factor, with its diagonal. */
  readonly nonzeros: number;
  /** Of one factorisation, which is size³ / 3 for a dense matrix. `inverseOnPattern` takes twice as many. */
  readonly flops: number;
  /** Of `inverse`. */
  readonly inverseFlops: number;
  /** What a `SparseCholesky` allocates. Either inverse borrows about as much again while it runs. */
  readonly bytes: number;
  /** The unknown that is eliminated k-th. */
  readonly order: Int32Array;
  readonly layout: Layout;
}

/** For each supernode, and then for the end: its first column, and where its row indices and its entries begin. */
interface Layout {
  readonly firstColumns: Int32Array;
  readonly rowStarts: Float64Array;
  readonly blockStarts: Float64Array;
  readonly bufferLength: number;
}

const total = (starts: Float64Array): number => starts[starts.length - 1];

function layOut(firstColumns: Int32Array, counts: Int32Array): Layout {
  const rowStarts = new Float64Array(firstColumns.length);
  const blockStarts = new Float64Array(firstColumns.length);
  let widest = 0;
  let tallest = 0;
  for (let end = 1; end < firstColumns.length; end++) {
    const width = firstColumns[end] - firstColumns[end - 1];
    const height = width + counts[firstColumns[end] - 1] - 1;
    rowStarts[end] = rowStarts[end - 1] + height;
    blockStarts[end] = blockStarts[end - 1] + height * width;
    widest = Math.max(widest, width);
    tallest = Math.max(tallest, height);
  }
  return { firstColumns, rowStarts, blockStarts, bufferLength: widest * tallest };
}

function bytesFor({ size, rowStart }: SparsePattern, layout: Layout): number {
  const integers = 5 * size + 2 * rowStart[size] + 3 * layout.firstColumns.length + total(layout.rowStarts);
  const descriptorAndPadding = 320;
  return 4 * integers + 8 * (size + total(layout.blockStarts) + layout.bufferLength) + descriptorAndPadding;
}

/** Finds a fill-reducing order, in time and memory nearly linear in the pattern, however large the factor would be. */
export function analyzePattern(pattern: SparsePattern): SparseAnalysis {
  const { size, firstEquality = size } = pattern;
  return Workspace.borrow((workspace) => {
    const { kernels } = workspace;
    const order = workspace.allocateInts(size);
    const counts = workspace.allocateInts(size);
    const firstColumns = workspace.allocateInts(size + 1);
    const rowStart = workspace.storeInts(pattern.rowStart);
    const columns = workspace.storeInts(pattern.columns);
    const after = pattern.after ? workspace.storeInts(pattern.after) : 0;
    const scratch = workspace.allocateInts(kernels.sparseAnalyzeScratch(size, pattern.rowStart[size]));
    const supernodes = kernels.sparseAnalyze(
      size,
      after,
      firstEquality,
      rowStart,
      columns,
      order,
      counts,
      firstColumns,
      scratch,
    );
    const columnCounts = workspace.viewInts(counts, size);
    const layout = layOut(workspace.viewInts(firstColumns, supernodes + 1).slice(), columnCounts);
    return {
      pattern,
      nonzeros: columnCounts.reduce((sum, count) => sum + count, 0),
      flops: columnCounts.reduce((sum, count) => sum + count * count, 0),
      inverseFlops: columnCounts.reduce((sum, count, k) => sum + 2 * count * (size - k), 0),
      bytes: bytesFor(pattern, layout),
      order: workspace.viewInts(order, size).slice(),
      layout,
    };
  });
}

/**
 * P A Pᵀ = L Lᵀ for matrices A on one pattern. `values` always points to one double per entry of the pattern, in its
 * order. Everything but factoring needs the last factorisation to have succeeded. A quasi-definite matrix `isSigned`, and
 * can only be factored by `factorSigned`, and solved.
 */
export class SparseCholesky {
  private readonly workspace: Workspace;
  private readonly descriptor: Pointer;
  private readonly rows: Pointer;
  private readonly storage: Pointer;
  private readonly size: number;
  private readonly factorLength: number;
  private readonly bufferLength: number;

  constructor(
    workspace: Workspace,
    private readonly analysis: SparseAnalysis,
    isSigned = false,
  ) {
    const { pattern, order, layout, bytes } = analysis;
    requireMemory(bytes);
    const { size } = pattern;
    const entries = pattern.rowStart[size];
    this.workspace = workspace;
    this.size = size;
    this.factorLength = total(layout.blockStarts);
    this.bufferLength = layout.bufferLength;
    const known = [pattern.rowStart, pattern.columns, order, layout.firstColumns, layout.rowStarts, layout.blockStarts];
    this.rows = workspace.allocateInts(total(layout.rowStarts));
    this.storage = workspace.allocate(this.factorLength);
    // In the order of `open` in assembly/sparse/structure.ts.
    this.descriptor = workspace.storeInts([
      size,
      layout.firstColumns.length - 1,
      ...known.map((array) => workspace.storeInts(array)),
      workspace.allocateInts(size),
      workspace.allocateInts(size),
      this.rows,
      workspace.allocateInts(entries),
      this.storage,
      workspace.allocate(size),
      workspace.allocateInts(size),
      workspace.allocate(this.bufferLength),
      isSigned ? workspace.allocate(size) : 0,
    ]);
    workspace.scoped(() => workspace.kernels.sparseLayOut(this.descriptor, workspace.allocateInts(3 * size + entries)));
  }

  /** Returns whether the matrix is positive definite. */
  factor(values: Pointer): boolean {
    return this.workspace.kernels.sparseFactor(this.descriptor, values) < 0;
  }

  /** Each unknown's entry of `floors` has the sign of its pivot, and the least magnitude that the pivot is given. */
  factorSigned(values: Pointer, floors: Pointer): void {
    const scratch = this.workspace.scratch(this.bufferLength);
    this.workspace.kernels.sparseFactorSigned(this.descriptor, values, floors, scratch);
  }

  /** out = b − A x. */
  residual(values: Pointer, b: Pointer, x: Pointer, out: Pointer): void {
    this.workspace.kernels.sparseResidual(this.descriptor, values, b, x, out);
  }

  /** The nonzeros of Lᵀ P, which has the Gram matrix A. */
  forEachOfRoot(visit: (row: number, column: number, value: number) => void): void {
    const { ints, doubles } = this.workspace;
    const { order, layout } = this.analysis;
    const { rows, storage } = this;
    for (let node = 0; node + 1 < layout.firstColumns.length; node++) {
      const first = layout.firstColumns[node];
      const width = layout.firstColumns[node + 1] - first;
      let at = storage / 8 + layout.blockStarts[node];
      for (let line = layout.rowStarts[node]; line < layout.rowStarts[node + 1]; line++, at += width) {
        const i = ints[rows / 4 + line];
        for (let j = 0; j < width && first + j <= i; j++)
          if (doubles[at + j] !== 0) visit(first + j, order[i], doubles[at + j]);
      }
    }
  }

  logDeterminant(): number {
    return this.workspace.kernels.sparseLogDeterminant(this.descriptor);
  }

  /** result = A⁻¹ x. */
  solve(x: Pointer, result: Pointer = x): void {
    this.solveLower(x, result);
    this.solveLowerTransposed(result);
  }

  /** result = L⁻¹ P x. */
  solveLower(x: Pointer, result: Pointer = x): void {
    this.workspace.kernels.sparseSolveLower(this.descriptor, x, result);
  }

  /** result = Pᵀ L⁻ᵀ x. */
  solveLowerTransposed(x: Pointer, result: Pointer = x): void {
    this.workspace.kernels.sparseSolveLowerTransposed(this.descriptor, x, result);
  }

  /** X = A⁻¹ X, for a full square X. */
  solveColumns(x: Pointer): void {
    const { kernels } = this.workspace;
    const scratch = this.workspace.scratch(kernels.sparseSolveColumnsScratch(this.size));
    kernels.sparseSolveColumns(this.descriptor, x, scratch);
  }

  /** Writes the full symmetric A⁻¹, of size² doubles. */
  inverse(result: Pointer): void {
    const { kernels } = this.workspace;
    const length = this.factorLength + kernels.sparseInverseScratch(this.size);
    this.withScratch(length, (scratch) => kernels.sparseInverse(this.descriptor, result, scratch));
  }

  /** Writes the entries of A⁻¹ that lie on the pattern. */
  inverseOnPattern(values: Pointer): void {
    const { kernels } = this.workspace;
    const length = this.factorLength + this.bufferLength;
    this.withScratch(length, (scratch) => kernels.sparseInverseOnPattern(this.descriptor, values, scratch));
  }

  /**
   * An estimate of the smallest λ at which D − λ A is singular, for the D with these values. It is low by up to about 1%
   * of max(|λ|, 0.5), or by more if the spectrum is so wide that Lanczos runs out of steps. Rarely it is too high,
   * so check a step by factoring. NaN if D is not finite.
   */
  pencilSmallestEigenvalue(values: Pointer): number {
    const { kernels } = this.workspace;
    const length = kernels.sparsePencilScratch(this.size);
    return this.withScratch(length, (scratch) =>
      kernels.sparsePencilSmallestEigenvalue(this.descriptor, values, scratch),
    );
  }

  /** Like any allocation, this may move the memory. */
  private withScratch<T>(length: number, work: (scratch: Pointer) => T): T {
    return this.workspace.scoped(() => work(this.workspace.allocate(length)));
  }
}
