// Has the problem a feasible point? Answers with one, with a Farkas certificate, or not at all.

import { type Form, linearObjective, type Solution, withoutMultipliers } from "../../form/form.js";
import type { Standardized } from "../../input/standardize.js";
import type { Policy } from "../../transforms/scaling/equilibrate.js";
import { largest } from "../../vectors.js";
import { isSound } from "../../verdict/certificate/evidence.js";
import { FARKAS, scaleMultipliers } from "../../verdict/certificate/farkas.js";
import { polish } from "../../verdict/certificate/polish.js";
import { relax } from "../../verdict/certificate/relaxation.js";
import { type Prepared, prepare } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import type { Report } from "../stage.js";
import { CLEARLY, canSearch, solveAuxiliary } from "./auxiliary.js";

/** The search for a point ends this deep inside: going on would only let x drift. */
export const DEEP = 1e-2;

export interface Feasibility {
  /** Checked on the original form, and scaled so that its value is 1. */
  farkas?: Solution;
  /** The point of least violation that was found. It has not been checked. */
  point?: Float64Array;
  isInterior?: boolean;
}

/** How far inside the constraints a point (x, t) of the relaxation is: 0 where errors could account for that. */
function depthOf({ candidate: { x, residuals } }: Report): number {
  const depth = -x[x.length - 1];
  return depth > CLEARLY * (residuals.infeasibility + Number.EPSILON * largest(x)) ? depth : 0;
}

/** The constraints alone, prepared for one policy of scaling. */
export class FeasibilitySearch {
  private found: Feasibility | undefined;

  private constructor(
    private readonly constraints: Form,
    readonly prepared: Prepared,
    private readonly net: Standardized["net"],
    private readonly session: Session,
  ) {}

  /** Undefined where a limit ends the preparation. */
  static *open(
    form: Form,
    scaling: Policy,
    net: Standardized["net"],
    session: Session,
  ): Stepping<FeasibilitySearch | undefined> {
    const constraints = { ...form, objective: linearObjective(new Float64Array(form.variables)) };
    // The multipliers that are restored from a face need not be semidefinite.
    const prepared = yield* session.pace(prepare(constraints, { faces: "none", scaling }));
    return prepared && new FeasibilitySearch(constraints, prepared, net, session);
  }

  /** The certificate that a method's multipliers are near, if there is one. */
  *certify(guess: Solution): Stepping<Solution | undefined> {
    const { prepared, constraints, net } = this;
    if (!canSearch(prepared.form)) return undefined;
    const found = yield* this.session.follow(polish(FARKAS, prepared.form, prepared.reduce(net(guess))));
    if (!found) return undefined;
    const restored = net(prepared.restore(found));
    const evidence = FARKAS.weigh(constraints, restored);
    return isSound(evidence) ? scaleMultipliers(1 / evidence.value, restored) : undefined;
  }

  /** Solves the problem of least violation, at the first call. `start` is in the domain of every function. */
  *decide(start: Float64Array): Stepping<Feasibility> {
    this.found ??= yield* this.search(start);
    return this.found;
  }

  private *search(start: Float64Array): Stepping<Feasibility> {
    const { prepared, constraints } = this;
    const centre =
      constraints.maps.length > 0
        ? prepared.reduce(withoutMultipliers(constraints, start)).x
        : new Float64Array(prepared.form.variables);
    const relaxation = relax(prepared.form, centre);
    let deepest: { depth: number; x?: Float64Array } = { depth: 0 };
    const best = yield* solveAuxiliary("least violation", relaxation.form, relaxation.start, this.session, (report) => {
      const depth = depthOf(report);
      if (depth > 2 * deepest.depth) deepest = { depth, x: report.candidate.x };
      return depth >= DEEP;
    });
    if (deepest.x) return { point: prepared.restoreX(relaxation.pointOf(deepest.x)), isInterior: true };
    if (!best) return {};
    const guess = prepared.restore(relaxation.solutionOf(best.solution));
    return { farkas: yield* this.certify(guess), point: guess.x };
  }
}
