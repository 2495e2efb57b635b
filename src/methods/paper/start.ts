// The first r and weight of a path.

import type { Penalty } from "../../cones/theta.js";
import type { PenaltyParameters } from "../../descent/minimizer.js";
import type { Setting } from "../method.js";
import type { Entry } from "./first-phase.js";

/** r_0, unless x needs more. Too large a one costs a step or two; too small a one, a long crawl along the boundary. */
const COLD_SMOOTHING = 10;
const WARM_SMOOTHING = 1e-4;
/** θ in F2 grows only linearly, so a warm start with it counts only this share of its violation. */
const BEARABLE = 0.05;

export type PathStart = PenaltyParameters & { x: Float64Array };

/** Parameters for which x is well inside φ's domain, and as near its minimum as can be told. `error` is that of a warm x, if known. */
export function firstParameters(
  { oracle, warm }: Setting,
  penalty: Penalty,
  entry: Entry,
  error: number,
): PenaltyParameters {
  const { cone } = oracle;
  const work = cone.element();
  let [weight, typical] = [1, 1];
  if (warm) {
    oracle.writeSolution(warm, work);
    typical = Math.max(1e-6, cone.largestEigenvalue(work));
    if (penalty.class === "F2") weight = 2 ** Math.ceil(Math.log2(Math.max(1, 3 * typical)));
  }
  oracle.evaluate(entry.x, work);
  if (penalty.domainEnd === 0) {
    const gap = entry.gap || Math.max(1, cone.order);
    if (cone.order === 0 || penalty.name !== "inverse") return { smoothing: gap / Math.max(1, cone.order), weight };
    return { smoothing: Math.sqrt(gap / cone.spectralFunction(penalty).value(work)), weight };
  }
  const violation = cone.largestEigenvalue(work) * (warm && penalty.class === "F2" ? BEARABLE : 1);
  const floor = warm ? Math.min(WARM_SMOOTHING, 0.1 * error) * (1 + cone.largestEntry(work)) : COLD_SMOOTHING;
  return { smoothing: Math.max(floor, (2 * violation) / Math.min(1, penalty.domainEnd)), weight };
}

/** Where a run that was cut short stood, if that is in φ's domain. */
export function resumedStart({ oracle, resumed }: Setting, penalty: Penalty): PathStart | undefined {
  if (!resumed) return undefined;
  const { x, smoothing, weight } = resumed;
  const work = oracle.cone.element();
  if (oracle.evaluate(x, work) === Infinity) return undefined;
  return oracle.cone.largestEigenvalue(work) < penalty.domainEnd * smoothing ? { x, smoothing, weight } : undefined;
}
