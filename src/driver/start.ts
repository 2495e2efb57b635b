// A first x, inside the domain of every function.
import { SemidefError } from "../error.js";
import { interiorPointNear } from "../methods/first-phase.js";
import type { AffineBlock, CallbackMap, ConvexMap, Form, TraceTerm } from "../problem/form.js";
import { NO_ROWS } from "../program/patterns.js";
import { scaled } from "../vectors.js";
import type { Session, Stepping } from "./session.js";

/** Blocks that are negative definite where every logarithm among these parts can be taken. */
export function domainBlocks(parts: (TraceTerm | ConvexMap)[]): AffineBlock[] {
  return parts.flatMap((part) =>
    part.kind === "callback" || part.kind === "weighted-sum" || part.kind === "square"
      ? []
      : [{ ...part.argument, value: scaled(-1, part.argument.value) }],
  );
}

/** x, or a point where every logarithm is defined if x is none. Undefined where no such point was found. */
export function* enterDomain(form: Form, x: Float64Array, session: Session): Stepping<Float64Array | undefined> {
  const blocks = domainBlocks([...form.objective.terms, ...form.maps]);
  if (blocks.length === 0) return x;
  const domain: Form = { ...form, inequalities: NO_ROWS, blocks, maps: [] };
  return yield* session.follow(interiorPointNear(domain, x, session.tolerance));
}

/** Only the user knows a callback's domain, so a start outside it is an error. */
export function requireCallbackDomains({ objective, maps }: Form, x: Float64Array, isGiven: boolean): void {
  const callbacks = [...objective.terms, ...maps].flatMap((part): CallbackMap[] =>
    part.kind === "callback" ? [part] : part.kind === "weighted-sum" ? part.weights : [],
  );
  const outside = callbacks.find((callback) => !callback.value(x));
  if (!outside) return;
  const start = isGiven ? "the start" : "the default start, x = 0,";
  throw new SemidefError(
    `${start} is outside the domain of ${outside.path}, whose value there is not finite; give a start inside it`,
    {
      path: "options.start",
    },
  );
}
