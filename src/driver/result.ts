// An outcome in the user's terms.
import type { Certificate, Result } from "../input/result.js";
import type { Standardized } from "../input/standardize.js";
import type { Proof } from "./certificates/index.js";
import { messageOf, type Outcome, statusOf } from "./outcome.js";
import type { Session } from "./session.js";

/** Shares no array with the proof, whose solution is also the answer. */
function certificateOf(proof: Proof, { toUser }: Standardized): Certificate {
  if (proof.kind === "unbounded") return { kind: proof.kind, point: proof.solution.x.slice(), ray: proof.ray };
  const [blocks, maps] = [proof.solution.blocks, proof.solution.maps].map((list) => list.map((data) => data.slice()));
  return { kind: proof.kind, multipliers: toUser({ ...proof.solution, blocks, maps }) };
}

export function toResult(outcome: Outcome, standard: Standardized, session: Session): Result {
  const { solution, objective, dualObjective, errors, stage } = outcome.answer;
  const result: Result = {
    status: statusOf(outcome),
    message: messageOf(outcome, session.options, standard),
    x: solution.x.slice(),
    objective,
    dualObjective,
    multipliers: standard.toUser(solution),
    errors: { ...errors },
    method: stage.method,
    theta: stage.theta,
    iterations: session.iterations,
    newtonSteps: session.newtonSteps,
    seconds: session.seconds,
  };
  if (outcome.checkpoint) return { ...result, checkpoint: outcome.checkpoint };
  if (outcome.kind !== "proved") return result;
  const optimum = outcome.proof.kind === "infeasible" ? Infinity : -Infinity;
  return { ...result, objective: optimum, dualObjective: optimum, certificate: certificateOf(outcome.proof, standard) };
}
