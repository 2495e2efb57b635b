// The lines that CSDP's callers read. Its primal is the multiplier's side of an SDPA file, and its dual is x's.
import type { Progress, Result, ResultMatrix, Status } from "../../input/result.js";
import { EXIT_OF_STATUS } from "../failure.js";

const VERDICTS: Partial<Record<Status, string>> = {
  optimal: "Success: SDP solved",
  unbounded: "Success: SDP is primal infeasible",
  infeasible: "Success: SDP is dual infeasible",
  inaccurate: "Partial Success: SDP solved with reduced accuracy",
};

/** As C's %e, whose exponent has at least two digits. */
const scientific = (value: number, digits: number): string => value.toExponential(digits).replace(/(?<=e.)\d$/, "0$&");

export const verdictOf = (status: Status): string =>
  VERDICTS[status] ?? `Failure: return code is ${EXIT_OF_STATUS[status]} `;

export function progressLine({ k, objective, dualObjective }: Progress): string {
  const [primal, dual] = [dualObjective, objective].map((value) => scientific(value, 7).padStart(14));
  return `Iter: ${String(k).padStart(2)} Pobj: ${primal} Dobj: ${dual} `;
}

/** The slack is computed from x, so the third DIMACS measure is zero, and the fourth is the dual's whole infeasibility. */
export function closingLines({ status, message, objective, dualObjective, errors }: Result<ResultMatrix>): string[] {
  // The message would name the sides the other way round.
  if (status === "infeasible" || status === "unbounded") return [verdictOf(status)];
  const gap = Math.sign(objective - dualObjective) * errors.gap;
  const measures = [errors.stationarity, errors.multiplierCone, 0, errors.feasibility, gap, errors.complementarity];
  return [
    verdictOf(status),
    `Primal objective value: ${scientific(dualObjective, 7)} `,
    `Dual objective value: ${scientific(objective, 7)} `,
    `Relative primal infeasibility: ${scientific(errors.stationarity, 2)} `,
    `Relative dual infeasibility: ${scientific(errors.feasibility, 2)} `,
    `Real Relative Gap: ${scientific(gap, 2)} `,
    `XZ Relative Gap: ${scientific(errors.complementarity, 2)} `,
    `DIMACS error measures: ${measures.map((measure) => scientific(measure, 2)).join(" ")}`,
    ...(status === "optimal" ? [] : [message]),
  ];
}
