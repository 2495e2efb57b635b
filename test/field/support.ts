import { expect } from "vitest";
import { type Random, seeded } from "../support/random.js";
import { seeds } from "../support/runs.js";

interface Claim {
  status: string;
  objective: number;
}

/** A power of ten between those exponents. */
export const magnitude = (random: Random, low: number, high: number) => 10 ** (low + (high - low) * random.uniform());

/** Checks that a claim is not false, and says whether it is decided. The truth is an optimum or a status. */
function isDecided({ status, objective }: Claim, truth: number | string, label: string) {
  if (status === "stalled") return false;
  if (typeof truth === "string") {
    expect(status === "inaccurate" ? "optimal" : status, label).toBe(truth);
    return status === truth;
  }
  expect(["optimal", "inaccurate"], label).toContain(status);
  const error = Math.abs(objective - truth) / Math.max(1, Math.abs(truth));
  expect(error, `${label}, ${status}`).toBeLessThanOrEqual(status === "optimal" ? 1e-4 : 0.02);
  return status === "optimal";
}

/** No seed may give a false claim, and at least that share must be decided. Odd seeds ask for the dual. */
export function expectHonest(
  trial: (random: Random, options: { dualize: boolean }) => [claim: Claim, truth: number | string],
  share = 1,
) {
  const some = seeds(16, 100);
  const decided = some.filter((seed) => isDecided(...trial(seeded(seed), { dualize: seed % 2 === 1 }), `seed ${seed}`));
  expect(decided.length).toBeGreaterThanOrEqual(share * some.length);
}
