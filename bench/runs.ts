// How many runs and steps each public problem takes, beside Clarabel's steps and the statuses of an earlier release.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as main from "semidef";
import * as formats from "semidef/formats";
import { SOLVED_ERROR } from "./check.js";
import { agrees, contentOf, type Member, membersOf } from "./collection.js";
import { nativeEnvironment, PYTHONS } from "./native.js";
import type { Settings } from "./settings.js";
import { printTable } from "./table.js";

const MANY_STEPS = 120;
/** From the worst to the best. */
const GRADES = ["false", "undecided", "inaccurate", "right"] as const;

type Library = Pick<typeof main, "solve"> & Pick<typeof formats, "parseCbf" | "parseSdpa">;

interface Trial {
  status: string;
  grade: (typeof GRADES)[number];
  result: main.Result;
}

function gradeOf(member: Member, status: string, objective: number, error: number): Trial["grade"] {
  if (status === "inaccurate") return "inaccurate";
  if (!["optimal", "infeasible", "unbounded"].includes(status)) return "undecided";
  if (status !== (member.status ?? status)) return "false";
  const isAccurate = member.isCbf ? agrees(member, objective) : error <= SOLVED_ERROR;
  return status !== "optimal" || isAccurate ? "right" : "false";
}

function trialOf({ solve, parseCbf, parseSdpa }: Library, member: Member, { timeLimit }: Settings): Trial {
  const bytes = contentOf(member);
  const found = member.isCbf ? parseCbf(bytes).model.solve({ timeLimit }) : solve(parseSdpa(bytes), { timeLimit });
  const result = "result" in found ? found.result : found;
  return { status: found.status, grade: gradeOf(member, found.status, found.objective, result.errors.worst), result };
}

async function libraryIn(folder: string): Promise<Library> {
  const load = (entry: string): Promise<Library> => import(pathToFileURL(join(folder, "dist/esm", entry)).href);
  return { ...(await load("index.js")), ...(await load("formats.js")) };
}

/** NaN where it is missing, or does not reach the known status. */
function clarabelSteps(member: Member, { peers, timeLimit }: Settings): number {
  const data = process.env.SEMIDEF_DATA;
  for (const python of peers && data ? PYTHONS : []) {
    const args = [join(data as string, "tools", "peer.py"), "clarabel", member.path, "--time-limit", `${timeLimit}`];
    const { status, stdout } = spawnSync(python, args, { encoding: "utf8", env: nativeEnvironment(1) });
    const answer = status === 0 && JSON.parse(stdout);
    if (answer) return answer.status === member.status ? answer.iterations : Number.NaN;
  }
  return Number.NaN;
}

export async function benchRuns(settings: Settings): Promise<void> {
  const members = membersOf(settings);
  if (members.length === 0) return console.log("\nThe runs suite is skipped: --folder and --set name no problem.");
  const earlier = settings.baseline && (await libraryIn(settings.baseline));
  const rows = members.map((member) => {
    const trial = trialOf({ ...main, ...formats }, member, settings);
    const before = earlier ? trialOf(earlier, member, settings) : undefined;
    const { runs = [], newtonSteps: steps } = trial.result;
    return { ...trial, name: member.name, runs, steps, before, peer: clarabelSteps(member, settings) };
  });
  printTable(
    "Runs and steps",
    ["problem", "status", "error", "runs", "steps", "Clarabel", "status before", "steps before", "last preparation"],
    rows.map(({ name, status, result, runs, steps, before, peer }) => [
      ...[name, status, result.certificate ? Number.NaN : result.errors.worst, runs.length, steps, peer],
      ...[before?.status ?? "-", before?.result.newtonSteps ?? Number.NaN, runs.at(-1)?.preparation ?? "-"],
    ]),
  );
  const right = rows.filter(({ grade }) => grade === "right");
  const single = right.filter(({ runs }) => runs.length <= 1).length;
  const long = rows.filter(({ steps }) => steps > MANY_STEPS).length;
  console.log(
    `\nOf ${rows.length}, ${right.length} are right, ${single} in one run; ${long} take over ${MANY_STEPS} steps.`,
  );
  const logarithms = rows.map(({ steps, peer }) => Math.log(steps / peer)).filter(Number.isFinite);
  const mean = Math.exp(logarithms.reduce((sum, own) => sum + own, 0) / logarithms.length);
  console.log(
    logarithms.length > 0
      ? `On the ${logarithms.length} that Clarabel solves, the steps are ${mean.toFixed(2)} times its own in the geometric mean.`
      : "Clarabel was not run: it needs a Python with clarabel and scipy on the path, and tools/peer.py in SEMIDEF_DATA.",
  );
  for (const { name, status, grade, before } of rows) {
    const isWorse = before && GRADES.indexOf(grade) < GRADES.indexOf(before.grade);
    if (grade !== "false" && !isWorse) continue;
    console.log(`${grade === "false" ? "FALSE STATUS" : "WORSE THAN BEFORE"}: ${name} is reported ${status}`);
    process.exitCode = 1;
  }
}
