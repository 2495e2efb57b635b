// Programs that were written for a release, run on the built package, and files that one wrote. None is ever edited.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { solve } from "semidef";
import { parseCbf } from "semidef/formats";
import { describe, expect, it } from "vitest";

const programs = ["first-release", "second-release"].flatMap((folder) =>
  readdirSync(`test/frozen/${folder}`).flatMap((name) => (name.endsWith(".ts") ? [`${folder}/${name}`] : [])),
);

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
  expect(run("--import", "tsx", `test/frozen/${name}`)).toBe("");
});

it("a host of the raw module still solves", () => {
  expect(JSON.parse(run("test/frozen/first-release/penalty.mjs")).t).toBeCloseTo((7 + Math.sqrt(33)) / 4, 5);
});

describe("a file of version 1", () => {
  const textOf = (name: string) => readFileSync(`test/fixtures/version-1/${name}`, "utf8");
  const optimum = 8 + Math.E;

  it("opens, as CBF with every kind of cone", () => {
    expect(parseCbf(textOf("problem.cbf")).model.solve().objective).toBeCloseTo(optimum, 5);
  });

  it("goes on, as a result with a checkpoint", () => {
    const { problem, result } = JSON.parse(textOf("stopped.json"));
    const resumed = solve(problem, { start: result });
    expect(resumed.objective).toBeCloseTo(optimum, 5);
    expect(resumed.iterations).toBeLessThan(solve(problem).iterations);
  });
});
