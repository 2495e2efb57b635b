// (4.3) linearised along a Newton step d from x: Y = r S⁻¹(S + DG d)S⁻¹. It is stationary whatever r is, and positive
// definite exactly where x − d is inside. So its residuals are known from vectors, and Y is formed only on demand.
import type { Solution } from "../../problem/form.js";
import type { Point } from "../../program/program.js";
import { dot, largest, scaled, sum } from "../../vectors.js";
import { type Residuals, residualsOf } from "../../verdict/residuals.js";
import type { ConeMatrix } from "../../wasm/cone.js";
import type { NewtonStep } from "../../wasm/newton-system.js";
import { Slack } from "../../wasm/sparse-slack.js";
import type { Barrier, Steering } from "./barrier.js";

/** Where the path's own weight gives no definite Y, these shares of it may. */
const RETREATS = [1, 0.5, 0.125];
/** Near the end, a weight up to this many times the path's may give one, with a gap that is so much smaller. */
const SHARPEST = 1000;
/** A reach is resolved only up to a few times its direction, so that is this many times the weight. */
const REACH_UNIT = 10;
/** The shares of that reach that are tried. */
const ADVANCES = [0.95, 0.7, 0.3];

/** All that Y is made from. */
export interface Dual {
  x: Float64Array;
  step: Float64Array;
  smoothing: number;
  equalities: Float64Array;
  stationarity: Float64Array;
  /** B·Y − bᵀλ, with the objective's constant. */
  objective: number;
}

export class Multipliers {
  private readonly probe: Slack;
  private readonly matrix: ConeMatrix;
  private formed: Dual | undefined;

  constructor(private readonly barrier: Barrier) {
    const { cone, form } = barrier.program;
    this.probe = new Slack(cone, form, barrier.sparse);
    this.matrix = cone.matrix();
  }

  /** (4.3) itself, which is positive definite but not stationary. */
  plain({ gradient }: Steering, weight: number): Dual {
    const { cost, program } = this.barrier;
    const zero = { x: new Float64Array(cost.length), equalities: new Float64Array(program.equalities.count) };
    return this.dualOf(gradient, zero, weight, sum(cost, 1 / weight, gradient));
  }

  /** The definite Y of about this weight, or of the greatest weight where `isSharp`. Undefined where none is found. */
  stationary({ gradient, centring, descent }: Steering, guess: number, isSharp: boolean): Dual | undefined {
    const base = sum(this.barrier.x, 1, centring.x);
    const isDefinite = (weight: number): boolean => this.probe.factor(sum(base, weight, descent.x)) > -Infinity;
    let weight = RETREATS.map((share) => share * guess).find(isDefinite);
    if (weight === undefined) return undefined;
    if (isSharp) {
      const least = weight;
      const room = Math.min(SHARPEST, REACH_UNIT * this.probe.reach(scaled(REACH_UNIT * least, descent.x)));
      weight = ADVANCES.map((share) => least * (1 + share * room)).find(isDefinite) ?? least;
    }
    const along = (part: keyof NewtonStep): Float64Array => sum(scaled(-1, centring[part]), -weight, descent[part]);
    return this.dualOf(
      gradient,
      { x: along("x"), equalities: along("equalities") },
      weight,
      new Float64Array(base.length),
    );
  }

  /** The residuals of Y with any interior x, but for rounding. */
  estimate(x: Float64Array, { objective: dualObjective, stationarity }: Dual): Residuals {
    const { program, cost } = this.barrier;
    const objective = program.objective(x);
    const complementarity = dualObjective - objective + dot(x, stationarity);
    const infeasibility = largest(program.equalities.apply(x, 1));
    return {
      objective,
      dualObjective,
      complementarity,
      gradient: cost,
      stationarity,
      infeasibility,
      multiplierViolation: 0,
    };
  }

  /** The same from Y itself, rounding included. */
  measure(x: Float64Array, dual: Dual): Residuals {
    const { program, cost } = this.barrier;
    const point = this.form(x, dual);
    const adjoint = program.operator.adjoint(point.multiplier);
    return residualsOf(program, point, {
      objective: program.objective(x),
      gradient: cost,
      coneProduct: dot(x, adjoint) + adjoint[x.length],
      coneViolation: 0,
      multiplierViolation: 0,
    });
  }

  solution(x: Float64Array, dual: Dual): Solution {
    return this.barrier.program.readSolution(this.form(x, dual));
  }

  /** `left` is what the step leaves of the subproblem's gradient, over the weight. */
  private dualOf(gradient: Float64Array, step: NewtonStep, weight: number, left: Float64Array): Dual {
    const { x, program, damping, traces } = this.barrier;
    const stationarity = sum(left, damping / weight, traces);
    const gap = (program.cone.order + dot(step.x, gradient) + damping * dot(step.x, traces)) / weight;
    const objective = program.objective(x) - gap - dot(x, stationarity);
    return {
      x,
      step: step.x,
      smoothing: 1 / weight,
      equalities: scaled(1 / weight, step.equalities),
      stationarity,
      objective,
    };
  }

  private form(x: Float64Array, dual: Dual): Point {
    const { matrix, probe } = this;
    const { inverse, program } = this.barrier;
    const { cone, operator } = program;
    if (this.formed !== dual) {
      const step = scaled(dual.smoothing, dual.step);
      probe.factor(dual.x);
      probe.invert(inverse);
      if (this.formed) cone.clear(matrix);
      cone.addDiagonal(matrix, dual.smoothing);
      operator.addProduct(step, undefined, inverse, matrix);
      probe.solve(matrix);
      if (operator.hasLowRank()) operator.addLowRank(step, inverse, inverse, matrix);
      cone.symmetrize(matrix);
      this.formed = dual;
    }
    return { x, equalities: dual.equalities, multiplier: matrix };
  }
}
