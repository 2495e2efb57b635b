import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { parseCbf } from "semidef/formats";
import { expect, it } from "vitest";
import { describeWithData } from "../support/data.js";

type Index = Record<string, { set: string; status: string; objective: number | null }>;

describeWithData("public CBF files", (path) => {
  const index: Index = JSON.parse(readFileSync(path("conic", "index.json"), "utf8"));
  const members = Object.entries(index).filter(([, { set }]) => set !== "sdpa");

  it.each(members)("solves %s", (name, { status, objective }) => {
    const bytes = readFileSync(path("conic", name));
    const solution = parseCbf(name.endsWith(".gz") ? gunzipSync(bytes) : bytes).model.solve();
    expect(solution.status, solution.message).toBe(status);
    if (objective !== null)
      expect(Math.abs(solution.objective - objective)).toBeLessThanOrEqual(1e-5 * Math.max(1, Math.abs(objective)));
  });
});
