// Where a solve that was cut short stood, and how a later one goes on from there.

import { type Form, numbersOf } from "../form/form.js";
import type { Checkpoint } from "../input/result.js";
import type { Stage } from "../methods/method.js";
import { argumentsOf } from "../transforms/scaling/curved.js";
import type { Plan } from "./plans.js";
import type { Paused, Start } from "./stage.js";

const nameOf = ({ method, theta, description = "" }: Stage): string => `${method} ${theta} ${description}`;

/** FNV-1a, by words. For a problem with other numbers, a result is a warm start and no more. */
export function fingerprintOf(form: Form): number {
  const curved = [...argumentsOf(form), form.objective.quadratic].flatMap((part) => (part ? [part.value] : []));
  let hash = 0x811c9dc5;
  for (const { buffer, byteOffset, length } of [...numbersOf(form), ...curved]) {
    const words = new Int32Array(buffer, byteOffset, 2 * length);
    for (let k = 0; k < words.length; k++) hash = Math.imul(hash ^ words[k] ^ (words[k] >>> 16), 0x01000193);
  }
  return hash;
}

/** Shares no array with its arguments. */
export function checkpointOf(
  state: Paused,
  { plan, stage, form, origin }: { plan: Plan; stage: Stage; form: Form; origin: Float64Array },
): Checkpoint | undefined {
  if (!plan.isRepeatable) return undefined;
  const [x, equalities, multiplier] = [state.x, state.equalities, state.multiplier].map((values) => values.slice());
  const place = { fingerprint: fingerprintOf(form), plan: plan.index, stage: nameOf(stage), origin: origin.slice() };
  return { ...state, x, equalities, multiplier, ...place };
}

/** The stages that are left, and the start of the first. Undefined where the checkpoint is not of this plan. */
export function resumption(
  checkpoint: Checkpoint | undefined,
  plan: Plan,
): { stages: Stage[]; start: Start } | undefined {
  if (checkpoint?.plan !== plan.index || checkpoint.x.length !== plan.prepared.form.variables) return undefined;
  const first = plan.stages.findIndex((stage) => nameOf(stage) === checkpoint.stage);
  return first < 0 ? undefined : { stages: plan.stages.slice(first), start: { x: checkpoint.x, resumed: checkpoint } };
}
