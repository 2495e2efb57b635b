// Other symmetric eigensolvers.

import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { nativeEnvironment, PYTHONS, THREAD_COUNTS } from "../native.js";

/** Column k of the row-major `vectors` belongs to `values[k]`. */
export interface Decomposition {
  readonly values: ArrayLike<number>;
  readonly vectors: ArrayLike<number>;
}

/** Takes in a matrix and gives the function to time. That one's result is converted later, untimed. */
export type Solver = (size: number, data: Float64Array) => () => () => Decomposition;

interface Emlapack {
  HEAPF64: Float64Array;
  HEAP32: Int32Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _dsyevd_(...pointers: number[]): void;
}

const require = createRequire(import.meta.url);

function load<T>(name: string): T | undefined {
  try {
    require.resolve(name);
  } catch {
    return undefined;
  }
  return require(name);
}

export function mlMatrix(): Solver | undefined {
  const library = load<typeof import("ml-matrix")>("ml-matrix");
  if (!library) return undefined;
  return (size, data) => {
    const matrix = library.Matrix.from1DArray(size, size, data);
    return () => {
      const result = new library.EigenvalueDecomposition(matrix, { assumeSymmetric: true });
      return () => ({ values: result.realEigenvalues, vectors: result.eigenvectorMatrix.to1DArray() });
    };
  };
}

export function emlapack(): Solver | undefined {
  const library = load<Emlapack>("emlapack");
  if (!library) return undefined;
  return (size, data) => () => {
    const { values, vectors } = dsyevd(library, size, data);
    return () => ({ values, vectors: vectors.map((_, k) => vectors[(k % size) * size + Math.floor(k / size)]) });
  };
}

/** The vectors come back as rows. */
function dsyevd(library: Emlapack, size: number, data: Float64Array): { values: Float64Array; vectors: Float64Array } {
  const workLength = 1 + 6 * size + 2 * size * size;
  const integerLength = 3 + 5 * size;
  const scalars = ["V".charCodeAt(0), "L".charCodeAt(0), size, workLength, integerLength, 0];
  const blocks = [data.length, size, workLength, integerLength, scalars.length].map((count) =>
    library._malloc(8 * count),
  );
  const [a, values, work, integers, header] = blocks;
  const [job, triangle, order, workSize, integerSize, status] = scalars.map((_, k) => header + 4 * k);
  library.HEAP32.set(scalars, header / 4);
  library.HEAPF64.set(data, a / 8);
  library._dsyevd_(job, triangle, order, a, order, values, work, workSize, integers, integerSize, status);
  const read = (pointer: number, count: number): Float64Array =>
    library.HEAPF64.slice(pointer / 8, pointer / 8 + count);
  const result = { values: read(values, size), vectors: read(a, data.length) };
  for (const block of blocks) library._free(block);
  return result;
}

type TimedDecomposition = Decomposition & { time: number };

/** Through the first Python that has NumPy. It times itself, so starting Python does not count. */
function lapackOn(threads: number, size: number, data: Float64Array): TimedDecomposition | undefined {
  for (const python of PYTHONS) {
    const { status, stdout } = spawnSync(python, [fileURLToPath(new URL("lapack.py", import.meta.url)), String(size)], {
      input: new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
      env: nativeEnvironment(threads),
      maxBuffer: 8 * (1 + size + data.length),
    });
    if (status !== 0) continue;
    const output = new Float64Array(Uint8Array.from(stdout).buffer);
    return { time: output[0], values: output.subarray(1, 1 + size), vectors: output.subarray(1 + size) };
  }
  return undefined;
}

/** The faster of one thread and all cores. */
export function nativeLapack(size: number, data: Float64Array): TimedDecomposition | undefined {
  return THREAD_COUNTS.flatMap((threads) => lapackOn(threads, size, data) ?? []).sort((a, b) => a.time - b.time)[0];
}
