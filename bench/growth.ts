// How time and memory grow with the size of a model, and how long a solve goes without looking at its signal.
import { inFreshProcess } from "./processes.js";
import type { Settings } from "./settings.js";
import { type Cell, printTable } from "./table.js";

const SIZES = [3000, 30_000];
const RUNS = 3;

interface Run {
  seconds: number;
  mebibytes: number;
  /** The longest time between two looks at the signal. */
  gap: number;
}

function rowOf(name: string): Cell[] {
  const [small, large] = SIZES.map((size): Run => {
    const runs = Array.from({ length: RUNS }, () => inFreshProcess<Run>("shape", name, String(size)));
    const least = (key: keyof Run): number => Math.min(...runs.map((run) => run[key]));
    return { seconds: least("seconds"), mebibytes: least("mebibytes"), gap: least("gap") };
  });
  const growth = (key: keyof Run): Cell[] => [large[key], large[key] / small[key]];
  return [name, ...growth("seconds"), ...growth("mebibytes"), large.gap];
}

export function benchGrowth({ only }: Settings): void {
  const names = inFreshProcess<string[]>("shapes").filter((name) => only?.test(name) ?? true);
  printTable(
    `From n = ${SIZES[0]} to ${SIZES[1]}`,
    ["model", "seconds", "growth", "MiB", "growth", "signal, s"],
    names.map(rowOf),
  );
  console.log(
    `\nBuilding and solving in a new process, after a small model of the same shape; the best of ${RUNS} runs. Memory is the rise of the peak.\nThe last column is the longest stretch of the large solve without a look at its signal.`,
  );
}
