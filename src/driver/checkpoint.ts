// Where a solve that was cut short stood, and how a later one goes on from there.
import type { Stage, State } from "../methods/method.js";
import type { Checkpoint } from "../problem/result.js";
import type { Start } from "./attempt.js";
import type { Plan } from "./plans.js";

const nameOf = ({ method, theta, description = "" }: Stage): string => `${method} ${theta} ${description}`;

/** Shares no array with its arguments. */
export function checkpointOf(state: State, plan: Plan, stage: Stage, origin: Float64Array): Checkpoint | undefined {
  if (!plan.isRepeatable) return undefined;
  const [x, equalities, multiplier] = [state.x, state.equalities, state.multiplier].map((values) => values.slice());
  return { ...state, x, equalities, multiplier, plan: plan.index, stage: nameOf(stage), origin: origin.slice() };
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
