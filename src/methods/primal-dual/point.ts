import type { Lengths } from "../../cones/cone.js";
import type { Oracle } from "../../oracle/oracle.js";
import { norm, sum } from "../../vectors.js";
import { type Residuals, residualsOf } from "../../verdict/residuals.js";
import type { ConeElement, Spectrum } from "../../wasm/elements.js";
import { emptyState, type Setting, type State } from "../method.js";
import type { Direction } from "./direction.js";
import type { Linearization } from "./metric.js";
import { coldStart, resume, warmStart } from "./start.js";

/** A step that fails its test is cut by this factor, until its square is lost in rounding. */
const BACKTRACK = 0.7;
/** A nonlinear residual may grow, but only to this many times its first size, scaled as μ is. */
const NEIGHBOURHOOD = 100;
/** Beyond that bound, it must fall by this share of what its linearisation promises. */
const SUFFICIENT = 0.1;
/** Below this share of its first size, it may do anything. */
const NEGLIGIBLE = 1e-12;

/** No non-symmetric cone may fall below this share of μ: nearer to its boundary, its scaling allows only short steps. */
const OFF_CENTRE = 1e-2;

/** The last blocks of the cone, where YS aims at a multiple of I in the place of 0. */
export interface Floors {
  diagonal: number[];
  /** The number of entries in those blocks. */
  length: number;
}

export interface Variant {
  /**
   * Lowers both residuals no faster than μ. That takes more steps, and keeps x and Y from growing where the other side
   * has no interior. It also pays more for the precise metric.
   */
  isCareful?: boolean;
  /** Follows the path of the homogeneous embedding. */
  isEmbedded?: boolean;
  floors?: Floors;
}

/** What must all go to zero. */
export interface Distances {
  mu: number;
  mismatch: number;
  stationarity: number;
}

/** x, λ, S and Y, with S and Y positive definite. */
export class PrimalDualPoint implements Linearization {
  x: Float64Array;
  equalities: Float64Array;
  gradient: Float64Array;
  /** R = G(x) + S. Undefined where it is zero. */
  mismatch: ConeElement | undefined;
  residuals: Residuals;
  /** The mean eigenvalue of YS, over the `order` of them that aim at zero. */
  mu = 0;
  readonly order: number;
  readonly floor: Spectrum | undefined;
  readonly isWarm: boolean;
  readonly isResumed: boolean;
  readonly slack: ConeElement;
  readonly multiplier: ConeElement;
  readonly slackFactor: ConeElement;
  readonly multiplierFactor: ConeElement;
  /** Where R is kept. */
  private readonly mismatchStorage: ConeElement;
  private readonly floors: Floors | undefined;
  private readonly largestCoefficient: number;
  private objective: number;
  private centrality = 1;
  /** The Frobenius norm of R, or its largest entry where it is diagonal: both bound λmax(G(x)). */
  private mismatchSize: number;

  constructor(
    private readonly oracle: Oracle,
    { x, warm, resumed }: Setting,
    { floors, isCareful = false }: Variant,
  ) {
    const { cone } = oracle;
    this.floors = floors;
    this.floor = floors && cone.spectrum();
    if (floors && this.floor) cone.values(this.floor).set(floors.diagonal, cone.order - floors.diagonal.length);
    this.order = cone.order - (floors?.diagonal.length ?? 0);
    const pair = { slack: cone.element(), multiplier: cone.element(), mismatch: cone.element() };
    this.slack = pair.slack;
    this.multiplier = pair.multiplier;
    this.mismatch = pair.mismatch;
    this.mismatchStorage = pair.mismatch;
    this.slackFactor = cone.element();
    this.multiplierFactor = cone.element();
    this.largestCoefficient = cone.largestCoefficient;
    this.x = x;
    this.objective = oracle.evaluate(x, pair.mismatch);
    this.gradient = oracle.linearize(x);
    const earlier = resume(oracle, resumed, pair, this.slackFactor);
    this.isResumed = earlier !== undefined;
    this.isWarm = !earlier && warm !== undefined && warmStart(oracle, this.gradient, warm, pair);
    const isFar = oracle.isExplicit && (isCareful || oracle.form.blocks.length > 0);
    if (!earlier && !this.isWarm) coldStart(oracle, this.gradient, pair, isFar);
    this.equalities = (this.isWarm ? warm : earlier)?.equalities ?? new Float64Array(oracle.equalities.count);
    this.mismatchSize = this.isWarm
      ? Math.sqrt(cone.dot(pair.mismatch, pair.mismatch))
      : cone.largestEntry(pair.mismatch);
    this.residuals = this.measure();
  }

  factorize(): boolean {
    const { cone } = this.oracle;
    return cone.factor(this.slack, this.slackFactor) && cone.factor(this.multiplier, this.multiplierFactor, true);
  }

  state(): State {
    const { cone } = this.oracle;
    const multiplier = cone.entries(this.multiplier).slice();
    return {
      ...emptyState(),
      x: this.x,
      equalities: this.equalities,
      multiplier,
      shift: Math.max(0, this.largestMismatch()),
    };
  }

  /** About the rounding error of DGᵗY. */
  adjointRounding(): number {
    return Number.EPSILON * this.largestCoefficient * Math.sqrt(this.oracle.cone.dot(this.multiplier, this.multiplier));
  }

  distances(): Distances {
    return { mu: this.mu, mismatch: this.residuals.infeasibility, stationarity: norm(this.residuals.stationarity) };
  }

  /** The steps that reach the boundary of the cone. A curved f or G ties x to Y, so then the two are equal. */
  boundary(direction: Direction): Lengths {
    const { cone, isLinear } = this.oracle;
    const factors = { slack: this.slackFactor, multiplier: this.multiplierFactor };
    const { primal, dual } = cone.stepsToBoundary(factors, direction);
    return isLinear ? { primal, dual } : { primal: Math.min(primal, dual), dual: Math.min(primal, dual) };
  }

  muAfter(direction: Direction, { primal, dual }: Lengths): number {
    const firstOrder =
      primal * this.product(direction.slack, this.multiplier) + dual * this.product(this.slack, direction.multiplier);
    const change = firstOrder + primal * dual * this.product(direction.slack, direction.multiplier);
    return Math.max(0, this.mu + change / Math.max(1, this.order));
  }

  /** Moves along the direction, less far where the estimated lengths leave the cone. Returns the lengths taken, if any. */
  advance(direction: Direction, lengths: Lengths, first: Distances): Lengths | undefined {
    const { cone, isLinear, isExplicit } = this.oracle;
    const isInside = (from: ConeElement, length: number, change: ConeElement, factor: ConeElement): boolean => {
      cone.combine(1, from, length, change, factor);
      return cone.factor(factor, factor, from === this.multiplier);
    };
    let { primal, dual } = lengths;
    this.centrality = cone.centrality(this.slackFactor, this.multiplierFactor) / this.mu;
    for (let share = 1; share > Math.sqrt(Number.EPSILON); share *= BACKTRACK) {
      const isPrimalInside = isInside(this.slack, primal, direction.slack, this.slackFactor);
      const isDualInside = isInside(this.multiplier, dual, direction.multiplier, this.multiplierFactor);
      const isOffPath = isPrimalInside && isDualInside && !this.staysNearPath(direction, { primal, dual });
      if (isPrimalInside && isDualInside && !isOffPath) {
        if (isExplicit) return this.take(direction, { primal, dual });
        if (this.tryCurved(direction, primal, first)) return { primal, dual };
      }
      const isTied = isOffPath || !isLinear || direction.share !== 1;
      if (!isPrimalInside || isTied) primal *= BACKTRACK;
      if (!isDualInside || isTied) dual *= BACKTRACK;
    }
    return undefined;
  }

  /** R is only updated, so the rounding of large early iterates stays in S. This makes it part of R again. */
  remeasure(): void {
    const { cone, isExplicit } = this.oracle;
    if (!isExplicit) return;
    this.mismatch = this.mismatchStorage;
    this.oracle.evaluate(this.x, this.mismatchStorage);
    cone.combine(1, this.mismatchStorage, 1, this.slack, this.mismatchStorage);
    this.mismatchSize = Math.sqrt(cone.dot(this.mismatchStorage, this.mismatchStorage));
    this.residuals = this.measure();
  }

  /** Raises S and R alike, until R is at least `least`. Does nothing once G(x) + S = 0 has been reached. */
  relax(least: number): void {
    const { cone } = this.oracle;
    if (this.mismatch === undefined || this.mismatchSize >= least) return;
    for (const matrix of [this.slack, this.mismatch]) cone.addDiagonal(matrix, least - this.mismatchSize);
    this.mismatchSize = least;
    cone.factor(this.slack, this.slackFactor);
    this.residuals = this.measure();
  }

  /** λmax(R). After a cold start on an affine G, R is diagonal and its size serves. */
  private largestMismatch(): number {
    if (this.mismatch === undefined) return 0;
    return this.isWarm || !this.oracle.isExplicit
      ? this.oracle.cone.largestEigenvalue(this.mismatch)
      : this.mismatchSize;
  }

  /** Whether the pair that the factors hold, which is the end of that step, is central enough for the next scaling. */
  private staysNearPath(direction: Direction, lengths: Lengths): boolean {
    const { cone } = this.oracle;
    if (cone.isSymmetric) return true;
    const least = Math.min(OFF_CENTRE, this.centrality / 2) * this.muAfter(direction, lengths);
    return cone.centrality(this.slackFactor, this.multiplierFactor) >= least;
  }

  private moveAlong(direction: Direction, { primal, dual }: Lengths): void {
    const { cone } = this.oracle;
    this.x = sum(this.x, primal, direction.step.x);
    this.equalities = sum(this.equalities, dual, direction.step.equalities);
    cone.combine(1, this.slack, primal, direction.slack, this.slack);
    cone.combine(1, this.multiplier, dual, direction.multiplier, this.multiplier);
  }

  /** An affine G scales R by 1 − t exactly. Keeping to that, rather than recomputing it, keeps R diagonal. */
  private take(direction: Direction, lengths: Lengths): Lengths {
    const left = 1 - lengths.primal * direction.share;
    this.moveAlong(direction, lengths);
    if (left === 0 && !direction.regularization) this.mismatch = undefined;
    if (this.mismatch !== undefined) this.oracle.cone.scale(left, this.mismatch, this.mismatch);
    this.mismatchSize *= Math.abs(left);
    this.mismatchSize += direction.regularization?.add(lengths.primal, direction.multiplier, this.mismatchStorage) ?? 0;
    this.objective = this.oracle.objective(this.x);
    if (!this.oracle.isLinear) this.gradient = this.oracle.linearize(this.x);
    this.residuals = this.measure();
    return lengths;
  }

  /** Takes the step if it stays in the domain, and each residual either falls or stays in step with μ. */
  private tryCurved(direction: Direction, length: number, first: Distances): boolean {
    const { oracle, x, equalities } = this;
    const { cone } = oracle;
    const mismatch = this.mismatch as ConeElement;
    const objective = oracle.evaluate(sum(x, length, direction.step.x), mismatch);
    if (objective === Infinity) return false;
    const before = { ...this.distances(), residuals: this.residuals };
    const saved = [this.slack, this.multiplier].map((element) => cone.entries(element).slice());
    this.moveAlong(direction, { primal: length, dual: length });
    cone.combine(1, mismatch, 1, this.slack, mismatch);
    this.mismatchSize = Math.sqrt(cone.dot(mismatch, mismatch));
    this.objective = objective;
    this.gradient = oracle.linearize(this.x);
    this.residuals = this.measure();
    const after = this.distances();
    const allowed = cone.order > 0 ? (NEIGHBOURHOOD * after.mu) / first.mu : 0;
    const holds = (part: "mismatch" | "stationarity"): boolean =>
      after[part] <=
      Math.max((1 - SUFFICIENT * length) * before[part], allowed * first[part], NEGLIGIBLE * first[part]);
    // Y·G(x) = Y·R − Y·S. While that is not positive, R adds less to the gap than S does, and need not fall yet.
    const isOutweighed = cone.order > 0 && this.residuals.complementarity <= 0;
    if ((holds("mismatch") || isOutweighed) && holds("stationarity")) return true;
    cone.entries(this.slack).set(saved[0]);
    cone.entries(this.multiplier).set(saved[1]);
    this.x = x;
    this.equalities = equalities;
    this.mu = before.mu;
    this.residuals = before.residuals;
    return false;
  }

  /** A·B, over the part that aims at zero. */
  private product(a: ConeElement, b: ConeElement): number {
    const { cone } = this.oracle;
    return cone.dot(a, b, cone.length - (this.floors?.length ?? 0));
  }

  private measure(): Residuals {
    const { cone } = this.oracle;
    const product = this.product(this.slack, this.multiplier);
    this.mu = product / Math.max(1, this.order);
    const residuals = residualsOf(this.oracle, this, {
      objective: this.objective,
      gradient: this.gradient,
      coneProduct: (this.mismatch === undefined ? 0 : cone.dot(this.mismatch, this.multiplier)) - product,
      coneViolation: this.mismatchSize,
      multiplierViolation: 0,
    });
    // What the blocks with floors hold is no part of the gap.
    if (this.floor !== undefined) residuals.dualObjective += cone.dot(this.slack, this.multiplier) - product;
    return residuals;
  }
}
