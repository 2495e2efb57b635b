// What a solve asks when a method has not settled the problem: is it infeasible, or unbounded?

import { domainBlocks, isExplicit, type Solution, withoutMultipliers } from "../../form/form.js";
import type { Standardized } from "../../input/standardize.js";
import { MEMORY_LIMIT } from "../../memory.js";
import type { Policy } from "../../transforms/scaling/equilibrate.js";
import type { Verdict, Verifier } from "../../verdict/verifier.js";
import { verifierBytes } from "../../verdict/verifier.js";
import { type Answer, isDisputed } from "../answer.js";
import { trustsDivergence } from "../divergence.js";
import { areAlike } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import { POLICIES } from "./auxiliary.js";
import { FaceCheck } from "./faces.js";
import { type Feasibility, FeasibilitySearch } from "./feasibility.js";
import { hasInteriorMultipliers } from "./multipliers.js";
import { findRay } from "./ray.js";

/** A certificate in the terms of the original form. */
export type Proof =
  { kind: "infeasible"; solution: Solution } | { kind: "unbounded"; solution: Solution; ray: Float64Array };

/** What a search saw, short of a proof. */
export interface Clues {
  isFeasible?: boolean;
  hasInterior?: boolean;
  ray?: Float64Array;
  /** Present where no search fits in memory. */
  isTooLarge?: boolean;
  /** Present where an answer does not hold after facial reduction. NaN where that problem was not solved. */
  optimumOnFace?: number;
  /** Its solution, in the original terms. */
  solutionOnFace?: Solution | undefined;
}

/** What a method has left, in the terms of the original form. */
export interface Leftovers {
  best: Answer | undefined;
  guess: Solution | undefined;
  last: Float64Array;
}

/** Each auxiliary problem is solved at most once, and only when asked for. */
export class CertificateSearch {
  readonly clues: Clues = {};
  private readonly searches: (FeasibilitySearch | undefined)[] = [];
  private readonly faces: FaceCheck;
  private interior: { point?: Float64Array } | undefined;
  private areMultipliersInside: boolean | undefined;
  /** A feasible point, once one is known. */
  private point: Float64Array | undefined;
  private hasSoughtRay = false;
  private farkas: Solution | undefined;

  /** `start` is in the domain of every function. */
  constructor(
    private readonly standard: Standardized,
    private readonly verifier: Verifier,
    private readonly start: Float64Array,
    private readonly session: Session,
  ) {
    if (verifierBytes(verifier.form) > MEMORY_LIMIT) this.clues.isTooLarge = true;
    this.faces = new FaceCheck(standard.form, session);
  }

  *interiorPoint(): Stepping<Float64Array | undefined> {
    this.interior ??= { point: yield* this.findInteriorPoint() };
    return this.interior.point;
  }

  /**
   * Whether the small errors of an answer mean what they seem to. A remote point needs an interior on its side of the
   * problem, or if it is not large, on either: then there is no duality gap. Where the data show that there is no
   * interior, the answer must hold on the face.
   */
  *confirm(answer: Answer): Stepping<boolean> {
    const { form } = this.standard;
    const { primal, dual } = answer;
    if (primal.isRemote) {
      const isSafe = (yield* this.hasInterior()) || (!primal.isLarge && (yield* this.hasInteriorMultipliers()));
      if (!isSafe) return false;
    }
    if (dual.isRemote) {
      const isSafe = (!dual.isLarge && (yield* this.hasInterior())) || (yield* this.hasInteriorMultipliers());
      if (!isSafe) return false;
    }
    const isOnFace = !isExplicit(form) || (yield* this.faces.confirm(answer));
    if (!isOnFace)
      Object.assign(this.clues, { optimumOnFace: this.faces.optimum, solutionOnFace: this.faces.solution });
    return isOnFace;
  }

  /** Whether an iterate is near a certificate of either kind. That takes no run. `prove` then gives it, if it counts. */
  *certify(guess: Solution): Stepping<boolean> {
    const { clues, standard, session } = this;
    if (clues.isTooLarge) return false;
    const search = this.point ? undefined : yield* this.searchFor(POLICIES[0]);
    const farkas = search && (yield* search.certify(guess));
    const ray = farkas || this.hasSoughtRay ? undefined : yield* findRay(standard.form, guess.x, session, false);
    if (trustsDivergence(standard.form)) {
      this.farkas = farkas;
      clues.ray ??= ray;
      this.hasSoughtRay ||= ray !== undefined;
    }
    return (farkas ?? ray) !== undefined;
  }

  *prove(leftovers: Leftovers): Stepping<Proof | undefined> {
    if (this.clues.isTooLarge) return undefined;
    const farkas = this.farkas ?? (this.point ? undefined : yield* this.settleFeasibility(leftovers));
    if (farkas) return { kind: "infeasible", solution: farkas };
    this.clues.isFeasible = this.point !== undefined;
    if (!this.hasSoughtRay) this.clues.ray = yield* findRay(this.standard.form, leftovers.last, this.session);
    this.hasSoughtRay = true;
    const point = this.point;
    const ray = this.clues.ray;
    return point && ray && { kind: "unbounded", solution: this.alone(point), ray };
  }

  private *findInteriorPoint(): Stepping<Float64Array | undefined> {
    for (const policy of POLICIES) {
      const { point, isInterior } = yield* this.leastViolation(policy);
      if (isInterior && this.firstFeasible([point])) return point;
    }
    return undefined;
  }

  private *hasInterior(): Stepping<boolean> {
    return (yield* this.interiorPoint()) !== undefined;
  }

  private *hasInteriorMultipliers(): Stepping<boolean> {
    const { form } = this.standard;
    this.areMultipliersInside ??=
      isExplicit(form) && !form.objective.quadratic && (yield* hasInteriorMultipliers(form, this.session));
    return this.areMultipliersInside;
  }

  /** Finds `point`, or returns a Farkas certificate, or does neither. */
  private *settleFeasibility({ best, guess, last }: Leftovers): Stepping<Solution | undefined> {
    const own = best && this.isFeasible(best) ? best : undefined;
    if (own && !own.primal.isLarge && !isDisputed(own, this.session.tolerance)) {
      this.point = own.solution.x;
      return undefined;
    }
    // Far enough out, the rounding of the data makes a point feasible. So a certificate in any scaling comes first.
    for (const policy of POLICIES) {
      const search = yield* this.searchFor(policy);
      const guessed = search && !own && guess && (yield* search.certify(guess));
      const { farkas, point }: Feasibility = guessed ? { farkas: guessed } : yield* this.leastViolation(policy);
      if (farkas) return farkas;
      this.point ??= this.firstFeasible([point]) ?? own?.solution.x ?? this.firstFeasible([last]);
    }
    if (this.clues.isFeasible !== undefined) return undefined;
    this.point ??= yield* this.pointInDomain();
    return this.point ? undefined : yield* this.affineCertificate();
  }

  /** Where the affine constraints exclude the domain of a map, the least violation lies on its edge and is not stationary. */
  private *affineCertificate(): Stepping<Solution | undefined> {
    const { form, net } = this.standard;
    if (form.maps.length === 0) return undefined;
    const search = yield* FeasibilitySearch.open({ ...form, maps: [] }, POLICIES[0], net, this.session);
    const farkas = search && (yield* search.decide(this.start)).farkas;
    return farkas && { ...farkas, x: this.start, maps: this.alone(this.start).maps };
  }

  /** A Farkas certificate has no place for the objective's domain, so the first search leaves that out. */
  private *pointInDomain(): Stepping<Float64Array | undefined> {
    const { form, net } = this.standard;
    const domain = domainBlocks(form.objective.terms);
    if (domain.length === 0) return undefined;
    const narrowed = { ...form, blocks: form.blocks.concat(domain) };
    const search = yield* FeasibilitySearch.open(narrowed, POLICIES[0], net, this.session);
    return search && this.firstFeasible([(yield* search.decide(this.start)).point]);
  }

  private firstFeasible(points: (Float64Array | undefined)[]): Float64Array | undefined {
    return points.find((x) => x && !this.session.interruption() && this.isFeasible(this.verifier.judge(this.alone(x))));
  }

  private alone(x: Float64Array): Solution {
    return withoutMultipliers(this.standard.form, x);
  }

  private isFeasible({ errors, primal, isInterior }: Verdict): boolean {
    const isDoubtful = primal.isMarginal || (primal.isRemote && !isInterior);
    return !isDoubtful && Math.max(errors.feasibility, primal.error) <= this.session.tolerance;
  }

  private *leastViolation(policy: Policy): Stepping<Feasibility> {
    const search = yield* this.searchFor(policy);
    const found = search ? yield* search.decide(this.start) : {};
    this.clues.hasInterior ||= found.isInterior === true;
    return found;
  }

  private *searchFor(policy: Policy): Stepping<FeasibilitySearch | undefined> {
    const { form, net } = this.standard;
    const index = POLICIES.indexOf(policy);
    if (index in this.searches) return this.searches[index];
    const search = yield* FeasibilitySearch.open(form, policy, net, this.session);
    const isRepeat = this.searches.some((other) => search && other && areAlike(other.prepared, search.prepared));
    this.searches[index] = isRepeat ? undefined : search;
    return this.searches[index];
  }
}
