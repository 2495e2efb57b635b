// What only a new process can measure. Plain JavaScript, so that no loader adds to its time or memory.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const MEBIBYTE = 2 ** 20;

/** On Linux, maxRSS starts at the parent's size, so the kernel's own figure comes first. */
function peakMebibytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}

/** The figures of one solve, with the numbers and flags that `read` makes of its result. */
function measured(solve, read = () => ({})) {
  const start = performance.now();
  const result = solve();
  const seconds = (performance.now() - start) / 1000;
  const { status, objective, errors, message, newtonSteps: steps, multipliers } = result;
  const answer = Object.fromEntries(Object.entries(read(result)).filter(([, value]) => typeof value !== "object"));
  return {
    status,
    objective,
    error: errors.worst,
    message,
    steps,
    rank: multipliers[0].rank,
    seconds,
    mebibytes: peakMebibytes(),
    answer,
  };
}

const TASKS = {
  /** The peak memory of reading and solving an SDPA file. */
  async solve(path, timeLimit) {
    const [{ solve }, { parseSdpa }] = await Promise.all([import("semidef"), import("semidef/formats")]);
    solve(parseSdpa(readFileSync(path)), { timeLimit: Number(timeLimit) });
    return peakMebibytes();
  },

  /** Solves an SDPA file, as a factor. `root` is the folder of an earlier release to run instead, without that option. */
  async large(path, root) {
    const entries = root
      ? ["index", "formats"].map((name) => pathToFileURL(join(root, "dist/esm", `${name}.js`)).href)
      : ["semidef", "semidef/formats"];
    const [{ solve }, { parseSdpa }] = await Promise.all(entries.map((entry) => import(entry)));
    return measured(() => solve(parseSdpa(readFileSync(path)), root ? {} : { factored: true }));
  },

  /** Max-cut. The file has a line of counts, and then `i j weight` from 1. */
  async cut(path) {
    const [{ solve }, { maxCut }] = await Promise.all([import("semidef"), import("semidef/problems")]);
    const [[count], ...edges] = readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number));
    const { problem, read } = maxCut(
      count,
      edges.map(([i, j, weight]) => [i - 1, j - 1, weight]),
    );
    return measured(() => solve(problem, { factored: true }), read);
  },

  /** Matrix completion by the nuclear norm. */
  async complete(path) {
    const { matrix, minimize, norm } = await import("semidef/model");
    const { whole, seen } = JSON.parse(readFileSync(path, "utf8"));
    const z = matrix(whole.length, whole[0].length);
    let solution;
    const work = () => {
      solution = minimize(
        norm(z, "nuclear"),
        seen.map(([i, j]) => z.at(i, j).eq(whole[i][j])),
      ).solve({ factored: true });
      return solution.result;
    };
    const worstOf = (row, i) => Math.max(...row.map((entry, j) => Math.abs(entry - whole[i][j])));
    return measured(work, () => ({ miss: Math.max(...solution.value(z).map(worstOf)) }));
  },

  async synchronize(path) {
    const [{ solve }, { rotationSynchronization }] = await Promise.all([import("semidef"), import("semidef/problems")]);
    const { problem, read } = rotationSynchronization(...JSON.parse(readFileSync(path, "utf8")));
    return measured(() => solve(problem, { factored: true }), read);
  },

  /** What reading a problem from JSON and solving it add to the peak memory. */
  async growth(path) {
    const { solve } = await import("semidef");
    const before = peakMebibytes();
    solve(JSON.parse(readFileSync(path, "utf8")));
    return peakMebibytes() - before;
  },

  shapes: async () => Object.keys((await import("./shapes.mjs")).SHAPES),

  /** Builds and solves a model of that shape, after a small one that warms the compiler. */
  async shape(name, size) {
    const { SHAPES } = await import("./shapes.mjs");
    SHAPES[name](500).model.solve();
    const [before, start] = [peakMebibytes(), performance.now()];
    const { model, optimum } = SHAPES[name](Number(size));
    let [last, gap] = [performance.now(), 0];
    const look = () => {
      gap = Math.max(gap, performance.now() - last);
      last = performance.now();
      return false;
    };
    const { status, objective } = model.solve({ signal: Object.defineProperty({}, "aborted", { get: look }) });
    look();
    if (status !== "optimal" || !(Math.abs(objective - optimum) <= 1e-5 * (1 + Math.abs(optimum))))
      throw new Error(`${name}: ${status} at ${objective}, where the optimum is ${optimum}`);
    return { seconds: (last - start) / 1000, mebibytes: peakMebibytes() - before, gap: gap / 1000 };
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

  /** The milliseconds of the import and of the first solve. */
  async first(json) {
    const problem = JSON.parse(json);
    const start = performance.now();
    const { solve } = await import("semidef");
    const imported = performance.now();
    const { status, objective } = solve(problem);
    return { importing: imported - start, solving: performance.now() - imported, status, objective };
  },

  /** The memory after each round of solves. */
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
