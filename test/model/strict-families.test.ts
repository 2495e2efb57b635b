import { minimize, parameter } from "semidef/model";
import { expect, it } from "vitest";
import { seeded } from "../support/random.js";
import { seeds } from "../support/runs.js";
import { oneSidedLyapunov, PLANT_NAMES, SHAPE_NAMES, twoSides } from "./strict-families.js";

/** Touching, overlapping, touching again and missing. */
const GAPS = [0, 1, 0, -1];

/** No status is false, and at least 99% are decided. */
function expectDecided(trials) {
  const isOpen = ({ status }) => status === "stalled" || status === "inaccurate";
  const isFalse = ({ status, isFeasible }) =>
    isFeasible ? status === "infeasible" : status !== "infeasible" && status !== "stalled";
  expect(trials.filter(isFalse)).toEqual([]);
  expect(trials.filter((trial) => !isOpen(trial) && trial.isFeasible && trial.status !== "optimal")).toEqual([]);
  expect(trials.filter(isOpen).length).toBeLessThanOrEqual(trials.length / 100);
}

it.each(SHAPE_NAMES)("decides strict and closed %s that touch, overlap or miss", (shape) => {
  const trials = seeds(20, 500).flatMap((seed) =>
    [0, 1, -1].map((gap) => {
      const { objective, constraints } = twoSides(shape, seeded(seed), gap);
      const { status } = minimize(objective, constraints).solve();
      return { seed, gap, status, isFeasible: gap > 0 };
    }),
  );
  expectDecided(trials);
});

it.each(SHAPE_NAMES)("decides such %s by the dual", (shape) => {
  const trials = seeds(10, 500).flatMap((seed) =>
    [0, 1].map((gap) => {
      const { objective, constraints } = twoSides(shape, seeded(~seed), gap);
      const { status } = minimize(objective, constraints, { dualize: true }).solve();
      return { seed, gap, status, isFeasible: gap > 0 };
    }),
  );
  expectDecided(trials);
});

it.each(SHAPE_NAMES)("decides such %s through update", (shape) => {
  const trials = seeds(10, 500).flatMap((seed) => {
    const gap = parameter(1);
    const { objective, constraints } = twoSides(shape, seeded(seed), gap);
    const model = minimize(objective, constraints);
    model.solve();
    return GAPS.map((value) => {
      const { status } = model.update([[gap, value]]).solve();
      return { seed, value, status, isFeasible: value > 0 };
    });
  });
  expectDecided(trials);
});

it.each(PLANT_NAMES)("decides a Lyapunov inequality with one strict side, for a %s plant", (name) => {
  const trials = seeds(30, 500).map((seed) => {
    const { objective, constraints, isFeasible } = oneSidedLyapunov(name, seeded(seed));
    return { seed, status: minimize(objective, constraints).solve().status, isFeasible };
  });
  expectDecided(trials);
});
