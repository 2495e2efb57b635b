// Is there a direction along which the objective falls without bound?

import { type Form, withoutMultipliers } from "../../form/form.js";
import { largest } from "../../vectors.js";
import { isSound } from "../../verdict/certificate/evidence.js";
import { polish } from "../../verdict/certificate/polish.js";
import { RAY } from "../../verdict/certificate/ray.js";
import { boxed, recessionForm } from "../../verdict/certificate/recession.js";
import { areAlike, type Prepared, prepare } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import { canSearch, POLICIES, solveAuxiliary } from "./auxiliary.js";

/**
 * A ray whose largest entry is ±1, checked on `recession`. A method that diverges does so along one, so `last` is tried
 * first.
 */
function* findIn(
  recession: Form,
  prepared: Prepared,
  last: Float64Array,
  session: Session,
  maySolve: boolean,
): Stepping<Float64Array | undefined> {
  const certify = function* (guess: Float64Array): Stepping<Float64Array | undefined> {
    const found = yield* session.follow(polish(RAY, prepared.form, guess));
    if (!found) return undefined;
    const ray = RAY.clean(recession, prepared.restoreX(found), 0);
    return isSound(RAY.weigh(recession, ray)) ? ray : undefined;
  };
  const followed = yield* certify(prepared.reduce(withoutMultipliers(recession, last)).x);
  if (followed || !maySolve) return followed;
  const best = yield* solveAuxiliary("ray", boxed(prepared.form), new Float64Array(prepared.form.variables), session);
  return best && (yield* certify(best.solution.x));
}

export function* findRay(
  form: Form,
  last: Float64Array,
  session: Session,
  maySolve = true,
): Stepping<Float64Array | undefined> {
  const recession = recessionForm(form);
  if (!recession || largest(recession.objective.linear) === 0) return undefined;
  const failed: Prepared[] = [];
  for (const scaling of POLICIES) {
    const prepared = yield* session.pace(prepare(recession, { faces: "first", scaling }));
    if (!prepared || !canSearch(prepared.form)) break;
    if (failed.some((earlier) => areAlike(earlier, prepared))) continue;
    const ray = yield* findIn(recession, prepared, last, session, maySolve);
    if (ray || !maySolve) return ray;
    failed.push(prepared);
  }
  return undefined;
}
