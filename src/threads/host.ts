// Workers, as Node and the browsers make them. Node's modules are asked for at run time, so that no bundler sees them.
import type { Briefing } from "./board.js";
import { coreQuota } from "./quota.js";

export interface Helper {
  stop(): void;
}

/** Starts a worker from its source. `onEnd` is called if it fails or exits, once the event loop turns. */
export type Spawn = (source: string, briefing: Briefing, onEnd: () => void) => Helper;

export const isNode = (): boolean => globalThis.process?.getBuiltinModule !== undefined;

function readIfPresent(path: string): string {
  try {
    return process.getBuiltinModule("node:fs").readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

export function coreCount(): number {
  if (!isNode()) return globalThis.navigator?.hardwareConcurrency ?? 1;
  const cores = process.getBuiltinModule("node:os").availableParallelism();
  // Deno would ask for a permission to read the quota.
  return process.versions.deno ? cores : Math.min(cores, coreQuota(readIfPresent));
}

/** Why this thread cannot lead a pool, if it cannot. */
export function hostObstacle(): string | undefined {
  if (typeof SharedArrayBuffer === "undefined" || globalThis.crossOriginIsolated === false)
    return "the page is not cross-origin isolated";
  if (!isNode() && typeof Worker === "undefined") return "this host has no workers (Node has them from 20.16 on)";
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
    return undefined;
  } catch {
    return "a page's main thread may not wait for others: solve in a worker";
  }
}

export const spawn: Spawn = (source, briefing, onEnd) => {
  if (isNode()) {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    // The process's own flags and preloads are not for this script.
    const worker = new Worker(source, { eval: true, workerData: briefing, execArgv: [], env: {} });
    worker.on("error", onEnd).on("exit", onEnd).unref();
    return { stop: () => void worker.terminate() };
  }
  const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(address);
  worker.onerror = (event): void => {
    event.preventDefault();
    onEnd();
  };
  worker.postMessage(briefing);
  return {
    stop(): void {
      worker.terminate();
      URL.revokeObjectURL(address);
    },
  };
};
