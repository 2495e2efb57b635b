import { expect, it } from "vitest";
import { seeds } from "../support/runs.js";
import { judgeTrial } from "./huge.js";

it("keeps a planted answer beside something huge that has no bearing on it", { timeout: 600_000 }, () => {
  const trials = seeds(450, 5000).map(judgeTrial);
  const named = (outcome: string) => trials.filter((trial) => trial.outcome === outcome).map(({ name }) => name);
  expect(named("false")).toEqual([]);
  expect(named("undecided").length, named("undecided").join("\n")).toBeLessThanOrEqual(0.05 * trials.length);
});
