// What the factor's singular values and the slack's lowest eigenvalues say about the rank, block by block.
import { indices, tabulate } from "../../vectors.js";
import { eigenDecomposition } from "../../wasm/eigen.js";
import type { Pointer, Workspace } from "../../wasm/workspace.js";
import type { Part } from "./joint.js";
import type { Lagrangian, Position } from "./lagrangian.js";
import type { RitzPairs } from "./ritz.js";
import { orthonormalBasis, ritzPairs } from "./ritz.js";

export interface PartSpectrum {
  part: Part;
  /** The factor's first columns, which carry the block's multiplier. */
  needed: number;
  /** The slack's lowest eigenvalue on those columns. */
  inside: number;
  /** Its Ritz pairs on the other columns and the probes. */
  outside: RitzPairs;
  /** Its lowest on all of them. */
  least: number;
}

export interface Spectrum {
  /** The factor, turned to its principal axes in each block, and then the probes: `width` columns, row by row. */
  columns: Float64Array;
  width: number;
  parts: PartSpectrum[];
  /** The lowest eigenvalue of the slack that has been seen, or 0; and the lowest outside the factor. */
  least: number;
  leastOutside: number;
}

/** XᵀY on the rows of a block, for the first `count` of `width` columns. */
function crossProduct(
  workspace: Workspace,
  { first, size }: Part,
  width: number,
  count: number,
  x: Pointer,
  y: Pointer,
): Float64Array {
  const skip = 8 * first * width;
  return workspace.collect(count * count, (out) =>
    workspace.kernels.multiply(count, count, size, 1, x + skip, 1, width, y + skip, width, 1, 0, out, count),
  );
}

/** Writes the block's rows of V, turned so that its columns are orthogonal and descend. Only as many as it has rows are not zero. */
function turnToAxes(
  workspace: Workspace,
  part: Part,
  rank: number,
  factor: Pointer,
  width: number,
  out: Pointer,
): void {
  const { first, size } = part;
  const count = Math.min(size, rank);
  const { vectors } = eigenDecomposition(count, crossProduct(workspace, part, rank, count, factor, factor));
  const axes = tabulate(count * count, (k) => vectors[k + count - 1 - 2 * (k % count)]);
  workspace.scoped(() => {
    const turn = workspace.store(axes);
    workspace.kernels.multiply(
      size,
      count,
      count,
      1,
      factor + 8 * first * rank,
      rank,
      1,
      turn,
      count,
      1,
      0,
      out + 8 * first * width,
      width,
    );
  });
}

/** The columns and their products with the slack, in a workspace. The probes follow the factor's `rank` columns. */
interface Loaded {
  workspace: Workspace;
  rank: number;
  width: number;
  columns: Pointer;
  images: Pointer;
}

const NO_PAIRS: RitzPairs = { values: new Float64Array(0), vectors: [] };

/** A line's first probe is 1, which is its eigenvector. `probe` has the weights that pick that column. */
function lineSpectrum(
  { workspace: { doubles }, rank, width, columns, images }: Loaded,
  part: Part,
  negligible: number,
  probe: Float64Array,
): PartSpectrum {
  const least = doubles[images / 8 + part.first * width + rank];
  if (doubles[columns / 8 + part.first * width] ** 2 > negligible)
    return { part, needed: 1, inside: least, outside: NO_PAIRS, least };
  return { part, needed: 0, inside: 0, outside: { values: Float64Array.of(least), vectors: [probe] }, least };
}

function blockSpectrum(
  { workspace, rank, width, columns, images }: Loaded,
  part: Part,
  negligible: number,
): PartSpectrum {
  const [gram, products] = [columns, images].map((other) =>
    crossProduct(workspace, part, width, width, columns, other),
  );
  const own = Math.min(part.size, rank);
  let needed = 0;
  while (needed < own && gram[needed * (width + 1)] > negligible * part.size) needed++;
  const used = [...indices(own), ...indices(Math.min(part.size, width - rank)).map((k) => rank + k)];
  const basis = orthonormalBasis(gram, width, used);
  const pairs = (from: number, to?: number): RitzPairs =>
    ritzPairs(
      products,
      basis.slice(from, to).filter((weights) => weights !== undefined),
    );
  return {
    part,
    needed,
    inside: pairs(0, needed).values[0] ?? 0,
    outside: pairs(needed),
    least: pairs(0).values[0] ?? 0,
  };
}

/** A column of the factor is needed where its mean square is above `negligible`. */
export function spectrumAt(lagrangian: Lagrangian, at: Position, probes: Float64Array, negligible: number): Spectrum {
  const { operators, rank } = lagrangian;
  const { workspace, size, problem } = operators;
  const count = probes.length / size;
  const width = rank + count;
  return workspace.scoped(() => {
    const loaded = { workspace, rank, width, columns: operators.tall(width), images: operators.tall(width) };
    const { columns, images } = loaded;
    for (let i = 0; i < size; i++)
      for (let k = 0; k < count; k++) workspace.doubles[columns / 8 + i * width + rank + k] = probes[i * count + k];
    for (const part of problem.joint.parts) {
      if (part.size > 1) turnToAxes(workspace, part, rank, at.factor, width, columns);
      else {
        workspace.doubles[columns / 8 + part.first * width] = workspace.doubles[at.factor / 8 + part.first * rank];
        workspace.doubles[columns / 8 + part.first * width + rank] = 1;
      }
    }
    const unprojected = workspace.read(columns, size * width);
    operators.projectOnFaces(width, columns);
    lagrangian.slackTimes(at, width, columns, images);
    const probe = tabulate(width, (k) => +(k === rank));
    const parts = problem.joint.parts.map((part) =>
      part.size > 1 ? blockSpectrum(loaded, part, negligible) : lineSpectrum(loaded, part, negligible, probe),
    );
    return {
      columns: unprojected,
      width,
      parts,
      least: parts.reduce((least, own) => Math.min(least, own.least), 0),
      leastOutside: parts.reduce((least, { outside }) => Math.min(least, outside.values[0] ?? least), Infinity),
    };
  });
}
