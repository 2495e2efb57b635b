import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { benchCold } from "./cold.js";
import { benchConic } from "./conic.js";
import { benchDense } from "./dense.js";
import { benchGrowth } from "./growth.js";
import { benchKernels } from "./kernels.js";
import { benchLatency } from "./latency.js";
import { benchLowRank } from "./low-rank.js";
import { benchMatrixFree } from "./matrix-free.js";
import { benchMemory } from "./memory.js";
import { benchModel } from "./model.js";
import { benchNonlinear } from "./nonlinear.js";
import { benchParameters } from "./parameters.js";
import { benchReading } from "./reading.js";
import { benchRuns } from "./runs.js";
import { benchScaling } from "./scaling.js";
import type { Settings } from "./settings.js";
import { benchSizes } from "./sizes.js";
import { benchSolves } from "./solves.js";
import { benchStages } from "./stages.js";
import { benchVariants } from "./variants.js";
import { benchWarm } from "./warm.js";

const SUITES: Record<string, (settings: Settings) => unknown> = {
  kernels: benchKernels,
  solves: benchSolves,
  cold: benchCold,
  conic: benchConic,
  runs: benchRuns,
  stages: benchStages,
  variants: benchVariants,
  latency: benchLatency,
  reading: benchReading,
  memory: benchMemory,
  scaling: benchScaling,
  model: benchModel,
  growth: benchGrowth,
  dense: benchDense,
  parameters: benchParameters,
  nonlinear: benchNonlinear,
  sizes: benchSizes,
  warm: benchWarm,
  "matrix-free": benchMatrixFree,
  "low-rank": benchLowRank,
  // Importing it turns threads on, so it comes last.
  threads: async (settings) => (await import("./threads.js")).benchThreads(settings),
};

/** These end within two minutes. */
const QUICK = ["solves", "latency"];

const USAGE = `Usage: npm run bench -- [SUITE...] [options]

Suites (default: ${QUICK.join(" and ")}): all, ${Object.keys(SUITES).join(", ")}

  --folder DIR    SDPA or CBF files to solve (default: generated problems)
  --set NAME      a set of DIR's index.json (default: core); conic, runs, stages and threads take several, with commas
  --only REGEX    only the problems, or the parts of low-rank, whose names match
  --graphs DIR    Gset graphs, for low-rank
  --baseline DIR  a built copy of an earlier release, for low-rank and runs to compare with
  --method M      the method for the threads suite (default: auto)
  --no-peers      do not run CSDP, SDPA, DSDP, ECOS, Clarabel and CVXOPT
  --browser       add a column for Chromium to the solves suite
  --profile FILE  write the performance profile of the solves suite as SVG
  --time-limit S  seconds for one run of any solver (default 1800)`;

const FLAGS = {
  folder: { type: "string" },
  set: { type: "string", default: "core" },
  only: { type: "string" },
  method: { type: "string" },
  graphs: { type: "string" },
  baseline: { type: "string" },
  "no-peers": { type: "boolean" },
  browser: { type: "boolean", default: false },
  profile: { type: "string" },
  "time-limit": { type: "string", default: "1800" },
  help: { type: "boolean", short: "h" },
} as const;

/** npm runs scripts in the project's root, but a path means what it did where it was typed. */
const fromUser = (path: string | undefined): string | undefined => path && resolve(process.env.INIT_CWD ?? "", path);

async function main(scratch: string): Promise<void> {
  const { values, positionals } = parseArgs({ options: FLAGS, allowPositionals: true });
  if (values.help) return console.log(USAGE);
  const unknown = positionals.find((name) => name !== "all" && !Object.hasOwn(SUITES, name));
  if (unknown) throw new Error(`there is no suite "${unknown}"\n\n${USAGE}`);
  const settings: Settings = {
    folder: fromUser(values.folder),
    graphs: fromUser(values.graphs),
    baseline: fromUser(values.baseline),
    set: values.set,
    method: values.method as Settings["method"],
    only: values.only === undefined ? undefined : new RegExp(values.only),
    peers: !values["no-peers"],
    browser: values.browser,
    profile: fromUser(values.profile),
    timeLimit: Number(values["time-limit"]),
    scratch,
  };
  if (!(settings.timeLimit > 0)) throw new Error("--time-limit must be a positive number");
  console.log(`Node ${process.version} on ${cpus()[0]?.model.trim()}, ${cpus().length} cores`);
  const named = positionals.includes("all") ? Object.keys(SUITES) : positionals;
  for (const name of named.length > 0 ? named : QUICK) await SUITES[name](settings);
}

const scratch = mkdtempSync(join(tmpdir(), "semidef-bench-"));
try {
  await main(scratch);
} catch (error) {
  console.error(`bench: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
