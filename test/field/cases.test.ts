// Programs and files as users write them, run on the built package. Each says at its top what is right, and a program
// asserts it. Those in answers/ must be solved; those in statuses/ invite a false status; those in
// limits/ meet a limit of memory, of iterations or of a file format.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";

const at = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Rejects where the process fails, and ends it where the test runs out of time. */
const node = (args: string[], signal: AbortSignal) =>
  promisify(execFile)(process.execPath, args, { signal, env: { ...process.env, NODE_DISABLE_COMPILE_CACHE: "1" } });

async function solveFile(name: string, signal: AbortSignal) {
  const { stdout } = await node([at("../../dist/cli.cjs"), at(`cases/${name}`), "--json", "-q"], signal);
  return JSON.parse(stdout);
}

describe.each(["answers", "statuses", "limits"])("a program in %s", (folder) => {
  const programs = readdirSync(at(`cases/${folder}`)).filter((name) => name.endsWith(".mjs"));

  it.for(programs)("passes its assertions: %s", { timeout: 600_000 }, async (name, { signal }) => {
    expect(await node([at(`cases/${folder}/${name}`)], signal)).toEqual({ stdout: "", stderr: "" });
  });
});

describe("a file", () => {
  it("gets its own optimum across a duality gap", async ({ signal }) => {
    expect(await solveFile("answers/duality-gap.cbf", signal)).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(0, 6),
    });
  });

  it("is solved where a large block is all but empty", async ({ signal }) => {
    const result = await solveFile("limits/almost-empty-block.dat-s", signal);
    expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(0, 6) });
  });

  it("is read, with a warning, where the objective has a number for each row", async ({ signal }) => {
    expect(await solveFile("limits/long-objective-line.dat-s", signal)).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(1, 6),
      warnings: [expect.stringMatching(/^line 6: the objective has 4 numbers for 2 variables/)],
    });
  });
});
