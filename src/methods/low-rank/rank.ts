// The next factor: the columns that are needed, and a new one along each clearly negative eigenvector of the slack.

import { dot, scaled, sum } from "../../vectors.js";
import type { Findings } from "./findings.js";
import type { Part } from "./joint.js";
import type { Lagrangian, Position } from "./lagrangian.js";
import type { PartSpectrum, Spectrum } from "./spectrum.js";

/** An eigenvalue outside the factor is clearly negative at this many times the gradient, unless one inside is as much larger. */
const CLEARLY = 2;
/** The mean square of a new column, beside that of a row, for an eigenvalue of minus the curvature. */
const REACH = 10;
/** The size of a spare column beside a row, as a share of the minimiser's relative error; and the least that outlasts rounding. */
const FAINT = 1e-2;
const FAINTEST = 1e-13;
/** A new column is shortened by a factor of 4, at most so many times, until it lowers the Lagrangian. */
const MOST_CUTS = 6;

export const widthFor = (columns: number): number => 4 * Math.ceil(Math.max(1, columns) / 4);

/** Adds the block's rows of a combination of the spectrum's columns to column k of a matrix of that width. */
function addColumn(
  { columns, width }: Spectrum,
  { first, size }: Part,
  weights: Float64Array,
  out: Float64Array,
  outWidth: number,
  k: number,
): void {
  for (let i = first; i < first + size; i++) {
    let total = 0;
    for (let c = 0; c < width; c++) total += columns[i * width + c] * weights[c];
    out[i * outWidth + k] += total;
  }
}

/** The lowest Ritz vectors outside the factor. */
export function nextProbes(spectrum: Spectrum, width: number): Float64Array {
  const probes = new Float64Array((spectrum.columns.length / spectrum.width) * width);
  for (const { part, outside } of spectrum.parts)
    for (const [k, weights] of outside.vectors.slice(0, width).entries())
      addColumn(spectrum, part, weights, probes, width, k);
  return probes;
}

export interface Growth {
  rank: number;
  /** The columns that stay, and those that are added to them, which are zero elsewhere. */
  kept: Float64Array;
  added: Float64Array | undefined;
}

/**
 * One column is always to spare. Spare columns hold a trace of the next Ritz vectors, too faint to count, which the minimiser
 * then takes on towards the lowest eigenvectors.
 */
export function growthOf({ spectrum, slope: noise, curvature, reached: { rank, factor } }: Findings): Growth {
  const meanSquare = (dot(factor, factor) * rank) / factor.length;
  const faint = Math.max(FAINTEST, (FAINT * noise) / curvature) ** 2;
  const { columns, width, parts } = spectrum;
  const descents = parts.map(({ inside, outside, part: { size }, needed }) =>
    Math.min(
      size - needed,
      outside.values.filter((value) => value < Math.min(-CLEARLY * noise, inside / CLEARLY)).length,
    ),
  );
  const spare = ({ outside, needed }: PartSpectrum): number =>
    outside.values[Math.min(rank - needed, 4) - 1] < 0 || needed === rank ? rank / 8 : 1;
  const next = widthFor(
    parts.reduce((most, own, p) => Math.max(most, Math.min(own.part.size, own.needed + descents[p] + spare(own))), 0),
  );
  const length = (columns.length / width) * next;
  const [kept, added] = [new Float64Array(length), descents.some(Boolean) ? new Float64Array(length) : undefined];
  for (const [p, { part, needed, outside }] of parts.entries()) {
    const { first, size } = part;
    const count = descents[p] > 0 ? needed : Math.min(rank, next);
    for (let i = first; i < first + size; i++)
      for (let k = 0; k < count; k++) kept[i * next + k] = columns[i * width + k];
    for (let k = descents[p]; k < Math.min(outside.vectors.length, Math.min(size, next) - needed); k++)
      addColumn(
        spectrum,
        part,
        scaled(Math.sqrt(faint * meanSquare * size), outside.vectors[k]),
        kept,
        next,
        needed + k,
      );
    for (let k = 0; added && k < descents[p]; k++)
      addColumn(
        spectrum,
        part,
        scaled(Math.sqrt((-outside.values[k] / curvature) * REACH * meanSquare * size), outside.vectors[k]),
        added,
        next,
        needed + k,
      );
  }
  return { rank: next, kept, added };
}

/** The evaluated start of a subproblem, whose factor has the columns that were kept. */
export function startWith(lagrangian: Lagrangian, added: Float64Array | undefined): Position {
  const { workspace } = lagrangian.operators;
  const at = lagrangian.position();
  lagrangian.evaluate(at);
  const bare = at.value;
  for (let cuts = 0; added && cuts <= MOST_CUTS && !(at.value < bare); cuts++) {
    workspace.write(at.factor, sum(lagrangian.subproblem.factor, 4 ** -cuts, added));
    lagrangian.evaluate(at);
  }
  return at;
}
