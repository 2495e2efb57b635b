// Programs and files as users write them, run on the built package. Each says at its top what is right, and a program
// prints "ok" or "FAIL". The folders tell what is at stake: a false status, a solve, a limit.
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";

const at = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const programs = (folder: string) =>
  readdirSync(at(`cases/${folder}`))
    .filter((name) => name.endsWith(".mjs"))
    .map((name) => `${folder}/${name}`);

async function node(...args: string[]) {
  const { stdout, stderr } = spawn(process.execPath, args);
  return (await Promise.all([text(stdout), text(stderr)])).join("");
}
const command = async (name: string, ...flags: string[]) =>
  JSON.parse((await node(at("../../dist/cli.cjs"), at(`cases/${name}`), "--json", "-q", ...flags)).split("\n")[0]);

describe("a program", () => {
  const unsolved = ["hard/attraction-high-degree.mjs", "hard/rational-bound.mjs"];
  const all = ["false", "unsolved", "limits", "passing", "hard"].flatMap(programs);

  it.each(all.filter((name) => !unsolved.includes(name)))("is right: %s", async (name) => {
    const lines = (await node(at(`cases/${name}`))).trim().split("\n");
    expect(lines.filter((line) => !line.startsWith("ok"))).toEqual([]);
  });

  it.each(unsolved)("is right or undecided: %s", async (name) => {
    expect(await node(at(`cases/${name}`))).toMatch(/^(ok|FAIL got (stalled|inaccurate|time-limit))/);
  });
});

describe("a file", () => {
  it("gets its own optimum across a duality gap", async () => {
    expect(await command("false/duality-gap.cbf")).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(0, 6),
    });
  });

  it("is solved where a large block is all but empty", async () => {
    const result = await command("limits/empty-block-overruns-limit.dat-s");
    expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(0, 6) });
  });

  it("is read, with a warning, where the objective has a number for each row", async () => {
    expect(await command("limits/long-objective-line.dat-s")).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(1, 6),
      warnings: [expect.stringMatching(/^line 6: the objective has 4 numbers for 2 variables/)],
    });
  });
});
