// One outer iteration's work in the workspace: the subproblem, and then a look at the slack's spectrum.

import { largest, norm } from "../../vectors.js";
import { DIVERGED } from "../method.js";
import { diagonalsAt } from "./diagonals.js";
import { faceStep } from "./faces.js";
import type { Lagrangian, Position } from "./lagrangian.js";
import { filteredProbes } from "./probes.js";
import { nextProbes, widthFor } from "./rank.js";
import type { Reached } from "./solution.js";
import type { Spectrum } from "./spectrum.js";
import { spectrumAt } from "./spectrum.js";

/** The probes may take this share of the minimiser's work, and have at least that degree. */
const PROBING = 0.15;
const LEAST_DEGREE = 10;
/** A column is not needed where its share of the multiplier is below the slack's relative error, and below this. */
const NEGLIGIBLE = 1e-3;

export interface Findings {
  reached: Reached;
  spectrum: Spectrum;
  probes: Float64Array;
  faceMultipliers: Float64Array;
  /** The gradient, and the multipliers' pull on it, each over ‖V‖. So they are in the unit of the slack's eigenvalues. */
  slope: number;
  pull: number;
  /** A bound on those eigenvalues. */
  radius: number;
  /** The sum of the widths of all products with the slack. */
  columns: number;
}

/** Of an evaluated position. Undefined where it has run off. */
export function findingsAt(
  lagrangian: Lagrangian,
  at: Position,
  last: Findings | undefined,
  normal: () => number,
): Findings | undefined {
  const {
    operators: { workspace, problem, frames },
    subproblem,
    rank,
    length,
  } = lagrangian;
  const factor = workspace.read(at.factor, length);
  const size = norm(factor);
  const radius = largest(diagonalsAt(lagrangian, at).slack) || 1;
  if (!(size ** 2 / length < DIVERGED && radius < DIVERGED)) return undefined;

  const width = widthFor(rank / 8);
  const degree = Math.max(LEAST_DEGREE, Math.round((PROBING * lagrangian.products * rank) / width));
  const probes = filteredProbes(lagrangian, at, last?.probes ?? new Float64Array(0), { width, degree, radius }, normal);
  const error = last ? Math.max(last.slope, -last.spectrum.least) / last.radius : 0;
  const spectrum = spectrumAt(lagrangian, at, probes, (Math.min(error, NEGLIGIBLE) * size ** 2) / length);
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
    slope: lagrangian.gradientNorm(at) / (size || 1),
    pull: lagrangian.pull(at) / (size || 1),
    radius,
    columns: lagrangian.products * rank,
  };
}
