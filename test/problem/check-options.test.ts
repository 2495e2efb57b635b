import { expect, it } from "vitest";
import { checkOptions } from "../../src/input/check-options.js";

type Scalar = (u: number) => number;
const theta = (kind: string, domainEnd: number, value: Scalar, derivative: Scalar, secondDerivative?: Scalar) => ({
  class: kind,
  domainEnd,
  value,
  derivative,
  secondDerivative,
});
const { exp, log, sqrt, max } = Math;
const logistic: Scalar = (u) => exp(u) / (1 + exp(u));
const softplus = theta(
  "F2",
  Infinity,
  (u) => log(1 + exp(u)),
  logistic,
  (u) => logistic(u) * (1 - logistic(u)),
);
const exponential = theta("F1", Infinity, exp, exp, exp);
const root: Scalar = (u) => sqrt(u * u + 4);
const squareplus = theta(
  "F2",
  Infinity,
  (u) => (u + root(u)) / 2,
  (u) => (1 + u / root(u)) / 2,
  (u) => 2 / root(u) ** 3,
);
const huber = theta(
  "F2",
  Infinity,
  (u) => (u > 1 ? u - 0.5 : max(u, 0) ** 2 / 2),
  (u) => Math.min(1, max(u, 0)),
);

it.each([
  ["penalty", exponential],
  [
    "barrier",
    theta(
      "F1",
      1,
      (u) => -log(1 - u),
      (u) => 1 / (1 - u),
      (u) => (1 - u) ** -2,
    ),
  ],
  [
    "barrier",
    theta(
      "F1",
      1,
      (u) => u / (1 - u),
      (u) => (1 - u) ** -2,
      (u) => 2 * (1 - u) ** -3,
    ),
  ],
  [
    "barrier",
    theta(
      "F1",
      0,
      (u) => -log(-u),
      (u) => -1 / u,
      (u) => u ** -2,
    ),
  ],
  [
    "barrier",
    theta(
      "F1",
      0,
      (u) => -1 / u,
      (u) => u ** -2,
      (u) => -2 * u ** -3,
    ),
  ],
  ["two-parameter", softplus],
  ["two-parameter", squareplus],
  [
    "penalty",
    theta(
      "F1",
      Infinity,
      (u) => max(u, 0) ** 2 / 2,
      (u) => max(u, 0),
      (u) => +(u > 0),
    ),
  ],
  ["penalty", huber],
  ["primal-dual", "log"],
  ["auto", "inverse"],
])("accepts θ %# for the method %s", (method, given) => {
  expect(checkOptions({ method, theta: given }, 0).theta).toBe(given);
});

it.each([
  [{ tolerence: 1 }, 'did you mean "tolerance"?'],
  [{ tolerance: 0 }, "options.tolerance: expected a number between 0 and 1"],
  [{ timeLimit: Number.NaN }, "options.timeLimit"],
  [{ iterationLimit: 2.5 }, "options.iterationLimit"],
  [{ presolve: "no" }, "options.presolve: expected true or false"],
  [{ signal: {} }, "options.signal"],
  [{ start: [1] }, "options.start: expected an array of length 2"],
  [{ start: { x: [1], multipliers: [] } }, "options.start.x: expected an array of length 2"],
  [{ method: "barier" }, 'did you mean "barrier"?'],
  [{ method: "barrier", theta: "softplus" }, "fits the penalty or two-parameter method, not barrier"],
  [{ method: "two-parameter", theta: huber }, "a positive derivative at 0"],
  [{ method: "primal-dual", theta: "inverse" }, "not primal-dual"],
  [{ method: "primal-dual", schedule: {} }, "follows no schedule"],
  [{ method: "primal-dual", minimizer: "lbfgs" }, "only Newton steps"],
  [{ theta: "exponential", schedule: { alpha: sqrt } }, "options.schedule.alpha"],
  [{ schedule: { smothing: sqrt } }, 'did you mean "smoothing"?'],
  [{ theta: { ...exponential, derivative: (u: number) => 2 * exp(u) } }, "options.theta.derivative: is"],
  [{ theta: { ...exponential, secondDerivative: () => 1 } }, "options.theta.secondDerivative: is"],
  [
    {
      theta: theta(
        "F1",
        Infinity,
        (u) => u * u,
        (u) => 2 * u,
      ),
    },
    "non-decreasing",
  ],
  [
    {
      theta: theta(
        "F1",
        Infinity,
        (u) => u ** 3,
        (u) => 3 * u * u,
      ),
    },
    "must be convex",
  ],
  [
    {
      theta: theta(
        "F1",
        Infinity,
        (u) => exp(u) + u / 100,
        (u) => exp(u) + 0.01,
      ),
    },
    "tend to 0 at −∞",
  ],
  [{ theta: { ...exponential, domainEnd: 1 } }, "must tend to +∞ at domainEnd"],
  [{ theta: { ...exponential, class: "F2" } }, "must tend to 1"],
  [{ theta: { ...squareplus, class: "F1" } }, "levels off"],
  [{ theta: { ...softplus, value: (u: number) => softplus.value(u) + 1 } }, "the value must tend to 0"],
  [
    {
      theta: theta(
        "F1",
        Infinity,
        (u) => -log(-u),
        (u) => -1 / u,
      ),
    },
    "before domainEnd",
  ],
])("refuses options %#", (options, message) => {
  expect(() => checkOptions(options, 2)).toThrow(message);
});

it("checks each term of a schedule", () => {
  const { schedule } = checkOptions({ schedule: { smoothing: (k: number) => 2 - k } }, 0);
  expect(schedule?.smoothing?.(1)).toBe(1);
  expect(() => schedule?.smoothing?.(2)).toThrow("options.schedule.smoothing(2): expected a positive finite number");
});
