// A first x, inside the domain of every function.

import { SemidefError } from "../error.js";
import { callbacksOf, domainBlocks, type Form } from "../form/form.js";
import { NO_ROWS } from "../form/patterns.js";
import { interiorPointNear } from "../methods/paper/first-phase.js";
import type { Session, Stepping } from "./session.js";

/** x, or a point where every logarithm and power is defined if x is none. Undefined where no such point was found. */
export function* enterDomain(form: Form, x: Float64Array, session: Session): Stepping<Float64Array | undefined> {
  const blocks = domainBlocks([...form.objective.terms, ...form.maps]);
  if (blocks.length === 0) return x;
  const domain: Form = { ...form, inequalities: NO_ROWS, cones: [], blocks, maps: [] };
  return yield* session.follow(interiorPointNear(domain, x, session.tolerance));
}

/** Only the user knows a callback's domain, so a start outside it is an error. */
export function requireCallbackDomains(form: Form, x: Float64Array, isGiven: boolean): void {
  const outside = callbacksOf(form).find((callback) => !callback.value(x));
  if (!outside) return;
  const start = isGiven ? "the start" : "the default start, x = 0,";
  throw new SemidefError(
    `${start} is outside the domain of ${outside.path}, whose value there is not finite; give a start inside it`,
    {
      path: "options.start",
    },
  );
}
