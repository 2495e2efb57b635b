import { expect, it } from "vitest";
import { seeds } from "../support/runs.js";
import { FAMILIES } from "./cones.js";
import { judgeTrial } from "./huge.js";

it.each(Object.entries(FAMILIES))(
  "keeps an answer planted in %s beside something huge",
  { timeout: 600_000 },
  (_, kinds) => {
    const trials = seeds(450, 5000).map((seed) => judgeTrial(seed, kinds));
    const named = (outcome: string) => trials.filter((trial) => trial.outcome === outcome).map(({ name }) => name);
    expect(named("false")).toEqual([]);
    expect(named("undecided").length, named("undecided").join("\n")).toBeLessThanOrEqual(0.05 * trials.length);
  },
);
