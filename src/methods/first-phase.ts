// Finds where a path can begin. Its steps are counted, but they are not part of the path.
import { projection } from "../program/newton.js";
import { largest, scaled, sum } from "../vectors.js";
import { measure } from "../verdict/residuals.js";
import type { Setting, Steps } from "./method.js";
import { primalDual } from "./primal-dual.js";

/** The equalities count as met when this is all that is left of them, relative to x: the Newton steps remove the rest. */
const NEGLIGIBLE = 1e-9;
/** A problem with an interior shows it well before the primal-dual method would have solved it. */
const MOST_ITERATIONS = 100;

/** An interior solution with errors below this is taken up where it is, at a gap that is this many times its own. */
const NEARLY_SOLVED = 1e-3;
const RETREAT = 1000;

export interface Entry {
  x: Float64Array;
  /** The duality gap of a well-centred point, where x is one. */
  gap?: number;
}

/**
 * A point that meets the equalities, in the domain of f and G, and with G(x) ≺ 0 if that is asked. The setting's x is
 * projected onto the equalities; where that is not enough, primal-dual steps are taken until it is.
 */
export function* firstPhase(setting: Setting, needsInterior: boolean): Steps<Entry | undefined> {
  const { program } = setting;
  const { cone, equalities } = program;
  const room = cone.matrix();
  const isFit = (x: Float64Array): boolean => {
    if (largest(equalities.apply(x, 1)) > NEGLIGIBLE * (1 + largest(x))) return false;
    if (program.evaluate(x, room) === Infinity) return false;
    cone.scale(-1, room, room);
    return !needsInterior || cone.cholesky(room, room);
  };
  const move = projection(program)(new Float64Array(program.variables), scaled(-1, equalities.apply(setting.x, 1)));
  const projected = sum(setting.x, 1, move.x);
  if (isFit(projected)) {
    if (!needsInterior || !setting.warm) return { x: projected };
    const warm = measure(program, program.writeSolution(setting.warm, cone.matrix()), room, true);
    if (warm && setting.errors(warm).worst < NEARLY_SOLVED)
      return {
        x: projected,
        gap: RETREAT * (Math.abs(warm.complementarity) + Math.abs(warm.objective - warm.dualObjective)),
      };
  }
  let iterations = 0;
  // `isFit` evaluates the program only at the x where the primal-dual method has left it.
  for (const event of primalDual(setting)) {
    if (event === "step") yield event;
    else if (isFit(event.x)) return { x: event.x, gap: (event.path?.smoothing ?? 1) * cone.order };
    else if (++iterations > MOST_ITERATIONS) break;
  }
  return undefined;
}
