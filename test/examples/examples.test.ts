// Runs the examples as a user would, on the built package.
import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { expect, it } from "vitest";

const run = (path: string) =>
  execFileSync(process.execPath, [`examples/${path}`], { encoding: "utf8", timeout: 100_000 });

it("solves by a penalty on the raw kernels", () => {
  const optimum = expect.closeTo((7 + Math.sqrt(33)) / 4, 5);
  expect(JSON.parse(run("embedding/penalty.mjs"))).toEqual({
    t: optimum,
    y: expect.closeTo(-0.5, 5),
    dualObjective: optimum,
    // The derivative of the largest eigenvalue, 2 + y/2 + √(y²/4 + 2), at the bound.
    boundMultiplier: expect.closeTo(0.5 - 0.5 / Math.sqrt(33), 5),
  });
});

it("spreads a batch over the cores", () => {
  const lines = [...run("batch/batch.mjs").matchAll(/^cycle of (\d+): (\S+) \(thread (\d+)\)$/gm)];
  expect(lines).toHaveLength(24);
  for (const [, vertices, value] of lines.map((line) => line.map(Number))) {
    const cosine = Math.cos(Math.PI / vertices);
    expect(value).toBeCloseTo((vertices * cosine) / (1 + cosine), 4);
  }
  const threads = new Set(lines.map(([, , , thread]) => thread));
  expect(threads).not.toContain("0");
  expect(threads.size).toBeGreaterThanOrEqual(Math.min(2, availableParallelism()));
});
