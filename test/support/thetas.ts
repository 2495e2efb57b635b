// The paper's θ1 to θ7 as it prints them, and some that a user might bring.
import type { Method, Theta, ThetaName } from "semidef";

export const THETAS: Record<ThetaName, Theta> = {
  exponential: { class: "F1", value: Math.exp, derivative: Math.exp },
  "modified-log": { class: "F1", domainEnd: 1, value: (u) => -Math.log(1 - u), derivative: (u) => 1 / (1 - u) },
  "modified-hyperbolic": { class: "F1", domainEnd: 1, value: (u) => u / (1 - u), derivative: (u) => (1 - u) ** -2 },
  log: { class: "F1", domainEnd: 0, value: (u) => -Math.log(-u), derivative: (u) => -1 / u },
  inverse: { class: "F1", domainEnd: 0, value: (u) => -1 / u, derivative: (u) => u ** -2 },
  softplus: {
    class: "F2",
    value: (u) => Math.max(u, 0) + Math.log1p(Math.exp(-Math.abs(u))),
    derivative: (u) => 1 / (1 + Math.exp(-u)),
  },
  squareplus: {
    class: "F2",
    value: (u) => (u + Math.hypot(u, 2)) / 2,
    derivative: (u) => (1 + u / Math.hypot(u, 2)) / 2,
  },
};

export const THETA_NAMES = Object.keys(THETAS) as ThetaName[];

export const QUADRATIC: Theta = {
  class: "F1",
  value: (u) => Math.max(u, 0) ** 2 / 2,
  derivative: (u) => Math.max(u, 0),
  secondDerivative: (u) => (u > 0 ? 1 : 0),
};

export const HUBER: Theta = {
  class: "F2",
  value: (u) => (u > 1 ? u : Math.max(u + 1, 0) ** 2 / 4),
  derivative: (u) => Math.min(1, Math.max(u + 1, 0) / 2),
};

export const INVERSE_SQUARE: Theta = {
  class: "F1",
  domainEnd: 0,
  value: (u) => u ** -2,
  derivative: (u) => -2 * u ** -3,
  secondDerivative: (u) => 6 * u ** -4,
};

/** θ1 to θ7 with one parameter, and θ6 and θ7 with two. */
export const VARIANTS: { method: Method; theta: ThetaName }[] = [
  ...THETA_NAMES.map((theta) => ({
    method: THETAS[theta].domainEnd === undefined ? ("penalty" as const) : ("barrier" as const),
    theta,
  })),
  { method: "two-parameter", theta: "softplus" },
  { method: "two-parameter", theta: "squareplus" },
];
