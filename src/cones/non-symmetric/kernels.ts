import type { ConeBatch } from "../../form/cones.js";
import type { ConeElement, Spectrum } from "../../wasm/elements.js";
import { Elements } from "../../wasm/elements.js";
import type { Target } from "../../wasm/rows.js";
import { Rows } from "../../wasm/rows.js";
import type { Pointer, Workspace } from "../../wasm/workspace.js";
import { triangleRows, unitPoints } from "./geometry.js";

/** The doubles of scratch that any of these kernels needs, as they take one cone at a time. */
const SCRATCH = 40;

/** An operator W = KᵀK on each cone, as assembly/cones/non-symmetric/triangle.ts describes it. */
export type Triangles = Pointer & { readonly kind: "triangles" };

/** Elements of a batch of exponential and power cones, as assembly/cones/non-symmetric/layout.ts describes them. */
export class NonSymmetricBatch extends Elements {
  readonly count: number;
  readonly pointer: Pointer;
  readonly unit: ConeElement;
  readonly rows: Rows;
  private readonly scratch: Pointer;

  constructor(
    workspace: Workspace,
    private readonly variables: number,
    private readonly cones: ConeBatch,
  ) {
    super(workspace);
    this.count = cones.count;
    this.length = 3 * cones.count;
    this.order = this.length;
    this.unit = workspace.store(unitPoints(cones)) as ConeElement;
    this.pointer = workspace.storeInts([cones.count, workspace.store(cones.parameters), this.unit]);
    this.rows = new Rows(workspace, variables, cones.rows);
    this.scratch = workspace.allocate(SCRATCH);
  }

  isInside(a: ConeElement, isDual: boolean): boolean {
    return Boolean(this.kernels.nonSymmetricIsInside(this.pointer, isDual, a));
  }

  stepToBoundary(a: ConeElement, direction: ConeElement, isDual: boolean): number {
    return this.kernels.nonSymmetricStep(this.pointer, isDual, a, direction);
  }

  /** For each cone, the least t for which sign·A + te is in it or in its dual. `isClipped` makes a negative one 0. */
  shifts(sign: 1 | -1, a: ConeElement, isDual: boolean, isClipped: boolean): Float64Array {
    return this.workspace.collect(this.count, (out) =>
      this.kernels.nonSymmetricShifts(this.pointer, isDual, sign, a, isClipped, out),
    );
  }

  /** The least 3/(S̃·Ỹ) over the cones, with the two shadows: μ on the central path, and less off it. */
  centrality(slack: ConeElement, multiplier: ConeElement): number {
    return this.kernels.nonSymmetricCentrality(this.pointer, slack, multiplier, this.scratch);
  }

  /** New triangles: zero, or with KᵀK = MᵀM for the 3 × 3 matrices M. */
  triangles(matrices?: Float64Array): Triangles {
    if (!matrices) return this.workspace.allocate(9 * this.count) as Triangles;
    const triangles = this.workspace.store(matrices) as Triangles;
    this.kernels.nonSymmetricTriangulate(this.pointer, triangles, this.scratch);
    return triangles;
  }

  /** out = Kx. `out` may be x. */
  inward(triangles: Triangles, x: ConeElement, out: ConeElement): void {
    this.kernels.nonSymmetricTimes(this.pointer, triangles, false, x, out);
  }

  /** out = Kᵀx. `out` may be x. */
  outward(triangles: Triangles, x: ConeElement, out: ConeElement): void {
    this.kernels.nonSymmetricTimes(this.pointer, triangles, true, x, out);
  }

  /** Dahl and Andersen's scaling W, with WS = Y. */
  scaleBetween(slack: ConeElement, multiplier: ConeElement, out: Triangles): void {
    this.kernels.nonSymmetricScale(this.pointer, slack, multiplier, out, this.scratch);
  }

  /** out = −μ∇F(S) + ½∇³F(S)[dS, ∇²F(S)⁻¹dY], where `changes` has the predictor's dS and dY, or is empty. */
  target(slack: ConeElement, mu: number, changes: ConeElement[], out: ConeElement): void {
    this.kernels.nonSymmetricTarget(this.pointer, slack, mu, changes[0] ?? 0, changes[1] ?? 0, out, this.scratch);
  }

  /** A function that adds scale · DGᵗ W DG to a Newton matrix. */
  assembler(): (target: Target, scale: number, triangles: Triangles) => void {
    const { workspace, variables } = this;
    const combinations = new Rows(workspace, variables, triangleRows(this.cones));
    const ones = workspace.store(new Float64Array(this.length).fill(1));
    const sums = workspace.allocate(variables + 1);
    return (target, scale, triangles): void => {
      this.kernels.nonSymmetricCombine(this.pointer, this.rows.pointer, triangles, combinations.pointer, sums);
      target.addRows(combinations, scale, ones);
    };
  }
}

/** The t of each cone that minimises θ(t) + F(te − U), as assembly/cones/non-symmetric/smoothing.ts describes it. */
export class LevelSearch {
  readonly levels: Spectrum;
  /** θ' and θ'' at the levels, which the caller writes after `begin` and after each `advance`. */
  readonly slopes: Spectrum;
  readonly curvatures: ConeElement;
  private readonly u: ConeElement;
  private readonly pointer: Pointer;
  private readonly scratch: Pointer;

  constructor(private readonly batch: NonSymmetricBatch) {
    const { workspace, count } = batch;
    this.levels = workspace.allocate(count) as Spectrum;
    const low = workspace.allocate(count);
    const high = workspace.allocate(count);
    this.slopes = workspace.allocate(count) as Spectrum;
    this.curvatures = workspace.allocate(count) as ConeElement;
    this.u = batch.element();
    this.pointer = workspace.storeInts([this.levels, low, high, this.slopes, this.curvatures]);
    this.scratch = workspace.allocate(SCRATCH);
  }

  /** False where U is outside the domain. */
  begin(u: ConeElement, domainEnd: number): boolean {
    const { batch } = this;
    batch.scale(1, u, this.u);
    return Boolean(batch.workspace.kernels.nonSymmetricBegin(batch.pointer, u, domainEnd, this.pointer));
  }

  /** False once no level moves. */
  advance(): boolean {
    const { workspace, pointer } = this.batch;
    return Boolean(workspace.kernels.nonSymmetricAdvance(pointer, this.u, this.pointer, this.scratch));
  }

  /** Σ F(te − U). Writes the gradient of Ψθ where that is asked. */
  barrier(gradient?: ConeElement): number {
    const { workspace, pointer } = this.batch;
    return workspace.kernels.nonSymmetricSmoothed(pointer, this.u, this.pointer, gradient ?? 0, this.scratch);
  }

  hessian(damping: number, out: Triangles): void {
    const { workspace, pointer } = this.batch;
    workspace.kernels.nonSymmetricSmoothedHessian(pointer, this.u, this.pointer, damping, out, this.scratch);
  }
}
