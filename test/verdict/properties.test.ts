// SEMIDEF_PROPERTY_RUNS sets the number of problems for each property.

import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { type Options, solve } from "../../src/index.js";
import { type Random, seeded } from "../support/random.js";
import { VARIANTS } from "../support/thetas.js";
import { expectCertified } from "./checks.js";
import { FAMILIES } from "./cones.js";
import { CHANGES, KINDS, type Planted } from "./generators.js";

const RUNS = Number(process.env.SEMIDEF_PROPERTY_RUNS ?? 90);
/** A planted problem may have no interior, so now and then the honest answer is that there is none. */
const LEAST_SHARE_SETTLED = 0.97;

const seeds = fc.noBias(fc.nat());
const kinds = fc.constantFrom(...(Object.keys(KINDS) as (keyof typeof KINDS)[]));
const tally = { solved: 0, settled: 0 };

/** Fails on a false claim, and returns whether the right one was made. */
function isSettled({ problem, status, objective = 0 }: Planted, options?: Options) {
  const result = solve(problem, options);
  expect([status, "stalled", "iteration-limit", ...(status === "optimal" ? ["inaccurate"] : [])]).toContain(
    result.status,
  );
  expectCertified(problem, result);
  // With no interior, an error of ε in the constraints can move the objective by √ε.
  if (result.status === "optimal")
    expect(Math.abs(result.objective - objective) / (1 + Math.abs(objective))).toBeLessThan(1e-4);
  return result.status === status;
}

describe.each(Object.entries(FAMILIES))("with %s", (_, family) => {
  it.each(Object.entries({ "no change": (_: Random, planted: Planted) => planted, ...CHANGES }))(
    "gives a planted problem its status after %s",
    (name, change) => {
      let settled = 0;
      const property = fc.property(kinds, seeds, (kind, seed) => {
        const random = seeded(seed);
        settled += Number(isSettled(change(random, family[kind](random))));
      });
      fc.assert(property, { seed: name.charCodeAt(2), numRuns: RUNS, endOnFailure: true });
      tally.solved += RUNS;
      tally.settled += settled;
      expect(settled).toBeGreaterThanOrEqual(LEAST_SHARE_SETTLED * RUNS);
    },
  );

  it("makes no false claim by any method, with or without presolve", () => {
    const changes = fc.constantFrom(...Object.values(CHANGES));
    const methods = fc.constantFrom<Options>({}, ...VARIANTS);
    let settled = 0;
    const property = fc.property(
      kinds,
      changes,
      methods,
      fc.boolean(),
      seeds,
      (kind, change, method, presolve, seed) => {
        const random = seeded(seed);
        settled += Number(isSettled(change(random, family[kind](random)), { ...method, presolve }));
      },
    );
    fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
    expect(settled).toBeGreaterThan(RUNS / 2);
  });
});

it("sees a violation that is below the rounding errors of a block's large entries", () => {
  const random = seeded(1238566152);
  expect(isSettled(CHANGES.rescale(random, KINDS.infeasible(random)))).toBe(true);
});

afterAll(() => {
  if (process.env.SEMIDEF_PROPERTY_RUNS) console.info(`The right status on ${tally.settled} of ${tally.solved}.`);
});
