import type { AffineBlock, AffineRows } from "../form/form.js";
import { BlockDiagonal } from "./block-diagonal.js";
import { deferGram, deferProducts } from "./deferral.js";
import type { ConeElement } from "./elements.js";
import { Rows, type Target } from "./rows.js";
import type { Pointer, Workspace } from "./workspace.js";

/** Where each coefficient's formula is kept, and what the formulas need. */
interface Formulas {
  recipes: Pointer;
  productsScratch: number;
}

/** The places of a block's coefficients in `block.variables`: the densest first, and among equals the last first. */
function assemblyOrder({ variables, start }: AffineBlock): number[] {
  const order: number[] = [];
  let isSorted = true;
  for (let i = variables.length - 1; i >= 0; i--) {
    order.push(i);
    if (i > 0 && start[i] - start[i - 1] > start[i + 1] - start[i]) isSorted = false;
  }
  return isSorted ? order : order.sort((a, b) => start[b + 1] - start[b] - (start[a + 1] - start[a]) || b - a);
}

/** Writes entries `first` to `end` − 1 of the block at `to`, as assembly/operator/layout.ts describes. */
function storeEntries(workspace: Workspace, block: AffineBlock, first: number, end: number, to: Pointer): void {
  const { ints, doubles } = workspace;
  const { row, column, value } = block;
  for (let k = first, slot = to >>> 3; k < end; k++, slot += 2) {
    ints[2 * slot] = row[k];
    ints[2 * slot + 1] = column[k];
    doubles[slot + 1] = row[k] === column[k] ? 0.5 * value[k] : value[k];
  }
}

/** The affine map x ↦ B + Σ x_j A_j into a cone, in a workspace. */
export class Operator {
  readonly shape: BlockDiagonal;
  readonly pointer: Pointer;
  readonly rows: Rows;
  private readonly firstCoefficient: number[] = [0];
  private readonly variableAt: Pointer;
  private readonly firstEntryAt: Pointer;
  private readonly entriesAt: Pointer;
  readonly entryCount: number;
  private cachedFormulas: Formulas | undefined;

  /** The values of the blocks from `fixedBlocks` on may be replaced later, by `takeCoefficient`. */
  constructor(
    protected readonly workspace: Workspace,
    readonly variables: number,
    rows: AffineRows,
    blocks: readonly AffineBlock[],
    private readonly fixedBlocks: number = blocks.length,
  ) {
    this.shape = new BlockDiagonal(
      workspace,
      rows.count,
      blocks.map((block) => block.size),
    );
    let coefficients = 0;
    let entries = 0;
    for (const block of blocks) {
      coefficients += block.variables.length + 1;
      entries += block.start[block.variables.length];
      this.firstCoefficient.push(coefficients);
    }
    this.entryCount = entries;
    this.variableAt = workspace.allocateInts(coefficients);
    this.firstEntryAt = workspace.allocateInts(coefficients + 1);
    this.entriesAt = workspace.allocate(2 * entries);
    const { firstEntryAt, entriesAt } = this;
    let coefficient = 0;
    let stored = 0;
    const store = (block: AffineBlock, variable: number, first: number, end: number): void => {
      storeEntries(workspace, block, first, end, entriesAt + 16 * stored);
      stored += end - first;
      workspace.ints[(this.variableAt >>> 2) + coefficient++] = variable;
      workspace.ints[(firstEntryAt >>> 2) + coefficient] = stored;
    };
    for (const block of blocks) {
      for (const i of assemblyOrder(block)) store(block, block.variables[i], block.start[i], block.start[i + 1]);
      store(block, variables, 0, block.start[0]);
    }
    this.rows = new Rows(workspace, variables, rows);
    this.pointer = workspace.storeInts([
      this.shape.pointer,
      this.rows.pointer,
      workspace.storeInts(this.firstCoefficient),
      this.variableAt,
      firstEntryAt,
      entriesAt,
    ]);
  }

  /** For each block that stores no coefficients, the variables that it depends on. */
  get implicitVariables(): Int32Array[] {
    return [];
  }

  /** out = constant·B + Σ x_j A_j. */
  apply(x: Float64Array, constant: 0 | 1, out: ConeElement): void {
    this.workspace.kernels.operatorApply(this.pointer, this.workspace.scratchVector(x, constant, 0), out);
  }

  /** out += (Σ h_j A_j + extra)·X, leaving out the low-rank coefficients. */
  addProduct(h: Float64Array, extra: ConeElement | undefined, x: ConeElement, out: ConeElement): void {
    const { recipes } = this.formulas();
    const input = this.workspace.scratchVector(h, 0, Math.max(this.shape.diagonal, this.shape.largestBlock ** 2));
    const scratch = input + 8 * (this.variables + 1);
    this.workspace.kernels.operatorAddProduct(this.pointer, recipes, input, extra ?? 0, x, out, scratch);
  }

  hasLowRank(): boolean {
    return this.workspace.kernels.lowRankCount(this.pointer, this.formulas().recipes) > 0;
  }

  /** out += Uᵀ(Σ h_j A_j)X over the low-rank coefficients. */
  addLowRank(h: Float64Array, u: ConeElement, x: ConeElement, out: ConeElement): void {
    const { recipes, productsScratch } = this.formulas();
    const input = this.workspace.scratchVector(h, 0, productsScratch);
    const scratch = input + 8 * (this.variables + 1);
    this.workspace.kernels.operatorAddLowRank(this.pointer, recipes, input, u, x, out, scratch);
  }

  /** A_j·Y for each j, followed by B·Y. */
  adjoint(y: ConeElement): Float64Array {
    const out = this.workspace.scratch(this.variables + 1);
    this.workspace.kernels.operatorAdjoint(this.pointer, y, out);
    return this.workspace.read(out, this.variables + 1);
  }

  addAdjoint(y: ConeElement, out: Pointer): void {
    this.workspace.kernels.operatorAddAdjoint(this.pointer, y, out);
  }

  /** out_j += A_j·(U T). */
  addAdjointOfProduct(u: ConeElement, t: ConeElement, out: Pointer): void {
    const scratch = this.workspace.scratch(this.shape.largestBlock ** 2);
    this.workspace.kernels.operatorAddAdjointOfProduct(this.pointer, u, t, out, scratch);
  }

  /** A_j·(U T) for each j. */
  adjointOfProduct(u: ConeElement, t: ConeElement): Float64Array {
    return this.workspace.collect(this.variables + 1, (out) => this.addAdjointOfProduct(u, t, out)).subarray(0, -1);
  }

  /** H_jk += scale · A_j·(U A_k Vᵀ) over the diagonal part and the first `blocks`. Calls must add up to a symmetric H. */
  addProducts(target: Target, scale: number, u: ConeElement, v: ConeElement, blocks = this.shape.sizes.length): void {
    if (this.rows.count > 0) target.addRows(this.rows, scale, u, v);
    if (target.deferred) {
      deferProducts(this, target.deferred, scale, u, v);
      return;
    }
    const { recipes, productsScratch } = this.formulas();
    const scratch = this.workspace.scratch(productsScratch);
    this.workspace.kernels.addProducts(target.pointer, this.pointer, recipes, blocks, scale, u, v, scratch);
  }

  /**
   * H_jk += scale · Σ_ab weights_ab (QᵀA_jQ)_ab (QᵀA_kQ)_ab, for weights that are not negative. `flat` has for each block the
   * size of a leading square of the weights to leave out.
   */
  addGram(target: Target, scale: number, vectors: ConeElement, weights: ConeElement, flat?: number[]): void {
    const { workspace } = this;
    if (this.rows.count > 0) target.addRows(this.rows, scale, weights);
    if (target.deferred) {
      deferGram(this, target.deferred, scale, vectors, weights);
      return;
    }
    const { recipes } = this.formulas();
    workspace.scoped(() => {
      const skipped = flat ? workspace.storeInts(flat) : 0;
      const scratch = workspace.scratch(workspace.kernels.gramScratch(this.pointer));
      workspace.kernels.addGram(target.pointer, this.pointer, recipes, scale, vectors, weights, skipped, scratch);
    });
  }

  /** The number of a block's coefficients, its constant aside. */
  coefficientCount(block: number): number {
    return this.firstCoefficient[block + 1] - this.firstCoefficient[block] - 1;
  }

  /** The handle of each coefficient of a block, by its variable. The constant's variable is the number of variables. */
  coefficients(block: number): Map<number, number> {
    const handles = new Map<number, number>();
    for (let k = this.firstCoefficient[block]; k < this.firstCoefficient[block + 1]; k++)
      handles.set(this.workspace.ints[(this.variableAt >>> 2) + k], k);
    return handles;
  }

  /** Copies the present entries of a coefficient to `out`, from `at` on, in the order in which they were given. */
  readCoefficient(coefficient: number, out: Float64Array, at: number): void {
    const { ints, doubles } = this.workspace;
    const [first, end] = this.workspace.viewInts(this.firstEntryAt + 4 * coefficient, 2);
    for (let k = first, slot = (this.entriesAt >>> 3) + 2 * first; k < end; k++, slot += 2)
      out[at + k - first] = (ints[2 * slot] === ints[2 * slot + 1] ? 2 : 1) * doubles[slot + 1];
  }

  /** block += scale·A. */
  addCoefficient(coefficient: number, size: number, scale: number, block: ConeElement): void {
    this.workspace.kernels.addCoefficient(this.pointer, coefficient, size, scale, block);
  }

  /** block += A·X. */
  addCoefficientProduct(coefficient: number, size: number, x: ConeElement, block: ConeElement): void {
    this.workspace.kernels.addCoefficientProduct(this.pointer, coefficient, size, x, block);
  }

  /** Sets A to scale·(T + Tᵀ) on its pattern, and zeroes T there. */
  takeCoefficient(coefficient: number, size: number, scale: number, t: ConeElement): void {
    this.workspace.kernels.takeCoefficient(this.pointer, coefficient, size, scale, t);
  }

  /** It allocates at its first call, which must therefore not be inside `Workspace.scoped`. */
  private formulas(): Formulas {
    if (this.cachedFormulas) return this.cachedFormulas;
    const { workspace } = this;
    const recipes = workspace.allocateInts(4 * this.firstCoefficient[this.shape.sizes.length]);
    const pool = workspace.allocate(this.entryCount);
    const scratch = workspace.scratch(workspace.kernels.planScratch(this.pointer));
    workspace.kernels.planOperator(this.pointer, this.fixedBlocks, recipes, pool, scratch);
    this.cachedFormulas = {
      recipes,
      productsScratch: workspace.kernels.productsScratch(this.pointer, recipes),
    };
    return this.cachedFormulas;
  }
}
