import { eigenSymmetric } from "../../src/linalg/index.js";
import { printTable } from "../table.js";
import { measure, requireAccurate, type Task } from "./measure.js";
import { type Decomposition, emlapack, mlMatrix, nativeLapack, type Solver } from "./peers.js";
import { randomSymmetric, randomVector, relativeError, times, transposedTimes } from "./probe.js";

const SIZES = [50, 200, 500];

const semidef: Solver = (size, data) => () => {
  const { values, vectors } = eigenSymmetric({ size, data });
  return () => ({ values, vectors: vectors.data });
};

/** How far Q Λ Qᵀ is from A, and Q Qᵀ from the identity. */
function errorOf(data: Float64Array, size: number, { values, vectors }: Decomposition): number {
  const x = randomVector(size);
  const coordinates = transposedTimes(vectors, x);
  const stretched = coordinates.map((entry, k) => entry * values[k]);
  return relativeError(times(vectors, stretched), times(data, x)) + relativeError(times(vectors, coordinates), x);
}

function taskOf(name: string, solver: Solver, size: number, data: Float64Array): Task {
  const solve = solver(size, data);
  let answer = solve();
  return {
    name,
    run: (): void => {
      answer = solve();
    },
    error: (): number => errorOf(data, size, answer()),
  };
}

export function benchEigen(): void {
  const solvers = Object.entries({ semidef, emlapack: emlapack(), "ml-matrix": mlMatrix() });
  const missing = new Set(solvers.flatMap(([name, solver]) => (solver ? [] : [`${name} is missing: npm install`])));
  const rows = SIZES.map((size) => {
    const data = randomSymmetric(size, 0);
    const native = nativeLapack(size, data);
    if (native) requireAccurate("LAPACK", errorOf(data, size, native));
    else missing.add("LAPACK is missing: apt-get install python3-numpy libopenblas0-pthread, or pip install numpy");
    const [own, ...peers] = solvers.map(([name, solver]) =>
      solver ? measure([taskOf(name, solver, size, data)])[0] : Number.NaN,
    );
    const lapack = native?.time ?? Number.NaN;
    return [size, own, lapack, ...peers, own / lapack];
  });
  const header = ["m", "semidef", "LAPACK", "emlapack", "ml-matrix", "semidef / LAPACK"];
  printTable("Eigenvalues and eigenvectors, in milliseconds", header, rows);
  for (const line of missing) console.log(`\n${line}`);
}
