// Whether the low-rank method applies to a form, and whether it is worth a try.

import type { Form } from "../../form/form.js";
import { isLinearSdp } from "../../form/form.js";
import { MEMORY_LIMIT } from "../../memory.js";
import { allowance } from "../cost.js";
import type { Stage } from "../method.js";
import type { Effort } from "./path.js";
import { lowRankMethod } from "./path.js";
import type { LowRankProblem } from "./problem.js";
import { lowRankProblem } from "./problem.js";
import { firstRank } from "./start.js";

/** A smaller block costs the other methods next to nothing. */
const SMALLEST_BLOCK = 64;
/** The products with the slack and the outer iterations of a usual run, with conditions that need a penalty and without. */
const USUAL = { penalized: { products: 3000, iterations: 15 }, plain: { products: 300, iterations: 7 } };
/** Without a penalty the method seldom fails, so it may overrun the next stage's time by this factor before it gives way. */
const OVERRUN = 3;
/** In flops of dense arithmetic: what a product spends on each column for an entry of the cost, one of a constraint, and a row. */
const PER_COST = 8;
const PER_CONSTRAINT = 70;
const PER_ROW = 150;
const PER_ITERATION = 2e7;
/** The tall matrices that it keeps. */
const MATRICES = 8;

function flopsOf({ cost, constraints, vectors, height }: LowRankProblem, columns: number, iterations: number): number {
  const perColumn =
    PER_COST * (cost.value.length + 2 * vectors.value.length) +
    PER_CONSTRAINT * constraints.value.length +
    PER_ROW * height;
  return columns * perColumn + iterations * PER_ITERATION;
}

/**
 * The next stage takes `budget` flops, which may be Infinity. This one gives way as soon as it falls behind, or reaches a rank
 * at which it would not have been tried.
 */
export function lowRankStage(form: Form, budget: number): Stage | undefined {
  const isLarge = form.blocks.some(({ size }) => size >= SMALLEST_BLOCK);
  if (!isLarge || !isLinearSdp(form) || budget < USUAL.plain.iterations * PER_ITERATION) return undefined;
  const problem = lowRankProblem(form);
  const isPlain = problem.constraints.count === 0;
  const { products, iterations } = isPlain ? USUAL.plain : USUAL.penalized;
  const allowed = isPlain ? OVERRUN * budget : budget;
  const usualFlops = (rank: number): number => flopsOf(problem, products * rank, iterations);
  const bytesAt = (rank: number): number => 8 * MATRICES * problem.height * rank;
  if (usualFlops(firstRank(problem)) > budget) return undefined;
  const isWorthwhile = (effort: Effort, tolerance: number): boolean =>
    bytesAt(effort.rank) <= MEMORY_LIMIT &&
    usualFlops(effort.rank) <= allowed &&
    flopsOf(problem, effort.columns, effort.iterations) < allowance(allowed, effort.error, tolerance);
  return {
    method: "penalty",
    theta: "quadratic",
    description: "the low-rank method",
    isTentative: true,
    stepLimit: Infinity,
    bytes: bytesAt(firstRank(problem)),
    run: (setting) => lowRankMethod(problem, setting, (effort) => isWorthwhile(effort, setting.tolerance)),
  };
}
