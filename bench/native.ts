// What a native peer needs to be at its best.
import { availableParallelism } from "node:os";

/** One thread, and all cores. A peer runs with each, and the faster counts. */
export const THREAD_COUNTS: number[] = [...new Set([1, availableParallelism()])];

/** Leaves OpenBLAS its own choice of kernel and cache size: a pinned one can halve its rate. */
export function nativeEnvironment(threads: number, inherited: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  const { OPENBLAS_CORETYPE: _, OPENBLAS_L2_SIZE: __, ...rest } = inherited;
  const count = String(threads);
  return { ...rest, OPENBLAS_NUM_THREADS: count, OMP_NUM_THREADS: count, MKL_NUM_THREADS: count, LC_ALL: "C" };
}

/** The last is where Debian's packages are, whatever else is on the path. */
export const PYTHONS: string[] = ["python3", "python", "/usr/bin/python3"];
