import type { Form, Solution } from "../problem/form.js";
import type { Errors } from "../problem/result.js";
import { equilibrate, type Scaling, scaleForm, scaleSolution } from "../problem/scaling.js";
import { Program } from "../program/program.js";
import { largest } from "../vectors.js";
import { Workspace } from "../wasm/workspace.js";
import { errorsOf, magnitudesOf } from "./errors.js";
import { measure, type Residuals } from "./residuals.js";

export interface Verdict {
  objective: number;
  dualObjective: number;
  /** On the problem as given. */
  errors: Errors;
  /** The worst error after equilibration. Either alone can be fooled by scale. */
  scaledError: number;
  scaledFeasibility: number;
  /**
   * Whether x is so large that its violation, however small, may be what lets it be there. Far enough out, a problem
   * that is infeasible or has a duality gap meets any tolerance.
   */
  isRemote: boolean;
  /** About the error of evaluating the equilibrated constraints at x in doubles. */
  rounding: number;
}

/** In such a problem, once equilibrated, the violation falls about as 1/‖x‖; a sound answer's product is far below 1. */
const REMOTE = 1e-2;

/** About how many bytes of the workspace a verdict needs: G(x), Y, room to factor a block, and the data. */
export function refereeBytes({ blocks, maps, equalities, inequalities }: Form): number {
  let [doubles, most] = [2 * (equalities.value.length + inequalities.value.length) + 4 * inequalities.count, 0];
  for (const { size } of [...blocks, ...maps]) [doubles, most] = [doubles + 2 * size * size, Math.max(most, size)];
  return 8 * blocks.reduce((total, { value }) => total + 2 * value.length, doubles + most * most);
}

export interface Equilibrated {
  scaling: Scaling;
  form: Form;
}

export function equilibrated(form: Form, samples?: Float64Array[]): Equilibrated {
  const scaling = equilibrate(form, samples);
  return { scaling, form: scaleForm(form, scaling) };
}

function measureSolution(form: Form, solution: Solution, checksConvexity: boolean): Residuals | undefined {
  return Workspace.borrow((workspace) => {
    const program = new Program(workspace, form);
    const point = program.writeSolution(solution, program.cone.matrix());
    const residuals = measure(program, point, program.cone.matrix());
    if (residuals && checksConvexity) program.addCurvature(undefined, point.x, point.multiplier);
    return residuals;
  });
}

/** For an x outside the domain. */
const UNKNOWN: Verdict = {
  objective: Infinity,
  dualObjective: -Infinity,
  errors: {
    stationarity: Infinity,
    multiplierCone: Infinity,
    feasibility: Infinity,
    gap: Infinity,
    complementarity: Infinity,
    worst: Infinity,
  },
  scaledError: Infinity,
  scaledFeasibility: Infinity,
  isRemote: false,
  rounding: 0,
};

/** Judges solutions on the original data, trusting no figure of the method that made them. */
export class Referee {
  /** `scaled` saves equilibrating the form again, where that has been done. */
  constructor(
    private readonly form: Form,
    private scaled?: Equilibrated,
  ) {}

  /** The conditions (4.1) prove optimality only for a convex problem, so `checksConvexity` may throw `NotConvex`. */
  judge(solution: Solution, checksConvexity: boolean): Verdict {
    this.scaled ??= equilibrated(this.form);
    const { form, scaling } = this.scaled;
    const scaled = scaleSolution(solution, scaling);
    const rescaled = measureSolution(form, scaled, false);
    const residuals = measureSolution(this.form, solution, checksConvexity);
    if (!rescaled || !residuals) return UNKNOWN;
    const scaledErrors = errorsOf(rescaled, magnitudesOf(form));
    const size = largest(scaled.x);
    return {
      objective: residuals.objective,
      dualObjective: residuals.dualObjective,
      errors: errorsOf(residuals, magnitudesOf(this.form)),
      scaledError: scaledErrors.worst,
      scaledFeasibility: scaledErrors.feasibility,
      rounding: Number.EPSILON * size,
      isRemote: (rescaled.infeasibility + Number.EPSILON * size) * size > REMOTE,
    };
  }
}
