// A few columns that follow the lowest eigenvectors of the slack, by Chebyshev-filtered subspace iteration.

import { tabulate } from "../../vectors.js";
import type { Steps } from "../method.js";
import type { Lagrangian, Position } from "./lagrangian.js";

/** The filter raises an eigenvector at zero over the bulk of the spectrum by about e to twice this power. */
const SHARPNESS = 5;
/** Past this growth a negative eigenvalue has shown, and more would only lose the others in rounding. */
const MOST_GROWTH = 1e6;
/** The share of noise that renews the probes, of which some may have become columns of the factor. */
const NOISE = 0.01;

/** `earlier` is row-major, and has columns of about unit length, or none. `radius` bounds the slack's eigenvalues. */
export function* filteredProbes(
  lagrangian: Lagrangian,
  at: Position,
  earlier: Float64Array,
  { width, degree, radius }: Record<"width" | "degree" | "radius", number>,
  normal: () => number,
): Steps<Float64Array> {
  const { operators } = lagrangian;
  const { workspace, size } = operators;
  const { kernels } = workspace;
  const length = size * width;
  const earlierWidth = earlier.length / size;
  const noise = NOISE / Math.sqrt(size);
  const start = tabulate(length, () => noise * normal());
  for (let i = 0; i < size; i++)
    for (let k = 0; k < Math.min(width, earlierWidth); k++) start[i * width + k] += earlier[i * earlierWidth + k];
  // The filter is small on [low, radius], and grows below that.
  const low = radius * Math.min(0.25, (SHARPNESS / degree) ** 2);
  const centre = (radius + low) / 2;
  const half = (radius - low) / 2;
  let current = operators.tall(width, start);
  let previous = operators.tall(width);
  const image = operators.tall(width);
  operators.projectOnFaces(width, current);
  for (let k = 0; k < degree && kernels.dot(length, current, current) < width * MOST_GROWTH ** 2; k++) {
    const twice = k === 0 ? 1 : 2;
    lagrangian.slackTimes(at, width, current, image);
    kernels.coneCombine(length, (twice * centre) / half, current, -1, previous, previous);
    kernels.axpy(length, -twice / half, image, previous);
    [current, previous] = [previous, current];
    operators.projectOnFaces(width, current);
    yield "pause";
  }
  return workspace.read(current, length);
}
