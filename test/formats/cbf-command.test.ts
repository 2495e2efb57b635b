// Runs the built command, so `npm run build` comes first.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it, onTestFinished } from "vitest";
import { expectNear } from "../model/support.js";

function semidef(input: string | Buffer) {
  const folder = mkdtempSync(join(tmpdir(), "semidef-cbf-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "solution");
  const { status, stdout } = spawnSync(process.execPath, ["dist/cli.cjs", "-", path, "--json"], {
    input,
    encoding: "utf8",
  });
  return { status, report: JSON.parse(stdout), solution: () => readFileSync(path, "utf8") };
}

const file = (body: string) => `VER|3|OBJSENSE|MAX|${body}`.replaceAll("|", "\n");

it("answers in the terms of the file", () => {
  const { status, report, solution } = semidef(gzipSync(readFileSync("test/fixtures/cbf/every-section.cbf")));
  expect([status, report.warnings.length]).toEqual([0, 1]);
  expectNear([report.objective, report.dualObjective], [3.5, 3.5], 1e-5);
  const lines = solution()
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" ").map(Number));
  expect(lines[0]).toEqual(report.x);
  expectNear(
    lines,
    [
      [5, 3, 4, -1, 1],
      [2, 1, 1, 1, 1],
      [2, 1, 1, 2, 1],
      [2, 1, 2, 2, 1],
    ],
    1e-3,
  );
});

it.each([
  ["unbounded", 1, "-1"],
  ["infeasible", 2, "1"],
])("reports a problem as %s through its dual", (verdict, exitCode, offset) => {
  const { status, report, solution } = semidef(
    file(`PSDVAR|1|3|CON|1 1|L= 1|OBJFCOORD|1|0 1 1 1|FCOORD|1|0 0 0 0 1|BCOORD|1|0 ${offset}`),
  );
  expect([status, report.status, report.x, solution()]).toEqual([exitCode, verdict, [], "\n"]);
});

it("names the line of a cone that it refuses", () => {
  const { status, report } = semidef(file("VAR|3 1|SVECQE 3"));
  expect([status, report.line]).toEqual([201, 7]);
});
