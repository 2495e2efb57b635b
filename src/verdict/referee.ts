import type { Form, Solution } from "../problem/form.js";
import type { Errors } from "../problem/result.js";
import { equilibrate, type Scaling, scaleForm, scaleSolution } from "../problem/scaling.js";
import { Program } from "../program/program.js";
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
}

export interface Equilibrated {
  scaling: Scaling;
  form: Form;
}

export function equilibrated(form: Form): Equilibrated {
  const scaling = equilibrate(form);
  return { scaling, form: scaleForm(form, scaling) };
}

function measureSolution(
  form: Form,
  solution: Solution,
  inCones: boolean,
  checksConvexity: boolean,
): Residuals | undefined {
  return Workspace.borrow((workspace) => {
    const program = new Program(workspace, form);
    const point = program.writeSolution(solution, program.cone.matrix());
    const residuals = measure(program, point, program.cone.matrix(), inCones);
    if (residuals && checksConvexity) program.addCurvature(undefined, point.x, point.multiplier);
    return residuals;
  });
}

const UNKNOWN: Errors = {
  stationarity: Infinity,
  multiplierCone: Infinity,
  feasibility: Infinity,
  gap: Infinity,
  complementarity: Infinity,
  worst: Infinity,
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
    const residuals = measureSolution(this.form, solution, false, checksConvexity);
    if (!residuals) return { objective: Infinity, dualObjective: -Infinity, errors: UNKNOWN, scaledError: Infinity };
    this.scaled ??= equilibrated(this.form);
    const { form, scaling } = this.scaled;
    // A congruence by powers of two keeps a definite matrix definite.
    const inCones = residuals.infeasibility === 0 && residuals.multiplierViolation === 0;
    const rescaled = measureSolution(form, scaleSolution(solution, scaling), inCones, false);
    return {
      objective: residuals.objective,
      dualObjective: residuals.dualObjective,
      errors: errorsOf(residuals, magnitudesOf(this.form)),
      scaledError: rescaled ? errorsOf(rescaled, magnitudesOf(form)).worst : Infinity,
    };
  }
}
