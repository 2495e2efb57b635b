// How time and memory grow with the length of a chain of small coupled constraints.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { solve } from "semidef";
import { didosChain } from "../test/sparse/cones.js";
import { chain, optimalityError } from "../test/sparse/problems.js";
import type { Settings } from "./settings.js";
import { type Cell, printTable } from "./table.js";
import { bestOf, inFreshProcess, REPEAT_POLICY, timed } from "./timing.js";

const LENGTHS = [1000, 10_000];
const SOLVED = 1e-6;

function rowsFor(hasLinks: boolean, { scratch }: Settings): Cell[][] {
  const runs = LENGTHS.map((length) => {
    const problem = chain(length, hasLinks);
    const { seconds, value: result } = bestOf(() => timed(() => solve(problem)));
    const error = optimalityError(problem, result);
    if (!(error <= SOLVED)) throw new Error(`the chain of ${length} was not solved: its error is ${error}`);
    const path = join(scratch, "chain.json");
    writeFileSync(path, JSON.stringify(problem));
    return { length, steps: result.newtonSteps, error, seconds, mebibytes: inFreshProcess<number>("growth", path) };
  });
  return runs.map(({ length, steps, error, seconds, mebibytes }) => [
    length,
    hasLinks ? length : 0,
    steps,
    error,
    seconds,
    seconds / runs[0].seconds,
    mebibytes,
    mebibytes / runs[0].mebibytes,
  ]);
}

function coneRows({ scratch }: Settings): Cell[][] {
  const runs = [2000, 20_000].map((count) => {
    const { problem, arc } = didosChain(count);
    const { seconds, value: result } = bestOf(() => timed(() => solve(problem)));
    const error = Math.abs(result.objective / arc - 1);
    if (result.status !== "optimal" || !(error <= SOLVED))
      throw new Error(`the chain of ${count} cones was not solved`);
    const path = join(scratch, "chain.json");
    writeFileSync(path, JSON.stringify(problem));
    return { count, steps: result.newtonSteps, error, seconds, mebibytes: inFreshProcess<number>("growth", path) };
  });
  const [first] = runs;
  return runs.map(({ count, steps, error, seconds, mebibytes }) => [
    count,
    steps,
    error,
    seconds,
    seconds / first.seconds,
    mebibytes,
    mebibytes / first.mebibytes,
  ]);
}

export function benchScaling(settings: Settings): void {
  printTable(
    "A chain of coupled 5×5 constraints",
    ["blocks", "equalities", "steps", "error", "seconds", "growth", "MiB", "growth"],
    [false, true].flatMap((hasLinks) => rowsFor(hasLinks, settings)),
  );
  printTable(
    "A chain of second-order cones with one long row",
    ["cones", "steps", "error", "seconds", "growth", "MiB", "growth"],
    coneRows(settings),
  );
  console.log(`\n${REPEAT_POLICY} Memory is what reading and solving add to the peak resident size of a new process.`);
}
