// The reader's time and memory, which must grow in step with the file.
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seeded } from "../test/support/random.js";
import type { Settings } from "./settings.js";
import { printTable } from "./table.js";
import { bestOf, inFreshProcess } from "./timing.js";

const MEGABYTES = [5, 50];
const SIZE = 60;
const ENTRIES = (SIZE * (SIZE + 1)) / 2;
/** Four indices, and a value printed in full. */
const BYTES_PER_LINE = 32;

function writeProblem(path: string, variables: number): void {
  const random = seeded(variables);
  writeFileSync(path, `${variables}\n1\n${SIZE}\n${"1 ".repeat(variables)}\n`);
  for (let matrix = 1; matrix <= variables; matrix++) {
    const lines: string[] = [];
    for (let i = 1; i <= SIZE; i++)
      for (let j = i; j <= SIZE; j++) lines.push(`${matrix} 1 ${i} ${j} ${random.normal()}\n`);
    appendFileSync(path, lines.join(""));
  }
}

export function benchReading({ scratch }: Settings): void {
  const path = join(scratch, "reading.dat-s");
  const rows = MEGABYTES.map((wanted) => {
    const variables = Math.ceil((wanted * 1e6) / BYTES_PER_LINE / ENTRIES);
    writeProblem(path, variables);
    const { seconds, mebibytes, entries } = bestOf(() =>
      inFreshProcess<{ seconds: number; mebibytes: number; entries: number }>("read", path),
    );
    if (entries !== variables * ENTRIES) throw new Error(`${entries} entries were read of ${variables * ENTRIES}`);
    const megabytes = statSync(path).size / 1e6;
    return [megabytes, entries, seconds, megabytes / seconds, mebibytes, mebibytes / megabytes];
  });
  printTable(
    "Reading an SDPA file in a new process",
    ["file MB", "entries", "seconds", "MB per second", "added peak MiB", "MiB per MB"],
    rows,
  );
}
