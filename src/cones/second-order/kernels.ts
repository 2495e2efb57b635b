import type { ConeBatch } from "../../form/cones.js";
import type { AffineRows } from "../../form/form.js";
import type { ConeElement, Spectrum } from "../../wasm/elements.js";
import { Elements, longestStep } from "../../wasm/elements.js";
import type { Target } from "../../wasm/rows.js";
import { Rows } from "../../wasm/rows.js";
import type { Pointer, Workspace } from "../../wasm/workspace.js";

/** Elements of a batch of second-order cones, as assembly/cones/second-order/layout.ts describes them. */
export class SecondOrderBatch extends Elements {
  readonly pointer: Pointer;

  constructor(workspace: Workspace, { count, first }: ConeBatch) {
    super(workspace);
    this.length = first[count];
    this.order = 2 * count;
    this.pointer = workspace.storeInts([count, workspace.storeInts(first)]);
  }

  /** Writes the ascending eigenvalues of each cone, and its frame if asked. */
  decompose(a: ConeElement, values: Spectrum, frames?: ConeElement): void {
    this.kernels.secondOrderEigen(this.pointer, a, values, frames ?? 0);
  }

  compose(frames: ConeElement, values: Spectrum, out: ConeElement): void {
    this.kernels.secondOrderCompose(this.pointer, frames, values, out);
  }

  /** `differences` has a 2 × 2 block for each cone. `out` may be E. */
  weigh(frames: ConeElement, differences: ConeElement, e: ConeElement, out: ConeElement): void {
    this.kernels.secondOrderWeigh(this.pointer, frames, differences, e, out);
  }

  /** A = LLᵀ. False where A is not inside the cone, and then L is that of a nearby point of the boundary. */
  factor(a: ConeElement, factor: ConeElement): boolean {
    return Boolean(this.kernels.secondOrderFactor(this.pointer, a, factor));
  }

  /** out = LᵀXL. `out` may be X. */
  inward(factor: ConeElement, x: ConeElement, out: ConeElement): void {
    this.kernels.secondOrderInward(this.pointer, factor, x, out);
  }

  /** out = LXLᵀ. `out` may be X. */
  outward(factor: ConeElement, x: ConeElement, out: ConeElement): void {
    this.kernels.secondOrderOutward(this.pointer, factor, x, out);
  }

  stepToBoundary(factor: ConeElement, direction: ConeElement): number {
    const scratch = this.workspace.scratch(this.length);
    const smallest = this.kernels.secondOrderPencilSmallest(this.pointer, factor, direction, scratch);
    return longestStep(smallest);
  }

  /** From the factors of S and Y, writes the L with LᵀSL = L⁻¹YL⁻ᵀ, and that element. */
  scaleBetween(slack: ConeElement, multiplier: ConeElement, factor: ConeElement, scaled: ConeElement): void {
    this.kernels.secondOrderScale(this.pointer, slack, multiplier, factor, scaled);
  }

  /** Mehrotra's target in the terms of that L, from the predictor's dS and dY. */
  target(factor: ConeElement, scaled: ConeElement, mu: number, changes: ConeElement[], out: ConeElement): void {
    const scratch = this.workspace.scratch(this.length);
    this.kernels.secondOrderTarget(this.pointer, factor, scaled, mu, changes[0], changes[1], out, scratch);
  }
}

/** Adds DGᵗ W DG to a Newton matrix, for operators W that are a diagonal plus two terms of rank one on each cone. */
export class SecondOrderTerms {
  private readonly pointer: Pointer;
  private readonly diagonal: ConeElement;
  private readonly weights: Spectrum;
  private readonly combinations: Rows;
  private readonly sums: Pointer;

  constructor(
    private readonly batch: SecondOrderBatch,
    private readonly rows: Rows,
    variables: number,
    combinations: AffineRows,
  ) {
    const { workspace } = batch;
    this.diagonal = batch.element();
    this.weights = batch.spectrum();
    this.pointer = workspace.storeInts([this.diagonal, batch.element(), batch.element(), this.weights]);
    this.combinations = new Rows(workspace, variables, combinations);
    this.sums = workspace.allocate(2 * (variables + 1));
  }

  /** W(E) = PEP for P = LLᵀ, or with `isStretch` DEP + PED, where D is the diagonal of P. */
  addSandwich(target: Target, factor: ConeElement, isStretch = false): void {
    this.batch.workspace.kernels.secondOrderSandwichTerms(this.batch.pointer, factor, isStretch, this.pointer);
    this.add(target, 1);
  }

  /** W is scale times the batch's `weigh`. */
  addWeighing(target: Target, scale: number, frames: ConeElement, differences: ConeElement): void {
    this.batch.workspace.kernels.secondOrderFrameTerms(this.batch.pointer, frames, differences, this.pointer);
    this.add(target, scale);
  }

  private add(target: Target, scale: number): void {
    const { batch, rows, combinations } = this;
    batch.workspace.kernels.secondOrderCombine(
      batch.pointer,
      rows.pointer,
      this.pointer,
      combinations.pointer,
      this.sums,
    );
    target.addRows(rows, scale, this.diagonal);
    target.addRows(combinations, scale, this.weights);
  }
}
