// Large relaxations whose multiplier has low rank, and the cost of trying the method where it has not.
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Problem } from "semidef";
import { finish } from "../src/driver/finish.js";
import { run } from "../src/driver/run.js";
import { stageOf } from "../src/driver/trace.js";
import type { Result, ResultMatrix } from "../src/input/result.js";
import { chooseStages } from "../src/methods/choice.js";
import {
  fullRank,
  noisyRotations,
  partlySeen,
  planted,
  randomEdges,
  withoutMultiplier,
  withoutPoint,
} from "../test/low-rank/problems.js";
import { seeded } from "../test/support/random.js";
import { DSDP, installedPeers, timePeer } from "./peers.js";
import { inFreshProcess } from "./processes.js";
import type { Settings } from "./settings.js";
import { type Cell, printTable } from "./table.js";
import { bestInTurns, REPEAT_POLICY } from "./timing.js";

interface Run {
  status: string;
  objective: number;
  error: number;
  message: string;
  steps: number;
  rank: number;
  seconds: number;
  mebibytes: number;
  answer: Record<string, number | boolean>;
}

const FIGURES = ["status", "error", "proof", "rank", "steps", "seconds", "peak MiB"];

function figuresOf({ status, error, message, rank, steps, seconds, mebibytes }: Run): Cell[] {
  return [
    status,
    error,
    message.includes("Lanczos") ? "Lanczos" : "factor",
    rank,
    steps,
    seconds,
    Math.round(mebibytes),
  ];
}

function scratchFile({ scratch }: Settings, content: string): string {
  const path = join(scratch, "low-rank");
  writeFileSync(path, content);
  return path;
}

const sdpaFile = ({ folder }: Settings, name: string): string | undefined => {
  const path = folder && join(folder, `${name}.dat-s`);
  return path && existsSync(path) ? path : undefined;
};

function benchFiles(settings: Settings): void {
  const rows = ["maxG55", "maxG60"].flatMap((name): Cell[][] => {
    const path = sdpaFile(settings, name);
    if (!path) return [];
    const ours = inFreshProcess<Run>("large", path);
    const before = settings.baseline ? inFreshProcess<Run>("large", path, settings.baseline).seconds : Number.NaN;
    return [[name, ...figuresOf(ours), before, before / ours.seconds]];
  });
  if (rows.length === 0) console.log("\nmaxG55 and maxG60 need --folder with SDPLIB.");
  else printTable("Reading and solving", ["problem", ...FIGURES, "baseline s", "baseline / this"], rows);
}

function dsdpOnMaxG32(settings: Settings): number {
  const path = sdpaFile(settings, "maxG32");
  const [dsdp] = installedPeers([DSDP], settings);
  return path && dsdp
    ? timePeer(dsdp, { name: "maxG32", family: "maxG", path, status: "optimal" }, settings)
    : Number.NaN;
}

function benchGraphs(settings: Settings): void {
  const { graphs } = settings;
  if (!graphs) return void console.log("\nThe Gset graphs need --graphs.");
  const dsdpSeconds = dsdpOnMaxG32(settings);
  const rows = readdirSync(graphs).map((name): Cell[] => {
    const ours = inFreshProcess<Run>("cut", join(graphs, name));
    return [
      name,
      ...figuresOf(ours),
      Number(ours.answer.bound).toFixed(5),
      String(ours.answer.weight),
      ours.seconds / dsdpSeconds,
    ];
  });
  printTable(
    `maxCut, where DSDP takes ${dsdpSeconds} s on maxG32`,
    ["graph", ...FIGURES, "bound", "cut", "/ that"],
    rows,
  );
}

function benchGrowth(settings: Settings): void {
  const sizes = [10_000, 100_000];
  const runs = sizes.map((size) => {
    const lines = randomEdges(seeded(size), size, 6).map(([i, j]) => `${i + 1} ${j + 1} 1`);
    return inFreshProcess<Run>("cut", scratchFile(settings, [`${size} ${lines.length}`, ...lines].join("\n")));
  });
  printTable(
    "maxCut on a random graph of degree 6",
    ["vertices", ...FIGURES, "growth of time", "growth of memory"],
    runs.map((own, k) => [
      sizes[k],
      ...figuresOf(own),
      own.seconds / runs[0].seconds,
      own.mebibytes / runs[0].mebibytes,
    ]),
  );
}

function benchRecovery(settings: Settings): void {
  const completed = inFreshProcess<Run>(
    "complete",
    scratchFile(settings, JSON.stringify(partlySeen(1000, 1000, 3, 0.05))),
  );
  const { measurements } = noisyRotations(5000, 2, 0.1);
  const rotated = inFreshProcess<Run>("synchronize", scratchFile(settings, JSON.stringify([5000, measurements])));
  const { isCertified, cost, bound } = rotated.answer;
  printTable(
    "Recovery",
    ["problem", ...FIGURES, "answer"],
    [
      [
        "rank 3, from 5% of 1,000 × 1,000",
        ...figuresOf(completed),
        `the worst entry errs by ${Number(completed.answer.miss).toExponential(1)}`,
      ],
      [
        `5,000 rotations, ${measurements.length} measurements`,
        ...figuresOf(rotated),
        `${isCertified ? "certified" : "NOT certified"}: cost ${Number(cost).toFixed(4)}, bound ${Number(bound).toFixed(4)}`,
      ],
    ],
  );
}

const UNSUITED: Record<string, () => Problem> = {
  "full rank, 100 rows": () => fullRank(seeded(1), 100),
  "full rank, 250 rows": () => fullRank(seeded(1), 250),
  "the conditions of a full rank, 200 rows": () => planted(seeded(1), 200, 200, 3000),
  "the conditions of a full rank, 600 rows": () => planted(seeded(1), 600, 600, 1500),
  "no multiplier, 300 rows": () => withoutMultiplier(seeded(1), 300),
  "no multiplier, 700 rows": () => withoutMultiplier(seeded(1), 700),
  "no feasible x, 300 rows": () => withoutPoint(seeded(1), 300),
  "no feasible x, 700 rows": () => withoutPoint(seeded(1), 700),
};

const withoutLowRank: typeof chooseStages = (...given) =>
  chooseStages(...given).filter(({ description }) => !description?.includes("low-rank"));

function benchHandOver(): void {
  const rows = Object.entries(UNSUITED).map(([name, make]): Cell[] => {
    const problem = make();
    const [auto, without] = bestInTurns(
      [undefined, withoutLowRank].map(
        (choose) => (): Result<ResultMatrix> => finish(run(problem, {}, { choose })).result,
      ),
    );
    return [
      name,
      auto.status,
      stageOf(auto),
      auto.seconds,
      without.status,
      without.seconds,
      auto.seconds / without.seconds,
    ];
  });
  printTable(
    "Problems that do not suit it",
    ["problem", "status", "method", "auto s", "status without it", "without it s", "ratio"],
    rows,
  );
  console.log(`\n${REPEAT_POLICY}`);
}

export function benchLowRank(settings: Settings): void {
  const parts = {
    files: benchFiles,
    graphs: benchGraphs,
    growth: benchGrowth,
    recovery: benchRecovery,
    "hand-over": benchHandOver,
  };
  console.log(
    "\nEach large problem is solved once, as a factor, in a new process. Peak memory includes Node and the reading of the answer.",
  );
  for (const [name, part] of Object.entries(parts)) if (settings.only?.test(name) ?? true) part(settings);
}
