// An outcome in the user's terms.

import { SemidefError } from "../error.js";
import type { MatrixFormat } from "../input/multipliers.js";
import type { Certificate, Result, ResultMatrix } from "../input/result.js";
import type { Standardized } from "../input/standardize.js";
import { gibibytes, MEMORY_LIMIT } from "../memory.js";
import { scaleMultipliers } from "../verdict/certificate/farkas.js";
import type { Team } from "../wasm/team.js";
import type { Proof } from "./certificates/index.js";
import { messageOf, type Outcome, statusOf } from "./outcome.js";
import type { Session } from "./session.js";
import { runsOf } from "./trace.js";

/** Throws where a multiplier is too large to be returned in full. */
export function requireDenseResult({ form, pathOf }: Standardized): void {
  const index = form.blocks.findIndex(({ size }) => 8 * size * size > MEMORY_LIMIT);
  if (index < 0) return;
  const { size } = form.blocks[index];
  throw new SemidefError(
    `the multiplier of ${pathOf("blocks", index)} has ${size} rows, and in full would need ${gibibytes(8 * size * size)} ` +
      "of memory; ask for its factor with the option factored: true",
    { code: "too-large" },
  );
}

/** Shares no array with the proof, whose solution is also the answer. */
function certificateOf(proof: Proof, { toUser }: Standardized, format: MatrixFormat): Certificate<ResultMatrix> {
  if (proof.kind === "unbounded") return { kind: proof.kind, point: proof.solution.x.slice(), ray: proof.ray };
  return { kind: proof.kind, multipliers: toUser(scaleMultipliers(1, proof.solution), format) };
}

export function toResult(
  outcome: Outcome,
  standard: Standardized,
  session: Session,
  format: MatrixFormat,
): Result<ResultMatrix> {
  const { solution, objective, dualObjective, errors, stage } =
    ("onFace" in outcome && outcome.onFace) || outcome.answer;
  const result: Result<ResultMatrix> = {
    status: statusOf(outcome),
    message: messageOf(outcome, session.options, standard),
    x: solution.x.slice(),
    objective,
    dualObjective,
    multipliers: standard.toUser(solution, format),
    errors: { ...errors },
    method: stage.method,
    theta: stage.theta,
    iterations: session.iterations,
    newtonSteps: session.newtonSteps,
    runs: runsOf(session.trace, stage, session.interruption()),
    seconds: session.seconds,
  };
  if (outcome.checkpoint) return { ...result, checkpoint: outcome.checkpoint };
  if (outcome.kind !== "proved") return result;
  const optimum = outcome.proof.kind === "infeasible" ? Infinity : -Infinity;
  return {
    ...result,
    objective: optimum,
    dualObjective: optimum,
    certificate: certificateOf(outcome.proof, standard, format),
  };
}

export function withThreads(result: Result<ResultMatrix>, { size, obstacle }: Team): Result<ResultMatrix> {
  const message = obstacle ? `${result.message} It ran on one thread, as ${obstacle}.` : result.message;
  return { ...result, message, threads: size };
}
