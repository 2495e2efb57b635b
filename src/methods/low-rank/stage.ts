// Whether the low-rank method applies to a form, and whether it is worth a try.

import type { Form } from "../../form/form.js";
import { isLinearSdp } from "../../form/form.js";
import type { Stage } from "../method.js";
import { Budget, FEWEST_FLOPS, lowRankBytes, usualFlops } from "./budget.js";
import { lowRankMethod } from "./path.js";
import { lowRankProblem } from "./problem.js";
import { firstRank } from "./start.js";

/** A smaller block costs the other methods next to nothing. */
const SMALLEST_BLOCK = 64;

/** The next stage takes `flops`, which may be Infinity. This one gives way as soon as it falls behind. */
export function lowRankStage(form: Form, flops: number): Stage | undefined {
  if (flops < FEWEST_FLOPS || !isLinearSdp(form) || !form.blocks.some(({ size }) => size >= SMALLEST_BLOCK))
    return undefined;
  const problem = lowRankProblem(form);
  const rank = firstRank(problem);
  if (usualFlops(problem, rank) > flops) return undefined;
  return {
    method: "penalty",
    theta: "quadratic",
    label: "low-rank",
    description: "the low-rank method",
    isTentative: true,
    stepLimit: Infinity,
    bytes: lowRankBytes(problem, rank),
    flops: usualFlops(problem, rank),
    run: (setting) => lowRankMethod(problem, setting, new Budget(problem, flops, setting.tolerance)),
  };
}
