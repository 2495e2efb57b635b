// What a solve asks when a method has not settled the problem: is it infeasible, or unbounded?
import { type Solution, withoutMultipliers } from "../../problem/form.js";
import type { Standardized } from "../../problem/standardize.js";
import type { Referee, Verdict } from "../../verdict/referee.js";
import type { Answer } from "../attempt.js";
import type { Session, Stepping } from "../session.js";
import { domainBlocks } from "../start.js";
import { type Feasibility, FeasibilityInquiry } from "./feasibility.js";
import { findRay } from "./ray.js";

/** A certificate in the terms of the original form. */
export type Proof =
  { kind: "infeasible"; solution: Solution } | { kind: "unbounded"; solution: Solution; ray: Float64Array };

/** What an inquiry saw, short of a proof. */
export interface Clues {
  isFeasible?: boolean;
  hasInterior?: boolean;
  hasRay?: boolean;
}

/** Each auxiliary problem is solved at most once, and only when asked for. */
export class Inquiry {
  readonly clues: Clues = {};
  private feasibility: FeasibilityInquiry | undefined;

  constructor(
    private readonly standard: Standardized,
    private readonly referee: Referee,
    private readonly start: Float64Array,
    private readonly session: Session,
  ) {}

  *interiorPoint(): Stepping<Float64Array | undefined> {
    const { point, isInterior } = yield* this.leastViolation();
    return isInterior ? point : undefined;
  }

  /** `best` and `last` are what a method has left, in the terms of the original form. */
  *prove(best: Answer | undefined, last: Float64Array): Stepping<Proof | undefined> {
    let point = best && this.isFeasible(best) ? best.solution.x : undefined;
    if (!point) {
      const own = best && (yield* this.constraints().certify(best.solution));
      const { farkas, point: nearest }: Feasibility = own ? { farkas: own } : yield* this.leastViolation();
      if (farkas) return { kind: "infeasible", solution: farkas };
      point = this.firstFeasible([nearest, last]) ?? (yield* this.pointInDomain());
    }
    this.clues.isFeasible = point !== undefined;
    const ray = yield* findRay(this.standard.form, last, this.session);
    this.clues.hasRay = ray !== undefined;
    return point && ray && { kind: "unbounded", solution: this.alone(point), ray };
  }

  /** A Farkas certificate has no place for the objective's domain, so the first search leaves that out. */
  private *pointInDomain(): Stepping<Float64Array | undefined> {
    const { form, net } = this.standard;
    const domain = domainBlocks(form.objective.terms);
    if (domain.length === 0) return undefined;
    const narrowed = { ...form, blocks: form.blocks.concat(domain) };
    const { point } = yield* new FeasibilityInquiry(narrowed, net, this.start, this.session).decide();
    return this.firstFeasible([point]);
  }

  private firstFeasible(points: (Float64Array | undefined)[]): Float64Array | undefined {
    return points.find((x) => x && this.isFeasible(this.referee.judge(this.alone(x), false)));
  }

  private alone(x: Float64Array): Solution {
    return withoutMultipliers(this.standard.form, x);
  }

  private isFeasible({ errors, scaledFeasibility, isRemote }: Verdict): boolean {
    return !isRemote && Math.max(errors.feasibility, scaledFeasibility) <= this.session.tolerance;
  }

  private *leastViolation(): Stepping<Feasibility> {
    const found = yield* this.constraints().decide();
    this.clues.hasInterior = found.isInterior === true;
    return found;
  }

  private constraints(): FeasibilityInquiry {
    this.feasibility ??= new FeasibilityInquiry(this.standard.form, this.standard.net, this.start, this.session);
    return this.feasibility;
  }
}
