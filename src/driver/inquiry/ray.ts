// Is there a direction along which the objective falls without bound?
import { type Form, withoutMultipliers } from "../../problem/form.js";
import { largest } from "../../vectors.js";
import { isSound } from "../../verdict/certificate/evidence.js";
import { polish } from "../../verdict/certificate/polish.js";
import { RAY } from "../../verdict/certificate/ray.js";
import { boxed, recessionForm } from "../../verdict/certificate/recession.js";
import { prepare } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import { canInquire, solveAuxiliary } from "./auxiliary.js";

/** A ray whose largest entry is ±1, checked on the original form. A method that runs off does so along one: `last`. */
export function* findRay(form: Form, last: Float64Array, session: Session): Stepping<Float64Array | undefined> {
  const recession = recessionForm(form);
  if (!recession || largest(recession.objective.linear) === 0) return undefined;
  const prepared = prepare(recession, true);
  if (!canInquire(prepared.form)) return undefined;
  const certify = function* (guess: Float64Array): Stepping<Float64Array | undefined> {
    const found = yield* session.follow(polish(RAY, prepared.form, guess));
    if (!found) return undefined;
    const ray = RAY.clean(prepared.restoreX(found), 0);
    return isSound(RAY.weigh(recession, ray)) ? ray : undefined;
  };
  const followed = yield* certify(prepared.reduce(withoutMultipliers(recession, last)).x);
  if (followed) return followed;
  const best = yield* solveAuxiliary(boxed(prepared.form), new Float64Array(prepared.form.variables), session);
  return best && (yield* certify(best.solution.x));
}
