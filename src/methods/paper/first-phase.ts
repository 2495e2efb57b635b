// Finds where a path can begin. Its steps are counted, but they are not part of the path.

import { coefficientMetric } from "../../descent/metric.js";
import type { Form } from "../../form/form.js";
import { identity } from "../../form/patterns.js";
import { projection } from "../../newton/choice.js";
import { Oracle } from "../../oracle/oracle.js";
import { largest, scaled, sum } from "../../vectors.js";
import { errorsOf, magnitudesOf } from "../../verdict/errors.js";
import { measure } from "../../verdict/residuals.js";
import { Workspace } from "../../wasm/workspace.js";
import { mostProducts, suitsIterative } from "../iterative.js";
import type { Setting, Steps } from "../method.js";
import { ROUGHLY_SOLVED } from "../method.js";
import { primalDual } from "../primal-dual/index.js";

/** The equalities count as met when this is all that is left of them, relative to x: the Newton steps remove the rest. */
const NEGLIGIBLE = 1e-9;

/** An interior solution that is roughly right is taken up where it is, at a gap that is this many times its own. */
const RETREAT = 1000;

/** The first primal-dual iterates lie far out, where a path would begin with needless large numbers. */
const LARGEST_MU = 1;

export interface EntryPoint {
  x: Float64Array;
  /** The duality gap of a well-centred point, where x is one. */
  gap?: number;
}

/** Whether x meets the equalities, is in the domain of f and G, and has G(x) ≺ 0 if that is asked. */
function fitness(oracle: Oracle, needsInterior: boolean): (x: Float64Array) => boolean {
  const { cone, equalities } = oracle;
  const slack = cone.element();
  return (x) => {
    if (largest(equalities.apply(x, 1)) > NEGLIGIBLE * (1 + largest(x))) return false;
    if (oracle.evaluate(x, slack) === Infinity) return false;
    cone.scale(-1, slack, slack);
    return !needsInterior || cone.factor(slack, slack);
  };
}

/** The first primal-dual iterate that fits and is not far out. `isFit` may evaluate the oracle there. */
function* followUntil(setting: Setting, isFit: (x: Float64Array) => boolean): Steps<EntryPoint | undefined> {
  let entry: EntryPoint | undefined;
  for (const event of primalDual({ ...setting, resumed: undefined })) {
    if (typeof event === "string") {
      yield event;
      continue;
    }
    const mu = event.path?.smoothing ?? 0;
    if (isFit(event.x)) entry = { x: event.x, gap: mu * setting.oracle.cone.order };
    if (entry && mu <= LARGEST_MU) break;
  }
  return entry;
}

/** The gap from which to take up an earlier solution, where that nearly solves the present problem. */
function resumedGap({ oracle, warm, errors }: Setting): number | undefined {
  const { cone } = oracle;
  const residuals = warm && measure(oracle, oracle.writeSolution(warm, cone.element()), cone.element(), true);
  if (!residuals || !(errors(residuals).worst < ROUGHLY_SOLVED)) return undefined;
  return RETREAT * (Math.abs(residuals.complementarity) + Math.abs(residuals.objective - residuals.dualObjective));
}

/** The setting's x, projected onto the equalities. Where that does not fit, primal-dual steps are taken until it does. */
export function* firstPhase(setting: Setting, needsInterior: boolean): Steps<EntryPoint | undefined> {
  const { oracle } = setting;
  const isFit = fitness(oracle, needsInterior);
  const mismatch = scaled(-1, oracle.equalities.apply(setting.x, 1));
  const project = projection(oracle.workspace, oracle.form);
  const x = sum(setting.x, 1, project(new Float64Array(oracle.variables), mismatch).x);
  if (isFit(x)) {
    if (!needsInterior || !setting.warm) return { x };
    const gap = resumedGap(setting);
    if (gap) return { x, gap };
  }
  return yield* followUntil(setting, isFit);
}

/** The x that makes G(x) nearest to −I, if the coefficients are orthogonal, as those of a matrix variable are. */
function towardsIdentity(oracle: Oracle): Float64Array {
  const { cone, equalities, variables } = oracle;
  const zero = new Float64Array(variables);
  const distance = cone.element();
  oracle.evaluate(zero, distance);
  cone.addDiagonal(distance, 1);
  const descent = sum(zero, -1, cone.adjoint(distance));
  return coefficientMetric(oracle).precondition(descent, scaled(-1, equalities.apply(zero, 1))).x;
}

/** An interior point of the form's constraints that is near x, and not hard against the boundary. */
export function* interiorPointNear(form: Form, x: Float64Array, tolerance: number): Steps<Float64Array | undefined> {
  const nearest = {
    ...form,
    objective: { linear: scaled(-1, x), constant: 0, quadratic: identity(x.length), terms: [] },
  };
  const magnitudes = magnitudesOf(nearest);
  const workspace = Workspace.acquire();
  const oracle = new Oracle(workspace, nearest);
  const setting = (): Setting => ({
    workspace,
    oracle,
    x,
    tolerance,
    mostProducts: suitsIterative(nearest) ? mostProducts(nearest) : undefined,
    aim: () => tolerance,
    errors: (residuals) => errorsOf(residuals, magnitudes),
  });
  const isFit = fitness(oracle, true);
  const guess = isFit(x) || largest(x) > 0 ? x : towardsIdentity(oracle);
  const found = isFit(guess) ? guess : (yield* followUntil(setting(), isFit))?.x;
  workspace.release();
  return found;
}
