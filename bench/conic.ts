// CBF files against ECOS. Neither side counts reading.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { parseCbf } from "semidef/formats";
import { AGREEING, agrees, contentOf, type Member, membersOf } from "./collection.js";
import { nativeEnvironment } from "./native.js";
import type { Settings } from "./settings.js";
import { printTable } from "./table.js";
import { bestOf, timed } from "./timing.js";

/** Undefined where ECOS is missing, or lacks one of the file's cones. */
function runEcos(member: Member, { peers }: Settings): { seconds: number; objective: number } | undefined {
  const data = process.env.SEMIDEF_DATA;
  if (!peers || !data) return undefined;
  const command = [join(data, "tools", "ecos.R"), member.path];
  const { status, stdout } = spawnSync("Rscript", command, { encoding: "utf8", env: nativeEnvironment(1) });
  return status === 0 ? JSON.parse(stdout) : undefined;
}

export function benchConic(settings: Settings): void {
  const members = membersOf(settings).filter(({ isCbf }) => isCbf);
  if (members.length === 0) {
    console.log("\nThe conic suite is skipped: --folder and --set name no CBF file.");
    return;
  }
  const runs = members.map((member) => {
    const { model } = parseCbf(contentOf(member));
    const { seconds, value } = bestOf(() => timed(() => model.solve({ timeLimit: settings.timeLimit })));
    const isSolved = value.status === member.status && agrees(member, value.objective);
    const ecos = runEcos(member, settings);
    const peer = ecos ? `${ecos.seconds.toFixed(4)}${agrees(member, ecos.objective) ? " " : "†"}` : "-";
    const ratio = seconds / (ecos?.seconds ?? Number.NaN);
    const own = `${seconds.toFixed(4)}${isSolved ? " " : "†"}`;
    return { isSolved, ratio, cells: [member.name, value.status, value.result.newtonSteps, own, peer, ratio] };
  });
  const header = ["problem", "status", "steps", "semidef", "ECOS", "semidef / ECOS"];
  printTable(
    "CBF files, in seconds († not solved)",
    header,
    runs.map(({ cells }) => cells),
  );
  const ratios = runs.map(({ ratio }) => ratio).filter((ratio) => ratio > 0);
  console.log(
    `\nsemidef solves ${runs.filter(({ isSolved }) => isSolved).length} of ${runs.length}: the known status, and the optimum to ${AGREEING}.`,
  );
  if (ratios.length === 0) {
    console.log("ECOS was not run: it needs R with ECOSolveR, and tools/ecos.R in SEMIDEF_DATA.");
    return;
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(
    `On the ${ratios.length} that ECOS takes, the geometric mean of the ratios is ${mean.toFixed(2)}, and the worst is ${Math.max(...ratios).toFixed(2)}.`,
  );
  console.log(
    "Both are in a running process, with set-up and without reading: the best of 5 runs for semidef, and of 3 for ECOS.",
  );
}
