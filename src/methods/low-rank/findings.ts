// One outer iteration's work in the workspace: the subproblem, and then a look at the slack's spectrum.

import { largest, norm } from "../../vectors.js";
import type { Steps } from "../method.js";
import { DIVERGED } from "../method.js";
import { diagonalsAt } from "./diagonals.js";
import { faceStep } from "./faces.js";
import type { FactorMinimizer, FactorSubproblem } from "./lagrangian.js";
import { Lagrangian } from "./lagrangian.js";
import type { Operators } from "./operators.js";
import { filteredProbes } from "./probes.js";
import { nextProbes, startWith, widthFor } from "./rank.js";
import type { Reached } from "./solution.js";
import type { SlackSpectrum } from "./spectrum.js";
import { spectrumAt } from "./spectrum.js";

/** The probes may take this share of the minimiser's work, and have at least that degree. */
const PROBING = 0.15;
const LEAST_DEGREE = 10;
/** There is a probe for every so many columns of the factor. */
const COLUMNS_PER_PROBE = 8;
/** A column is not needed where its share of the multiplier is below this many times the relative gradient, and below that. */
const NEGLIGIBLE_ERRORS = 100;
const NEGLIGIBLE = 1e-3;

export interface Findings {
  reached: Reached;
  spectrum: SlackSpectrum;
  probes: Float64Array;
  faceMultipliers: Float64Array;
  /**
   * The gradient, and its change by the update of the multipliers, each over ‖V‖: the unit of the slack's eigenvalues.
   */
  gradientNorm: number;
  updateNorm: number;
  /** The share of `updateNorm` that the subproblem has left, which is that of the residuals. */
  fall: number;
  /** The size of the Hessian's diagonal, in the same unit. */
  curvature: number;
  /** The sum of the widths of all products with the slack. */
  columns: number;
}

/** What one outer iteration starts from. */
export interface Departure {
  subproblem: FactorSubproblem;
  /** The new columns of its factor. */
  added?: Float64Array | undefined;
  probes?: Float64Array;
  /** How far the last factor was from its faces. */
  distance?: number;
}

/** Undefined where the factor has diverged. */
export function* solveSubproblem(
  operators: Operators,
  minimizer: FactorMinimizer,
  departure: Departure,
  mostProducts: number,
  normal: () => number,
): Steps<Findings | undefined> {
  const { subproblem } = departure;
  const lagrangian = new Lagrangian(operators, subproblem);
  const start = startWith(lagrangian, departure.added);
  const firstUpdateNorm = lagrangian.updateNorm(start);
  const at = yield* minimizer.minimize(lagrangian, start, mostProducts);
  const { workspace, problem, frames } = operators;
  const { rank, length } = lagrangian;
  const factor = workspace.read(at.factor, length);
  const size = norm(factor);
  const { slack, penalty } = diagonalsAt(lagrangian, at);
  const radius = largest(slack) || 1;
  const curvature = radius + largest(penalty);
  if (!(size ** 2 / length < DIVERGED && radius < DIVERGED)) return undefined;

  const width = widthFor(rank / COLUMNS_PER_PROBE);
  const degree = Math.max(LEAST_DEGREE, Math.round((PROBING * lagrangian.products * rank) / width));
  const earlierProbes = departure.probes ?? new Float64Array(0);
  const probes = yield* workspace.scopedSteps(
    filteredProbes(lagrangian, at, earlierProbes, { width, degree, radius }, normal),
  );
  const gradientNorm = lagrangian.gradientNorm(at) / (size || 1);
  const negligibleShare = Math.min((NEGLIGIBLE_ERRORS * gradientNorm) / curvature, NEGLIGIBLE);
  const spectrum = spectrumAt(lagrangian, at, probes, (negligibleShare * size ** 2) / length);
  const updateNorm = lagrangian.updateNorm(at);
  const { distances, multipliers: faceMultipliers } = faceStep(problem, subproblem, spectrum);
  const frameMultipliers = workspace.read(at.frameMultipliers, frames.productsLength);
  return {
    reached: {
      cost: at.cost,
      residuals: at.residuals,
      multipliers: at.multipliers,
      rank,
      factor,
      frameMultipliers,
      distances,
    },
    spectrum,
    probes: nextProbes(spectrum, width),
    faceMultipliers,
    gradientNorm,
    updateNorm: updateNorm / (size || 1),
    fall: updateNorm / firstUpdateNorm,
    curvature,
    columns: lagrangian.products * rank,
  };
}
