import { eigenSymmetric } from "../linalg/index.js";
import { maximize, symmetric } from "../model/index.js";
import { dot, type Rows, toRows } from "./dense.js";
import { type Formulation, formulation } from "./formulation.js";
import { type Link, readGraph, type WeightedEdge } from "./graph.js";
import { sparse } from "./sparse.js";

export interface Cut {
  /** No cut is heavier. */
  bound: number;
  /** The weight of the cut that was found. */
  weight: number;
  /** The side of each vertex. */
  sides: (0 | 1)[];
}

/** Each hyperplane costs about as much as one row of the eigendecomposition that precedes it, so many are cheap. */
const HYPERPLANES = 200;
/** A gain below this share of a vertex's edge weights is rounding, and must not move the vertex back and forth. */
const LEAST_GAIN = 1e-12;

/**
 * The relaxation of Goemans and Williamson:
 *
 *     maximise Σ w_ij (1 − X_ij) / 2 over the edges   subject to   diag X = 1,   X ⪰ 0.
 *
 * X is the Gram matrix of a unit vector per vertex. The reader splits those by random hyperplanes, improves each cut
 * by moving single vertices, and keeps the best. The same result always gives the same cut.
 */
export function maxCut(vertexCount: number, edges: readonly WeightedEdge[]): Formulation<Cut> {
  const links = [...readGraph(vertexCount, edges, true).values()];
  const quarters = sparse(
    vertexCount,
    links.map(({ i, j, weight }) => [i, j, -weight / 4]),
  );
  const half = links.reduce((sum, { weight }) => sum + weight / 2, 0);
  const gram = symmetric(vertexCount);
  const model = maximize(gram.inner(quarters).plus(half), [gram.succeq(0), gram.diag().eq(1)], { dualize: true });
  return formulation(model.problem, (result) => {
    const solution = model.read(result);
    return { bound: solution.dualObjective, ...round(solution.value(gram), links) };
  });
}

function round(gram: Rows, links: Link[]): Omit<Cut, "bound"> {
  const { values, vectors } = eigenSymmetric(gram);
  const rows = toRows(vectors);
  const neighbours = rows.map((): [vertex: number, weight: number][] => []);
  for (const { i, j, weight } of links) {
    neighbours[i].push([j, weight]);
    neighbours[j].push([i, weight]);
  }
  const normal = normalNumbers();
  let best: Omit<Cut, "bound"> = { weight: -Infinity, sides: [] };
  for (let trial = 0; trial < HYPERPLANES; trial++) {
    const direction = values.map((value) => Math.sqrt(Math.max(value, 0)) * normal());
    const sides = rows.map((row) => (dot(row, direction) < 0 ? 1 : 0));
    improve(sides, neighbours);
    const weight = links.reduce((sum, link) => sum + (sides[link.i] === sides[link.j] ? 0 : link.weight), 0);
    if (weight > best.weight) best = { weight, sides };
  }
  return best;
}

function improve(sides: (0 | 1)[], neighbours: [number, number][][]): void {
  for (let hasMoved = true; hasMoved; ) {
    hasMoved = false;
    for (const [vertex, list] of neighbours.entries()) {
      let gain = 0;
      for (const [other, weight] of list) {
        gain += (sides[other] === sides[vertex] ? weight : -weight) - LEAST_GAIN * Math.abs(weight);
      }
      if (gain <= 0) continue;
      sides[vertex] = sides[vertex] === 0 ? 1 : 0;
      hasMoved = true;
    }
  }
}

/** Marsaglia's xorshift generator from a fixed seed, through the Box-Muller transform. */
function normalNumbers(): () => number {
  let state = 0x2545f491;
  const uniform = (): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
