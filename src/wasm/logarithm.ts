import type { BlockDiagonal } from "./block-diagonal.js";
import type { ConeElement, Spectrum } from "./elements.js";
import type { Target } from "./rows.js";
import { ENTROPY, thetaDifferences } from "./spectral.js";
import type { Pointer } from "./workspace.js";

/** log M(x) and its derivatives, for an affine M with one block and the given variables. */
export class Logarithm {
  private readonly size: number;
  private readonly values: Spectrum;
  private readonly logarithms: Spectrum;
  private readonly vectors: ConeElement;
  private readonly differences: ConeElement;
  /** QᵀE_jQ for each coefficient E_j. */
  private readonly rotated: Pointer;
  private readonly variablesAt: Pointer;

  constructor(
    private readonly cone: BlockDiagonal,
    private readonly variables: Int32Array,
  ) {
    this.size = cone.largestBlock;
    this.values = cone.spectrum();
    this.logarithms = cone.spectrum();
    this.vectors = cone.element();
    this.differences = cone.element();
    this.rotated = cone.workspace.allocate(variables.length * cone.length);
    this.variablesAt = cone.workspace.storeInts(variables);
  }

  /** Replaces M by log M. False where M is not positive definite. */
  evaluate(m: ConeElement): boolean {
    const { cone } = this;
    if (!cone.decompose(m, this.values, this.vectors) || !(cone.values(this.values)[0] > 0)) return false;
    cone.values(this.logarithms).set(cone.values(this.values).map(Math.log));
    cone.compose(this.vectors, this.logarithms, m);
    thetaDifferences(cone, ENTROPY, this.values, this.differences);
    return true;
  }

  /** Replaces the coefficient of `variables[index]` by the derivative of log M along it. */
  differentiate(index: number, coefficient: ConeElement): void {
    const { cone } = this;
    const slot = (this.rotated + 8 * index * cone.length) as ConeElement;
    cone.scale(1, coefficient, slot);
    const scratch = cone.workspace.scratch(cone.length);
    cone.workspace.kernels.logarithmDerivative(this.size, this.vectors, this.differences, slot, coefficient, scratch);
  }

  /** Adds the Hessian of x ↦ −Y·log M(x), once every coefficient has been through `differentiate`. */
  addCurvature(target: Target, multiplier: ConeElement): void {
    const { workspace, length } = this.cone;
    const count = this.variables.length;
    const hessian = workspace.scratch(count * count + 2 * length + count * this.size);
    const scratch = hessian + 8 * count * count;
    const { logarithmCurvature, addSubmatrix } = workspace.kernels;
    logarithmCurvature(this.size, this.vectors, this.values, multiplier, count, this.rotated, hessian, scratch);
    addSubmatrix(target.pointer, count, this.variablesAt, 1, hessian);
  }
}
