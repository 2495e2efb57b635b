// The outer iterations of the low-rank method: minimise in V, look at the slack's spectrum, move the multipliers, set the rank.

import type { Solution } from "../../form/form.js";
import { normalNumbers } from "../../random.js";
import { dot, norm, sum } from "../../vectors.js";
import type { Candidate, Ending, Setting, Steps } from "../method.js";
import type { Findings } from "./findings.js";
import { findingsAt } from "./findings.js";
import type { FactorMinimizer, Subproblem } from "./lagrangian.js";
import { Lagrangian } from "./lagrangian.js";
import { Operators } from "./operators.js";
import type { LowRankProblem } from "./problem.js";
import { hasOnlySpheres } from "./problem.js";
import { growthOf, startWith } from "./rank.js";
import { Relaxation } from "./relaxation.js";
import type { Reached } from "./solution.js";
import { bareResiduals, canShift, pointOf, residualsAt, solutionAt } from "./solution.js";
import { firstSubproblem, resumedSubproblem, stateOf } from "./start.js";
import { PULL_SHARE, TrustRegion } from "./trust-region.js";

const SEED = 0x6c078965;
/** The penalty grows by this factor where the residual has not fallen to that share. */
const PENALTY_GROWTH = 3;
const ENOUGH_FALL = 0.3;
/** The slack's least eigenvalue is taken to be this many times the one that has been seen. */
const CAUTION = 2;

export interface Effort {
  /** Of the next subproblem. */
  rank: number;
  /** The sum of the widths of all products with the slack. */
  columns: number;
  iterations: number;
  /** The least error so far. */
  error: number;
}

/** It grows only after a subproblem that was solved, and falls after one that was too stiff for that. */
function nextPenalty(problem: LowRankProblem, penalty: number, found: Findings, last: Findings | undefined): number {
  if (problem.constraints.count === 0 || !last) return penalty;
  if (found.slope > found.pull) return found.pull > 0 ? penalty / 2 : penalty;
  const [now, before] = [found, last].map(({ reached }) => norm(bareResiduals(problem, reached).stationarity));
  return found.slope <= PULL_SHARE * found.pull && now > ENOUGH_FALL * before ? PENALTY_GROWTH * penalty : penalty;
}

/** How far the slack may be from semidefinite. A probe that is still on its way down is taken to fall as much again. */
function likelyViolation({ spectrum }: Findings, last: Findings | undefined): number {
  const fall = (last?.spectrum.leastOutside ?? 0) - spectrum.leastOutside;
  return Math.max(-CAUTION * spectrum.least, fall < Infinity ? fall - spectrum.leastOutside : 0);
}

/** Where the frames can shift the slack, x is moved inside, so that one factorisation shows it to be feasible. */
function candidateOf(
  problem: LowRankProblem,
  setting: Setting,
  reached: Reached,
  violation: number,
  next: Subproblem,
): Omit<Candidate, "state"> {
  const bare = bareResiduals(problem, reached);
  const errorPerGap = Math.max(
    setting.errors({ ...bare, complementarity: 1 }).complementarity,
    1 / (1 + 2 * Math.abs(bare.objective)),
  );
  // A shift costs the gap its product with the trace, and may use half of what is allowed.
  const margin = Math.max(violation, setting.aim() / 2 / errorPerGap / (dot(reached.factor, reached.factor) || 1));
  // A weight t on a face leaves the slack an eigenvalue of about −‖T‖² / t.
  const faceWeight = next.facePenalty + (4 * dot(next.faceMultipliers, next.faceMultipliers)) / margin;
  const x = pointOf(problem, reached, canShift(problem) ? margin : 0, faceWeight);
  const residuals = residualsAt(problem, reached, x, canShift(problem) ? 0 : violation);
  const solution = (): Solution => solutionAt(problem, reached, x);
  return { x, residuals, solution, keep: () => solution };
}

function* solveSubproblem(
  operators: Operators,
  minimizer: FactorMinimizer,
  subproblem: Subproblem,
  added: Float64Array | undefined,
  last: Findings | undefined,
  normal: () => number,
): Generator<"step", Findings | undefined> {
  const lagrangian = new Lagrangian(operators, subproblem);
  const at = yield* minimizer.minimize(lagrangian, startWith(lagrangian, added));
  return findingsAt(lagrangian, at, last, normal);
}

/** `isWorthwhile` is asked after each outer iteration. */
export function* lowRankMethod(
  problem: LowRankProblem,
  setting: Setting,
  isWorthwhile: (effort: Effort) => boolean,
): Steps<Ending> {
  const { workspace, resumed } = setting;
  const [operators, normal] = [new Operators(workspace, problem), normalNumbers(SEED)];
  const minimizer = hasOnlySpheres(problem) ? new Relaxation(operators) : new TrustRegion();
  const earlier = resumed && resumedSubproblem(problem, resumed);
  if (earlier) minimizer.restraint = Math.min(resumed.weight, 1);
  let subproblem = earlier ?? firstSubproblem(operators, setting, normal);
  let added: Float64Array | undefined;
  let last: Findings | undefined;
  const effort: Effort = { rank: subproblem.rank, columns: 0, iterations: 0, error: Infinity };
  do {
    const found: Findings | undefined = yield* workspace.scopedSteps(
      solveSubproblem(operators, minimizer, subproblem, added, last, normal),
    );
    if (!found) return "diverged";
    const { reached, spectrum, slope, faceMultipliers } = found;
    const growth = growthOf(found);
    const penalty = growth.added ? subproblem.penalty : nextPenalty(problem, subproblem.penalty, found, last);
    const next = {
      ...subproblem,
      rank: growth.rank,
      factor: growth.kept,
      multipliers: reached.multipliers,
      faceMultipliers,
      penalty,
    };
    const candidate = candidateOf(problem, setting, reached, likelyViolation(found, last), next);
    const { x, residuals } = candidate;
    yield {
      ...candidate,
      state: () =>
        stateOf(
          { ...next, factor: growth.added ? sum(next.factor, 1, growth.added) : next.factor },
          x,
          minimizer.restraint,
        ),
      path: {
        smoothing: 1 / subproblem.penalty,
        weight: 1,
        gradientNorm: slope,
        epsilon: Infinity,
        gamma: Infinity,
        largestEigenvalue: residuals.infeasibility,
      },
    };
    effort.rank = next.rank;
    effort.iterations++;
    effort.columns += found.columns;
    effort.error = Math.min(effort.error, setting.errors(residuals).worst);
    subproblem = next;
    added = growth.added;
    last = found;
  } while (isWorthwhile(effort));
  return "no-progress";
}
