// What only a new process can measure. Plain JavaScript, so that no loader adds to its time or memory.
import { existsSync, readFileSync } from "node:fs";

const MEBIBYTE = 2 ** 20;

/** On Linux, maxRSS starts at the parent's size, so the kernel's own figure comes first. */
function peakMebibytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}

const TASKS = {
  async solve(path, timeLimit) {
    const [{ solve }, { parseSdpa }] = await Promise.all([import("semidef"), import("semidef/formats")]);
    solve(parseSdpa(readFileSync(path)), { timeLimit: Number(timeLimit) });
    return peakMebibytes();
  },

  async growth(path) {
    const { solve } = await import("semidef");
    const before = peakMebibytes();
    solve(JSON.parse(readFileSync(path, "utf8")));
    return peakMebibytes() - before;
  },

  async read(path, format) {
    const { parseCbf, parseSdpa } = await import("semidef/formats");
    const before = peakMebibytes();
    const start = performance.now();
    const { constraints } =
      format === "CBF" ? parseCbf(readFileSync(path)).model.problem : parseSdpa(readFileSync(path));
    const seconds = (performance.now() - start) / 1000;
    const mebibytes = peakMebibytes() - before;
    const matrices = constraints.flatMap(({ kind, rows, coefficients = {} }) =>
      kind === "linear" ? [rows] : Object.values(coefficients),
    );
    return { seconds, mebibytes, entries: matrices.reduce((sum, { values }) => sum + values.length, 0) };
  },

  async first(json) {
    const problem = JSON.parse(json);
    const start = performance.now();
    const { solve } = await import("semidef");
    const imported = performance.now();
    const { status, objective } = solve(problem);
    return { importing: imported - start, solving: performance.now() - imported, status, objective };
  },

  async repeat(json, rounds, solvesPerRound) {
    const { solve } = await import("semidef");
    const problem = JSON.parse(json);
    return Array.from({ length: Number(rounds) }, () => {
      for (let k = 0; k < Number(solvesPerRound); k++)
        if (solve(problem).status !== "optimal") throw new Error("a repeated solve failed");
      globalThis.gc();
      const { rss, heapUsed, external } = process.memoryUsage();
      return [rss, heapUsed, external].map((bytes) => bytes / MEBIBYTE);
    });
  },
};

const [task, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await TASKS[task](...args)));
