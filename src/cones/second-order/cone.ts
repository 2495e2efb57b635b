import type { ConeBatch } from "../../form/cones.js";
import type { Form, FormMultipliers } from "../../form/form.js";
import { rootsOf } from "../../form/lines.js";
import { dot, largest, norm, product } from "../../vectors.js";
import { BlockDiagonal } from "../../wasm/block-diagonal.js";
import type { ConeElement, Spectrum } from "../../wasm/elements.js";
import type { Target } from "../../wasm/rows.js";
import { Rows } from "../../wasm/rows.js";
import { thetaSum } from "../../wasm/spectral.js";
import type { Pointer, Workspace } from "../../wasm/workspace.js";
import type {
  Cone,
  ConeScaling,
  Diagonals,
  FactoredScaling,
  Lengths,
  SlackAndMultiplier,
  SpectralFunction,
  Stretch,
} from "../cone.js";
import type { WeightedBasis } from "../spectral-function.js";
import { byEigenvalues } from "../spectral-function.js";
import type { Eigenbasis } from "../symmetric.js";
import { SymmetricCone } from "../symmetric.js";
import type { Penalty } from "../theta.js";
import { combinationsOf, congruenceFactors, diagonalOfCones, tailFactors } from "./geometry.js";
import { SecondOrderBatch, SecondOrderTerms } from "./kernels.js";

/** Each cone is treated as a 2 × 2 block whose entry off the diagonal is a vector. In an element that is times √2. */
export class SecondOrderCone extends SymmetricCone implements Cone {
  readonly length: number;
  readonly order: number;
  protected readonly elements: SecondOrderBatch;
  private readonly cones: ConeBatch;
  private readonly variables: number;
  private readonly batch: SecondOrderBatch;
  /** From the form's rows and multipliers to an element. */
  private readonly factors: Float64Array;
  private readonly rows: Rows;

  constructor(
    workspace: Workspace,
    { variables, cones }: Form,
    private readonly index: number,
  ) {
    super();
    const own = cones[index];
    this.cones = own;
    this.variables = variables;
    this.batch = new SecondOrderBatch(workspace, own);
    this.elements = this.batch;
    this.length = this.batch.length;
    this.order = this.batch.order;
    this.factors = tailFactors(own, Math.SQRT2);
    this.rows = new Rows(workspace, variables, own.rows, this.factors);
  }

  get largestCoefficient(): number {
    return largest(this.cones.rows.value);
  }

  get rootFlops(): number {
    return 2 * this.cones.rows.value.length + 8 * this.length;
  }

  apply(x: Float64Array, constant: 0 | 1, out: ConeElement): void {
    this.rows.applyInto(x, constant, out);
  }

  addAdjoint(y: ConeElement, out: Pointer): void {
    this.rows.addAdjoint(y, out);
  }

  read(y: ConeElement, multipliers: FormMultipliers): void {
    multipliers.cones[this.index] = product(this.batch.entries(y), tailFactors(this.cones, Math.SQRT1_2));
  }

  write({ cones }: FormMultipliers, y: ConeElement): void {
    this.batch.entries(y).set(product(cones[this.index], this.factors));
  }

  addDiagonal(a: ConeElement, shift: number, weights?: Spectrum): void {
    const { first } = this.cones;
    const entries = this.batch.entries(a);
    const shares = weights && this.batch.values(weights);
    for (let k = 0; k < this.order; k++) entries[first[k >> 1] + (k & 1)] += shares ? shift * shares[k] : shift;
  }

  diagonalOf(a: ConeElement): Float64Array {
    return diagonalOfCones(this.cones, this.batch.entries(a));
  }

  trace(a: ConeElement): number {
    return this.diagonalOf(a).reduce((total, entry) => total + entry, 0);
  }

  protected congruence(diagonal: Float64Array, a: ConeElement, out: ConeElement): void {
    this.batch.entries(out).set(product(this.batch.entries(a), congruenceFactors(this.cones, diagonal)));
  }

  products(a: ConeElement, b: ConeElement): Float64Array {
    const { count, first } = this.cones;
    const left = this.batch.entries(a);
    const right = this.batch.entries(b);
    const products = new Float64Array(count);
    for (let c = 0; c < count; c++) for (let i = first[c]; i < first[c + 1]; i++) products[c] += left[i] * right[i];
    return products;
  }

  violations(sign: 1 | -1, a: ConeElement): Float64Array {
    const values = this.eigenvalues(a);
    const violations = new Float64Array(this.cones.count);
    for (let c = 0; c < violations.length; c++)
      violations[c] = Math.max(0, sign > 0 ? -values[2 * c] : values[2 * c + 1]);
    return violations;
  }

  protected eigenvalues(a: ConeElement): Float64Array {
    return this.batch.workspace.collect(this.order, (out) => this.batch.decompose(a, out as Spectrum));
  }

  protected eigenbasis(): Eigenbasis & { frames: ConeElement } {
    const { batch } = this;
    const frames = batch.element();
    return {
      frames,
      decompose(a, values): boolean {
        batch.decompose(a, values, frames);
        return Number.isFinite(largest(batch.values(values)));
      },
      compose: (values, out): void => batch.compose(frames, values, out),
    };
  }

  factor(a: ConeElement, factor: ConeElement): boolean {
    return this.batch.factor(a, factor);
  }

  stepsToBoundary(factors: SlackAndMultiplier, direction: SlackAndMultiplier): Lengths {
    return {
      primal: this.batch.stepToBoundary(factors.slack, direction.slack),
      dual: this.batch.stepToBoundary(factors.multiplier, direction.multiplier),
    };
  }

  start(gradient: Float64Array, constraint: ConeElement, least: Record<keyof Diagonals, number>): Diagonals {
    const violations = this.violations(-1, constraint);
    return {
      mismatch: new Float64Array(this.order).map((_, k) => least.mismatch + 2 * violations[k >> 1]),
      multiplier: new Float64Array(this.order).fill(Math.max(least.multiplier, largest(gradient))),
    };
  }

  scaling(): ConeScaling {
    const { update, aim, finish, factor } = this.factoredScaling();
    const terms = this.terms();
    return {
      update(at, target): void {
        update(at);
        terms.addSandwich(target, factor);
      },
      aim,
      finish,
    };
  }

  /** Nesterov and Todd's, whose root is E ↦ LᵀEL. */
  factoredScaling(): FactoredScaling & { factor: ConeElement } {
    const { batch, rows } = this;
    const factor = batch.element();
    const scaled = batch.element();
    const aimed = batch.element();
    const work = batch.element();
    const root = (h: Float64Array, out: ConeElement): void => {
      rows.applyInto(h, 0, out);
      batch.inward(factor, out, out);
    };
    return {
      factor,
      root,
      update: (at): void => batch.scaleBetween(at.slackFactor, at.multiplierFactor, factor, scaled),
      aim({ mismatch }, mu, predictor, out): void {
        batch.clear(work);
        if (predictor || mu > 0)
          batch.target(factor, scaled, mu, predictor ? [predictor.slack, predictor.multiplier] : [work, work], aimed);
        if (mismatch !== undefined) batch.inward(factor, mismatch, work);
        batch.combine(1, aimed, 1, work, aimed);
        batch.outward(factor, aimed, work);
        rows.addAdjoint(work, out);
      },
      finish(_, h, out): void {
        root(h, out);
        batch.combine(1, out, 1, aimed, out);
        batch.outward(factor, out, out);
        batch.clear(aimed);
      },
    };
  }

  spectralFunction(penalty: Penalty): SpectralFunction {
    const { batch } = this;
    const basis = this.eigenbasis();
    const terms = this.terms();
    const point = batch.element();
    const values = batch.spectrum();
    const shape = new BlockDiagonal(batch.workspace, 0, Array<number>(this.cones.count).fill(2));
    const weighted: WeightedBasis = {
      ...basis,
      shape,
      weigh: (differences, e, out) => batch.weigh(basis.frames, differences, e, out),
      addGram: (target, scale, differences) => terms.addWeighing(target, scale, basis.frames, differences),
    };
    const valueAt = (u: ConeElement, e: ConeElement, step: number): number => {
      batch.combine(1, u, step, e, point);
      batch.decompose(point, values);
      return thetaSum(shape, penalty.source as number, values);
    };
    return {
      ...byEigenvalues(weighted, penalty),
      along:
        (u, e) =>
        (step): number =>
          valueAt(u, e, step),
    };
  }

  protected addSandwich(target: Target, a: ConeElement): void {
    const factor = this.batch.element();
    this.batch.factor(a, factor);
    this.terms().addSandwich(target, factor);
  }

  stretch(y: ConeElement): Stretch {
    const { batch, cones } = this;
    const factor = batch.element();
    const terms = this.terms();
    const roots = rootsOf(this.diagonalOf(y));
    batch.factor(y, factor);
    return {
      addTo: (target): void => terms.addSandwich(target, factor, true),
      apply: (change): void => {
        // After the congruence that gives Y a unit diagonal, this is XYX with X = I + D.
        const units = congruenceFactors(cones, roots);
        this.congruence(roots, change, change);
        this.addDiagonal(change, 1);
        const own = batch.entries(y);
        const balanced = own.map((entry, i) => units[i] && entry / units[i]);
        own.set(product(sandwich(cones, batch.entries(change), balanced), units));
      },
    };
  }

  private terms(): SecondOrderTerms {
    return new SecondOrderTerms(this.batch, this.rows, this.variables, combinationsOf(this.cones));
  }
}

/** XYX = (X·Y)X − det X · adj Y, for the entries of two elements. */
function sandwich({ count, first }: ConeBatch, x: Float64Array, y: Float64Array): Float64Array {
  const result = new Float64Array(x.length);
  for (let c = 0; c < count; c++) {
    const a = first[c];
    const b = first[c] + 1;
    const end = first[c + 1];
    const along = dot(x.subarray(a, end), y.subarray(a, end));
    const determinant = x[a] * x[b] - 0.5 * norm(x.subarray(a + 2, end)) ** 2;
    result[a] = along * x[a] - determinant * y[b];
    result[b] = along * x[b] - determinant * y[a];
    for (let i = a + 2; i < end; i++) result[i] = along * x[i] + determinant * y[i];
  }
  return result;
}
