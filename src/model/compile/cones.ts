// The cones of a program.

import { tabulate } from "../../vectors.js";
import type { Affine } from "../linear/affine.js";
import { entryCount, freeMatrix, fromNumber, real, scale } from "../linear/affine.js";
import type { Term } from "../linear/terms.js";
import { moved, runs, Terms } from "../linear/terms.js";
import type { Cone, ConeShape, Program, Reader } from "./program.js";

/** `heads` are the scalar t, or a and b, and `tail` is a real row. The reader gives the multiplier of the first head. */
export function addSecondOrder(program: Program, heads: Affine[], tail: Affine): Reader {
  const entries = heads.map((head) => head.re.all());
  for (const terms of runs(tail.re.all(), (term) => term.at)) entries.push(terms);
  return readerOfCones(program.cones.push({ kind: heads.length === 2 ? "rotated" : "second-order", entries }) - 1, 1);
}

/** A cone for each entry of the real `parts`, of which a scalar stands in all. The reader gives the first part's multiplier. */
export function addCones(program: Program, shape: Omit<Cone, "entries">, ...parts: Affine[]): Reader {
  const first = program.cones.length;
  const count = Math.max(...parts.map(entryCount));
  for (let at = 0; at < count; at++) {
    const entries = parts.map((part) => (entryCount(part) === 1 ? part.re.all() : part.re.entry(at)));
    program.cones.push({ ...shape, entries });
  }
  return readerOfCones(first, count);
}

/** z ≥ exp x, entry by entry. The reader gives the multiplier of z. */
export function addExponentials(program: Program, x: Affine, z: Affine): Reader {
  const first = program.cones.length;
  addCones(program, { kind: "exponential" }, x, fromNumber(1), z);
  return readerOfCones(first, program.cones.length - first, 2);
}

function readerOfCones(first: number, count: number, entry = 0): Reader {
  return (multipliers) => ({
    re: tabulate(count, (c) => multipliers.cone(first + c)[entry]),
    im: new Float64Array(count),
  });
}

/** |z| ≤ x^α y^(1−α), entry by entry. For α = ½ that is a symmetric cone, which is solved in fewer steps. */
export function addPowerCones(
  program: Program,
  exponent: number,
  x: Affine,
  y: Affine,
  z: Affine,
  positive?: number,
): Reader {
  if (exponent === 0.5) return addCones(program, { kind: "rotated", positive }, x, scale(y, 0.5), z);
  return addCones(program, { kind: "power", exponent, positive }, x, y, z);
}

/** A scalar in a geometric mean, with its weight there. */
interface WeightedScalar {
  readonly terms: readonly Term[];
  readonly weight: number;
}

export const scalarOf = (terms: readonly Term[]): Affine => real(1, 1, Terms.of(terms.map((term) => moved(term, 0))));

/** |below| ≤ the geometric mean of the factors by their positive weights, as a tree of cones. */
export function addMean(program: Program, factors: WeightedScalar[], below: readonly Term[]): void {
  if (factors.length === 1) {
    program.cones.push({ kind: "second-order", entries: [factors[0].terms, below] });
    return;
  }
  const middle = factors.length >> 1;
  const [left, right] = [factors.slice(0, middle), factors.slice(middle)].map((half): WeightedScalar => {
    if (half.length === 1) return half[0];
    const terms = freeMatrix(1, 1).re.all();
    addMean(program, half, terms);
    return { terms, weight: half.reduce((whole, { weight }) => whole + weight, 0) };
  });
  addPowerCones(
    program,
    left.weight / (left.weight + right.weight),
    scalarOf(left.terms),
    scalarOf(right.terms),
    scalarOf(below),
  );
}

/**
 * y lies in the dual of a cone where the entries factor × y[source] lie in the cone. The map from entry to source is
 * its own inverse.
 */
export function dualEntry({ kind, exponent = 0 }: ConeShape, entry: number): { source: number; factor: number } {
  if (kind === "exponential") return { source: [1, 0, 2][entry], factor: entry < 2 ? -1 : Math.E };
  return { source: entry, factor: kind === "power" ? 1 / [exponent, 1 - exponent, 1][entry] : 1 };
}

/** The cone that puts those entries in the dual of theirs. */
export function dualCone(cone: Cone): Cone {
  const entries = cone.entries.map((_, entry) => {
    const { source, factor } = dualEntry(cone, entry);
    return factor === 1 ? cone.entries[source] : cone.entries[source].map((term) => moved(term, term.at, factor));
  });
  return { ...cone, entries };
}
