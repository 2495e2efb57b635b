// Newton's equations for ∇f + DGᵗY + Eᵀλ = 0, G(x) + S = 0, Ex = b and YS = μI. With R = G(x) + S, and the T and W of
// the cone's scaling:   dS = −R − DG dx,   dY = T + W(DG dx) − Y.

import type { Predictor } from "../../cones/cone.js";
import type { NewtonStep, NewtonSystem } from "../../newton/system.js";
import type { Oracle } from "../../oracle/oracle.js";
import { Stall } from "../../stall.js";
import { addTo, concatenated, dot, largest, norm, scaled, sum } from "../../vectors.js";
import type { ConeElement } from "../../wasm/elements.js";
import { CHEAP_FLOPS } from "../method.js";
import { type Linearization, type Metric, ordinaryMetric, preciseFlops, preciseMetric } from "./metric.js";
import type { Variant } from "./point.js";
import { isRegularized, Regularization } from "./regularization.js";

/** Each round costs two matrix products, and gains several digits if it works at all. */
const MOST_REFINEMENTS = 12;
/** Each correction that is remembered takes a matrix, which the memory estimate has no room for where that is large. */
const REMEMBERED = 6;
const LARGEST_REMEMBERED = 4e6;

/** An equality that holds to this share of x is met, to any tolerance. */
const MET = 1e-10;
/** Refinement aims at this share of the equalities' residual. */
const EQUALITY_SHARE = 0.1;

/** The precise metric uses no sparsity. Once an ordinary run has failed, it may take a tenth of a second for a step. */
const CAREFUL_FLOPS = 2e9;

interface Change {
  step: NewtonStep;
  multiplier: ConeElement;
}

export interface Copy extends Change {
  share: number;
}

interface Correction extends Change {
  /** On the stationarity residual. */
  effect: Float64Array;
}

export class Direction {
  /** dS, dY, and dx with dλ. */
  readonly slack: ConeElement;
  readonly multiplier: ConeElement;
  step: NewtonStep = { x: new Float64Array(0), equalities: new Float64Array(0) };
  /** The share of G(x) + S and of Ex − b that a full step removes. Under regularisation it is 1. */
  share = 1;
  /** What a full step adds to the stationarity residual, where the ordinary metric could not be refined. */
  error = 0;
  readonly regularization: Regularization | undefined;
  private mismatch: ConeElement | undefined;
  /** Under regularisation, the shifted point at which the scaling is taken. */
  private pair: Linearization | undefined;
  private isPrecise = false;
  private readonly mostPreciseFlops: number;
  /** Whether the first Newton matrix was singular, which is the doing of the data and not of S and Y. */
  private hasDependentVariables: boolean | undefined;
  private metric: Metric;
  private readonly spares: ConeElement[] = [];

  constructor(
    private readonly oracle: Oracle,
    system: NewtonSystem,
    { isCareful = false, isEmbedded }: Variant,
  ) {
    const { cone } = oracle;
    this.slack = cone.element();
    this.multiplier = cone.element();
    this.metric = ordinaryMetric(oracle, system);
    this.regularization = !isEmbedded && isRegularized(oracle) ? new Regularization(cone) : undefined;
    this.mostPreciseFlops = isCareful ? CAREFUL_FLOPS : CHEAP_FLOPS;
  }

  /** Whether the last Newton matrix was singular to rounding, where the first was not. */
  get isShifted(): boolean {
    return !this.hasDependentVariables && this.metric.system.isShifted;
  }

  /** From the next factorisation on, trades speed for digits. False where that is done, or not to be had. */
  becomePrecise(): boolean {
    if (this.isPrecise || !this.oracle.isLinear || preciseFlops(this.oracle) > this.mostPreciseFlops) return false;
    this.metric = preciseMetric(this.oracle, this.hasDependentVariables === true);
    this.isPrecise = true;
    return true;
  }

  /** False where the Newton matrix is not finite. */
  factorize(at: Linearization): boolean {
    this.pair = this.regularization?.shifted(at);
    const isFactored = this.metric.factorize(this.pair ?? at);
    this.hasDependentVariables ??= this.isShifted;
    return isFactored;
  }

  allow(residual: number): void {
    this.metric.system.allow?.(residual);
  }

  /** Aims at μ = 0, and at removing that share of each residual. */
  predict(at: Linearization, share = 1): void {
    this.aimAt(at, 0, share, 1 - share);
  }

  /** Aims at `mu`, allowing for the predictor's second-order term. It leaves the share `kept` of the stationarity residual. */
  correct(at: Linearization, mu: number, share: number, kept = 1 - share): void {
    this.aimAt(at, mu, share, kept, { x: this.step.x, slack: this.slack, multiplier: this.multiplier });
  }

  /** As `correct`, with no second-order term. */
  centre(at: Linearization, mu: number, share: number, kept = 1 - share): void {
    this.oracle.cone.clear(this.multiplier);
    this.correct(at, mu, share, kept);
  }

  copy(to: Copy = { step: this.step, multiplier: this.oracle.cone.element(), share: 0 }): Copy {
    this.oracle.cone.scale(1, this.multiplier, to.multiplier);
    return Object.assign(to, { step: this.step, share: this.share });
  }

  /** Adds a multiple of an earlier direction. */
  include(at: Linearization, factor: number, other: Copy): void {
    this.add(this, factor, other);
    this.share += factor * other.share;
    this.setSlack(at);
  }

  /**
   * Corrects the direction until a full step leaves at most `goal` of the stationarity residual, and says whether it
   * got there. The residual comes from dY itself, so this removes the rounding of dY as well as that of the solve.
   * Each correction's effect is made orthogonal to the last few, as in the method of conjugate residuals.
   */
  refine(at: Linearization, stationarity: Float64Array, goal: number, met: number = MET): boolean {
    const { metric } = this;
    const { variables, equalities } = this.oracle;
    const unmet = equalities.apply(at.x, 1);
    // The equalities' residual is weighed so that it has the same goal.
    const weight = goal / (EQUALITY_SHARE * Math.max(norm(unmet), met * (1 + largest(at.x))));
    const residual = addTo(
      this.effectOf(this.step, this.multiplier, weight),
      1,
      concatenated([stationarity, scaled(weight * this.share, unmet)]),
    );
    const remembered = this.oracle.cone.length > LARGEST_REMEMBERED ? 0 : REMEMBERED;
    const recent: Correction[] = [];
    const stall = new Stall();
    let size = norm(residual);
    let round = 0;
    for (; round < MOST_REFINEMENTS && size > goal && stall.note(size); round++) {
      const step = metric.system.solve(
        scaled(-1, residual.subarray(0, variables)),
        scaled(-1 / weight, residual.subarray(variables)),
      );
      const multiplier = this.spare(round % (remembered + 1));
      metric.finish(at, step.x, multiplier);
      const correction = { step, multiplier, effect: this.effectOf(step, multiplier, weight) };
      for (const earlier of recent) {
        const overlap = dot(correction.effect, earlier.effect) / dot(earlier.effect, earlier.effect);
        this.add(correction, -overlap, earlier);
        addTo(correction.effect, -overlap, earlier.effect);
      }
      const length = -dot(residual, correction.effect) / dot(correction.effect, correction.effect);
      if (!Number.isFinite(length)) break;
      this.add(this, length, correction);
      size = norm(addTo(residual, length, correction.effect));
      if (recent.push(correction) > remembered) recent.shift();
    }
    if (round > 0) this.setSlack(at);
    this.error = size > goal && !this.isPrecise ? size : 0;
    return size <= goal;
  }

  private aimAt(at: Linearization, mu: number, share: number, kept: number, predictor?: Predictor): void {
    const { oracle, multiplier, metric } = this;
    const { cone, workspace, variables } = oracle;
    this.share = share;
    let pair = this.pair ?? at;
    if (share !== 1 && at.mismatch !== undefined) {
      this.mismatch ??= cone.element();
      cone.scale(share, at.mismatch, this.mismatch);
      pair = { ...pair, mismatch: this.mismatch };
    }
    // DGᵗT.
    const aimed = workspace.collect(variables + 1, (out) => metric.aim(pair, mu, predictor, out));
    const own = kept === 0 ? at.gradient : sum(at.gradient, -kept, at.residuals.stationarity);
    const gradient = addTo(aimed.subarray(0, variables), 1, own);
    const unmet = at.equalities.length > 0 ? scaled(-share, oracle.equalities.apply(at.x, 1)) : at.equalities;
    this.step = metric.system.solve(scaled(-1, oracle.addEqualityAdjoint(at.equalities, gradient)), unmet);
    metric.finish(at, this.step.x, multiplier);
    cone.combine(1, multiplier, -1, at.multiplier, multiplier);
    this.setSlack(at);
  }

  private spare(index: number): ConeElement {
    this.spares[index] ??= this.oracle.cone.element();
    return this.spares[index];
  }

  private add(to: Change, factor: number, change: Change): void {
    addTo(to.step.x, factor, change.step.x);
    addTo(to.step.equalities, factor, change.step.equalities);
    this.oracle.cone.combine(1, to.multiplier, factor, change.multiplier, to.multiplier);
  }

  private setSlack(at: Linearization): void {
    const { cone } = this.oracle;
    cone.apply(scaled(-1, this.step.x), 0, this.slack);
    if (at.mismatch !== undefined) cone.combine(1, this.slack, -this.share, at.mismatch, this.slack);
    this.regularization?.add(1, this.multiplier, this.slack);
  }

  /** What a step adds to the stationarity residual, followed by `weight` times what it adds to the equalities. */
  private effectOf(step: NewtonStep, multiplier: ConeElement, weight: number): Float64Array {
    const { oracle } = this;
    const effect = oracle.cone.adjoint(multiplier).subarray(0, oracle.variables);
    oracle.addEqualityAdjoint(step.equalities, oracle.addQuadraticTimes(step.x, effect));
    return step.equalities.length > 0
      ? concatenated([effect, scaled(weight, oracle.equalities.apply(step.x, 0))])
      : effect;
  }
}
