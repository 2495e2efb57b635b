import { Workspace } from "../../src/wasm/workspace.js";
import { printTable } from "../table.js";
import { measure, type Task } from "./measure.js";
import { randomSymmetric, randomVector, relativeError, times, transposedTimes } from "./probe.js";

const SIZES = [20, 100, 500, 1000];
/** The longest panels that the product uses. */
const PANEL_LENGTH = 256;
/** One multiplication and one addition for each entry of a 4 × 4 tile, at each step along the panels. */
const TILE_FLOPS = 32 * PANEL_LENGTH;
/** Each timed run does about this many flops or more, so that the timer's own cost does not count. */
const FEWEST_FLOPS = 1e7;
/** Makes the random matrices positive definite. */
const SHIFT = 4;
/** Each gains about six digits. */
const REFINEMENTS = 2;

type Kernel = Task & { readonly flops: number };

function microKernel(workspace: Workspace): Kernel {
  const panel = randomVector(4 * PANEL_LENGTH);
  const left = workspace.store(panel);
  const right = workspace.store(panel);
  const tile = workspace.allocate(16);
  const repeats = Math.ceil(FEWEST_FLOPS / TILE_FLOPS);
  const entry = (i: number, j: number): number =>
    panel.reduce((sum, value, k) => (k % 4 === i ? sum + value * panel[k - i + j] : sum), 0);
  const expected = new Float64Array(16).map((_, k) => repeats * entry(k >> 2, k % 4));
  return {
    name: "micro-kernel",
    flops: repeats * TILE_FLOPS,
    reset: (): void => workspace.write(tile, new Float64Array(16)),
    run: (): void => workspace.kernels.repeatTile(repeats, PANEL_LENGTH, left, right, tile),
    error: (): number => relativeError(workspace.read(tile, 16), expected),
  };
}

/** Product, Cholesky and inverse. Small sizes run on several copies of the matrix. */
function kernelsAt(workspace: Workspace, size: number): Kernel[] {
  const { kernels } = workspace;
  const count = size * size;
  const matrix = randomSymmetric(size, SHIFT);
  const x = randomVector(size);
  const image = times(matrix, x);
  const stored = workspace.store(matrix);
  const factor = workspace.store(matrix);
  kernels.cholesky(size, factor, size);
  const targets = Array.from({ length: Math.ceil(FEWEST_FLOPS / (2 * size ** 3)) }, () => workspace.allocate(count));
  const kernel = (
    name: string,
    flopsPerCube: number,
    run: (target: number) => void,
    error: (answer: Float64Array) => number,
  ): Kernel => ({
    name: `${name}, m = ${size}`,
    flops: targets.length * flopsPerCube * size ** 3,
    reset: (): void => {
      for (const target of targets) workspace.write(target, matrix);
    },
    run: (): void => targets.forEach(run),
    error: (): number => error(workspace.read(targets[0], count)),
  });
  const factorError = (answer: Float64Array): number => {
    const lower = answer.map((entry, k) => (k % size <= k / size ? entry : 0));
    return relativeError(times(lower, transposedTimes(lower, x)), image);
  };
  return [
    kernel(
      "product",
      2,
      (target) => kernels.multiply(size, size, size, 1, stored, size, 1, stored, size, 1, 0, target, size),
      (answer) => relativeError(times(answer, x), times(matrix, image)),
    ),
    kernel("Cholesky", 1 / 3, (target) => kernels.cholesky(size, target, size), factorError),
    kernel(
      "inverse from the factor",
      2 / 3,
      (target) => kernels.invertFromCholesky(size, factor, target),
      (answer) => relativeError(times(answer, image), x),
    ),
  ];
}

/** Its error is that of a solution which is refined with it. */
function singleCholesky(workspace: Workspace, size: number): Kernel {
  const { kernels } = workspace;
  const matrix = randomSymmetric(size, SHIFT);
  const stored = workspace.store(matrix);
  const factor = workspace.allocate(kernels.singleLength(size));
  const rightSide = randomVector(size);
  const [x, residual, scratch] = [size, size, size + 4].map((length) => workspace.allocate(length));
  return {
    name: `Cholesky in single precision, m = ${size}`,
    flops: size ** 3 / 3,
    run(): void {
      for (let k = 0; k >= 0 && k < size; ) k = kernels.singleCholeskyBlock(size, stored, factor, k);
    },
    error(): number {
      workspace.view(x, size).fill(0);
      for (let step = 0; step < REFINEMENTS; step++) {
        workspace.write(residual, rightSide);
        kernels.subtractSymmetric(size, stored, x, residual);
        kernels.addSingleSolution(size, factor, residual, 1, x, scratch);
      }
      return relativeError(times(matrix, workspace.read(x, size)), rightSide);
    },
  };
}

export function benchDenseKernels(): void {
  const kernels = Workspace.borrow((workspace) => {
    const all = [
      microKernel(workspace),
      ...SIZES.flatMap((size) => kernelsAt(workspace, size)),
      singleCholesky(workspace, Math.max(...SIZES)),
    ];
    return measure(all).map((time, k) => ({ name: all[k].name, rate: all[k].flops / time / 1e6 }));
  });
  printTable(
    "Dense kernels",
    ["Kernel", "GFLOP/s", "% of the micro-kernel"],
    kernels.map(({ name, rate }) => [name, rate, Math.floor((100 * rate) / kernels[0].rate)]),
  );
}
