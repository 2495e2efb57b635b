import { largest } from "../vectors.js";
import { DenseFactor } from "./factor.js";
import type { Pointer, Workspace } from "./workspace.js";

/** A step of refinement reads 8n² bytes, in the time of about this many times n² flops of dense arithmetic. */
const FLOPS_PER_REFINEMENT = 12;
/** A factor takes about six. With less than three times that to spare, the gain does not repay the one factor that fails. */
const FEWEST_REFINEMENTS = 18;

/** The steps of refinement that take as long as single precision saves, which is half of n³/3 flops. */
const affordableRefinements = (size: number): number => size / (6 * FLOPS_PER_REFINEMENT);

export const repaysRefinement = (size: number): boolean => affordableRefinements(size) >= FEWEST_REFINEMENTS;

/**
 * Factors in single precision, and refines each solution to the backward error of double precision, as LAPACK's dsposv does.
 * Newton matrices grow worse along the path, so once that fails or costs more than it saves, it stays with double precision.
 * It takes 2n² more bytes, and has no L for `solveLowerRows`.
 */
export class RefinedFactor extends DenseFactor {
  private readonly single: Pointer;
  private readonly rightSide: Pointer;
  private readonly residual: Pointer;
  private readonly work: Pointer;
  /** The steps of refinement that the present factor may still take. Undefined in double precision. */
  private spare: number | undefined = 0;

  constructor(
    workspace: Workspace,
    size: number,
    private readonly refinements: number = affordableRefinements(size),
  ) {
    super(workspace, size);
    this.single = workspace.allocate(workspace.kernels.singleLength(size));
    this.rightSide = workspace.allocate(size);
    this.residual = workspace.allocate(size);
    this.work = workspace.allocate(size + 4);
  }

  get isSingle(): boolean {
    return this.spare !== undefined;
  }

  protected override factorizeWithShift(): boolean {
    const { kernels } = this.workspace;
    if (this.isSingle) {
      kernels.targetSetDiagonal(this.pointer, 1);
      const isDefinite = this.byBlocks((k) => kernels.singleCholeskyBlock(this.size, this.matrix, this.single, k));
      this.spare = isDefinite ? this.refinements : undefined;
    }
    return this.isSingle || super.factorizeWithShift();
  }

  protected override solveInPlace(x: Pointer): void {
    const { workspace, size, rightSide } = this;
    if (this.isSingle) {
      workspace.write(rightSide, workspace.view(x, size));
      if (this.refine(x)) return;
      this.spare = undefined;
      // The matrix is finite, since it has a factor in single precision. So some shift lets it through.
      super.factorizeWithShift();
      workspace.write(x, workspace.view(rightSide, size));
    }
    super.solveInPlace(x);
  }

  /** False where the steps run out first. */
  private refine(x: Pointer): boolean {
    const { workspace, size } = this;
    const { kernels } = workspace;
    const rightSide = workspace.view(this.rightSide, size);
    const residual = workspace.view(this.residual, size);
    const solution = workspace.view(x, size).fill(0);
    residual.set(rightSide);
    // The entries are at most 1, so this is of the order of the rounding errors in the residual itself.
    for (let error = largest(residual); error > size * Number.EPSILON * largest(solution); error = largest(residual)) {
      if (this.spare === undefined || this.spare-- < 1) return false;
      kernels.addSingleSolution(size, this.single, this.residual, error, x, this.work);
      residual.set(rightSide);
      kernels.subtractSymmetric(size, this.matrix, x, this.residual);
    }
    return Number.isFinite(largest(residual));
  }
}
