// Between nested arrays and the workspace. A matrix of a cone is a list of blocks: 1 × 1 for each diagonal entry.

import type { BlockDiagonal } from "../../src/wasm/block-diagonal.js";
import type { ConeElement } from "../../src/wasm/elements.js";
import { DenseFactor } from "../../src/wasm/factor.js";
import type { Workspace } from "../../src/wasm/workspace.js";
import * as m from "./matrices.js";

export const blockSizes = (cone: BlockDiagonal) => [...m.range(cone.diagonal).map(() => 1), ...cone.sizes];

export function put(cone: BlockDiagonal, blocks: m.Rows[]) {
  const matrix = cone.element();
  cone.entries(matrix).set(blocks.flat(2));
  return matrix;
}

export function take(cone: BlockDiagonal, matrix: ConeElement) {
  const blocks = cone.sizes.map((size, b) => m.toRows({ size, data: cone.readBlock(matrix, b) }));
  return [...Array.from(cone.entries(matrix).slice(0, cone.diagonal), (entry) => [[entry]]), ...blocks];
}

/** A Newton matrix that can be looked at. */
export class OpenFactor extends DenseFactor {
  entry(i: number, j: number) {
    return this.workspace.view(this.matrix, this.size ** 2)[Math.max(i, j) * this.size + Math.min(i, j)];
  }

  rows() {
    return m.build(this.size, this.size, (i, j) => this.entry(i, j));
  }
}

/** Leaves NaN in the scratch, which shows a kernel that reads what it has not written. */
export function poisonScratch(workspace: Workspace, count = 1 << 16) {
  workspace.view(workspace.scratch(count), count).fill(Number.NaN);
}

/** The largest difference over the largest expected entry, for nested arrays of one shape. */
export function relativeError(actual: unknown[], expected: unknown[]) {
  const [a, b] = [actual, expected].map((nested) => [nested.flat(3) as number[]]);
  return a[0].length === b[0].length ? m.distance(a, b) / (m.largest(b) || 1) : Infinity;
}

/** The derivative at 0 of a function into lists of numbers, by central differences of the fourth order. */
export function slopeOf(f: (t: number) => ArrayLike<number>, step = 1e-3) {
  const [a, b, c, d] = [-2, -1, 1, 2].map((k) => Array.from(f(k * step)));
  return a.map((_, i) => (a[i] - 8 * b[i] + 8 * c[i] - d[i]) / (12 * step));
}
