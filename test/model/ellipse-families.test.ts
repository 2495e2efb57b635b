import { expect, it } from "vitest";
import { seeded } from "../support/random.js";
import { seeds } from "../support/runs.js";
import { ellipsePoints, PHRASINGS } from "./ellipse-families.js";

it.each(Object.keys(PHRASINGS))(
  "gives no false status for an ellipse far from the origin, by its %s",
  (name) => {
    for (const seed of seeds(8, 500)) {
      const { near, far, farthest } = ellipsePoints(seeded(seed));
      const expected = PHRASINGS[name](near, false).solve();
      const { status, objective } = PHRASINGS[name](far, seed % 2 === 1).solve();
      expect(expected.status).toBe("optimal");
      expect(farthest < 100 ? ["optimal"] : ["optimal", "inaccurate", "stalled"], `seed ${seed}`).toContain(status);
      if (status === "optimal")
        expect(Math.abs(objective - expected.objective), `seed ${seed}`).toBeLessThan(1e-4 * (1 + Math.abs(objective)));
    }
  },
  300_000,
);

it.each(["volume", "trace"])("is still unbounded for points on a line, by its %s", (name) => {
  const points = [0, 1, 2, 5].map((t) => [10 + t, 20 - 2 * t]);
  for (const dualize of [false, true]) expect(PHRASINGS[name](points, dualize).solve().status).toBe("unbounded");
});
