// Are there feasible multipliers that are positive definite?

import type { Form } from "../../form/form.js";
import { largest } from "../../vectors.js";
import { normalized, recessionForm } from "../../verdict/certificate/recession.js";
import { prepare } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import type { Report } from "../stage.js";
import { CLEARLY, solveAuxiliary } from "./auxiliary.js";

/** The dual objective of the normalised recession form is a depth t, for which the multipliers Y + tI are feasible. */
function isInside({ candidate: { residuals } }: Report): boolean {
  return residuals.dualObjective > CLEARLY * (largest(residuals.stationarity) + Number.EPSILON);
}

/** For a linear objective and affine constraints. */
export function* hasInteriorMultipliers(form: Form, session: Session): Stepping<boolean> {
  const recession = recessionForm(form);
  const prepared = recession && (yield* session.pace(prepare(recession, { faces: "none", scaling: {} })));
  if (!prepared) return false;
  let isFound = false;
  yield* solveAuxiliary(
    "interior multipliers",
    normalized(prepared.form),
    new Float64Array(prepared.form.variables),
    session,
    (report) => {
      isFound = isInside(report);
      return isFound;
    },
  );
  return isFound;
}
