// Programs that were written for a release, run on the built package. A folder of them is never edited.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, it } from "vitest";

const FOLDER = "test/frozen/first-release";
const programs = readdirSync(FOLDER).filter((name) => name.endsWith(".ts"));

function run(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

it("the programs still type-check", () => {
  expect(programs.length).toBeGreaterThan(0);
  expect(run("node_modules/typescript/bin/tsc", "--noEmit", "--project", "test/frozen")).toBe("");
});

it.each(programs)("%s still passes its own assertions", (name) => {
  expect(run("--import", "tsx", `${FOLDER}/${name}`)).toBe("");
});

it("a host of the raw module still solves", () => {
  expect(JSON.parse(run(`${FOLDER}/penalty.mjs`)).t).toBeCloseTo((7 + Math.sqrt(33)) / 4, 5);
});
