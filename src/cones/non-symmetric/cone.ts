import type { ConeBatch } from "../../form/cones.js";
import type { Form, FormMultipliers } from "../../form/form.js";
import { dot, largest, scaled, tabulate } from "../../vectors.js";
import type { ConeElement, Spectrum } from "../../wasm/elements.js";
import type { Target } from "../../wasm/rows.js";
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
import type { Penalty } from "../theta.js";
import { holdsWithin, shareOutside } from "./geometry.js";
import { NonSymmetricBatch, type Triangles } from "./kernels.js";
import { activeProjection, stretchOf } from "./polishing.js";
import { smoothedGauge } from "./spectral-function.js";

/**
 * Exponential and power cones. Each of a cone's three entries counts as a diagonal entry, its barrier's central point
 * stands for the identity, and an element is its own factor.
 */
export class NonSymmetricCone implements Cone {
  readonly isSymmetric = false;
  readonly length: number;
  readonly order: number;
  private readonly cones: ConeBatch;
  private readonly batch: NonSymmetricBatch;

  constructor(
    workspace: Workspace,
    { variables, cones }: Form,
    private readonly index: number,
  ) {
    this.cones = cones[index];
    this.batch = new NonSymmetricBatch(workspace, variables, this.cones);
    this.length = this.batch.length;
    this.order = this.batch.length;
  }

  get largestCoefficient(): number {
    return largest(this.cones.rows.value);
  }

  get rootFlops(): number {
    return 2 * this.cones.rows.value.length + 6 * this.length;
  }

  apply(x: Float64Array, constant: 0 | 1, out: ConeElement): void {
    this.batch.rows.applyInto(x, constant, out);
  }

  addAdjoint(y: ConeElement, out: Pointer): void {
    this.batch.rows.addAdjoint(y, out);
  }

  read(y: ConeElement, multipliers: FormMultipliers): void {
    multipliers.cones[this.index] = this.batch.entries(y).slice();
  }

  write({ cones }: FormMultipliers, y: ConeElement): void {
    this.batch.entries(y).set(cones[this.index]);
  }

  addDiagonal(a: ConeElement, shift: number, weights?: Spectrum): void {
    const { batch } = this;
    const entries = batch.entries(a);
    const unit = batch.entries(batch.unit);
    const shares = weights && batch.values(weights);
    for (let i = 0; i < entries.length; i++) entries[i] += shift * unit[i] * (shares ? shares[i] : 1);
  }

  diagonalOf(a: ConeElement): Float64Array {
    return this.batch.entries(a).map(Math.abs);
  }

  trace(a: ConeElement): number {
    return this.batch.dot(a, this.batch.unit);
  }

  products(a: ConeElement, b: ConeElement): Float64Array {
    const left = this.batch.entries(a);
    const right = this.batch.entries(b);
    return tabulate(this.cones.count, (c) => dot(left.subarray(3 * c, 3 * c + 3), right.subarray(3 * c)));
  }

  violations(sign: 1 | -1, a: ConeElement): Float64Array {
    return this.batch.shifts(sign, a, sign > 0, true);
  }

  relativeViolation(sign: 1 | -1, a: ConeElement, scales: Float64Array): number {
    return shareOutside(this.cones, scaled(sign, this.batch.entries(a)), scales, sign > 0);
  }

  holdsWithin(constraint: ConeElement, slacks: Float64Array): boolean {
    const points = scaled(-1, this.batch.entries(constraint));
    return this.cones.parameters.every((exponent, c) =>
      holdsWithin(exponent, points.subarray(3 * c), slacks.subarray(3 * c)),
    );
  }

  largestEigenvalue(a: ConeElement): number {
    return this.batch.shifts(-1, a, false, false).reduce((most, shift) => Math.max(most, shift), -Infinity);
  }

  factor(a: ConeElement, factor: ConeElement, isDual = false): boolean {
    this.batch.scale(1, a, factor);
    return this.batch.isInside(a, isDual);
  }

  stepsToBoundary(factors: SlackAndMultiplier, direction: SlackAndMultiplier): Lengths {
    return {
      primal: this.batch.stepToBoundary(factors.slack, direction.slack, false),
      dual: this.batch.stepToBoundary(factors.multiplier, direction.multiplier, true),
    };
  }

  centrality(slackFactor: ConeElement, multiplierFactor: ConeElement): number {
    return this.batch.centrality(slackFactor, multiplierFactor);
  }

  /** Each side moves along the unit until it is inside, and then by μ over the size of the other. */
  recentre(slack: ConeElement, multiplier: ConeElement, root: number): void {
    const { batch } = this;
    const raise = (a: ConeElement, shifts: Float64Array): void =>
      this.addDiagonal(a, 1, batch.workspace.store(this.spread((c) => shifts[c])) as Spectrum);
    raise(slack, batch.shifts(1, slack, false, true));
    raise(multiplier, batch.shifts(1, multiplier, true, true));
    const [ofSlack, ofMultiplier] = [multiplier, slack].map((other) =>
      this.products(other, batch.unit).map((size) => (root * root) / (Math.max(0, size) / 3 + root)),
    );
    raise(slack, ofSlack);
    raise(multiplier, ofMultiplier);
  }

  start(gradient: Float64Array, constraint: ConeElement, least: Record<keyof Diagonals, number>): Diagonals {
    const violations = this.violations(-1, constraint);
    return {
      mismatch: this.spread((c) => least.mismatch + 2 * violations[c]),
      multiplier: new Float64Array(this.order).fill(Math.max(least.multiplier, largest(gradient))),
    };
  }

  scaling(): ConeScaling {
    const { update, aim, finish, triangles } = this.factoredScaling();
    const assemble = this.batch.assembler();
    return {
      update(at, target): void {
        update(at);
        assemble(target, 1, triangles);
      },
      aim,
      finish,
    };
  }

  factoredScaling(): FactoredScaling & { triangles: Triangles } {
    const { batch } = this;
    const triangles = batch.triangles();
    const aimed = batch.element();
    const scaledMismatch = batch.element();
    const work = batch.element();
    const root = (h: Float64Array, out: ConeElement): void => {
      batch.rows.applyInto(h, 0, out);
      batch.inward(triangles, out, out);
    };
    /** out = T + Kᵀ·out. */
    const complete = (out: ConeElement): void => {
      batch.combine(1, out, 1, scaledMismatch, out);
      batch.outward(triangles, out, out);
      batch.combine(1, out, 1, aimed, out);
    };
    return {
      triangles,
      root,
      update: (at): void => batch.scaleBetween(at.slackFactor, at.multiplierFactor, triangles),
      aim({ slackFactor, mismatch }, mu, predictor, out): void {
        batch.target(slackFactor, mu, predictor ? [predictor.slack, predictor.multiplier] : [], aimed);
        if (mismatch !== undefined) batch.inward(triangles, mismatch, scaledMismatch);
        batch.clear(work);
        complete(work);
        batch.rows.addAdjoint(work, out);
      },
      finish(_, h, out): void {
        root(h, out);
        complete(out);
        batch.clear(aimed);
        batch.clear(scaledMismatch);
      },
    };
  }

  spectralFunction(penalty: Penalty): SpectralFunction {
    return smoothedGauge(this.batch, penalty);
  }

  keepActive(constraint: ConeElement, threshold: number): (target: Target) => void {
    const { batch } = this;
    const points = scaled(-1, batch.entries(constraint));
    const { matrices, active } = activeProjection(this.cones, points, threshold);
    batch.entries(constraint).set(scaled(-1, active));
    return (target): void => batch.assembler()(target, 1, batch.triangles(matrices));
  }

  stretch(y: ConeElement): Stretch {
    const { batch } = this;
    const { matrices, stretched } = stretchOf(this.cones, batch.entries(y).slice());
    return {
      addTo: (target): void => batch.assembler()(target, 1, batch.triangles(matrices)),
      apply: (change): void => batch.entries(y).set(stretched(batch.entries(change))),
    };
  }

  /** A number for each cone, in each of its entries. */
  private spread(value: (cone: number) => number): Float64Array {
    return tabulate(this.order, (i) => value(Math.floor(i / 3)));
  }
}
