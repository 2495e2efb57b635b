/** The paper's θ1 to θ7, in that order. */
export type ThetaName =
  "exponential" | "modified-log" | "modified-hyperbolic" | "log" | "inverse" | "softplus" | "squareplus";

/** A user's own θ: convex, non-decreasing and smooth, in one of the classes of the paper's section 2.1. */
export interface Theta {
  class: "F1" | "F2";
  /** η, where the domain is (−∞, η). Finite makes θ a barrier. Default: Infinity. */
  domainEnd?: number;
  value(u: number): number;
  derivative(u: number): number;
  /** Taken by differences where absent. */
  secondDerivative?(u: number): number;
}

/** A θ as the methods use it. */
export interface Penalty {
  name: string;
  class: "F1" | "F2";
  /** η: finite for a barrier. */
  domainEnd: number;
  isLogarithmic: boolean;
  /** The kernels' number for it, which is the paper's, or the user's own functions. */
  source: number | Theta;
  /** Where given, θ has that multiple of θ7 added. Its owner may change the weight between calls. */
  tail?: { weight: number };
}

/** θ7(u) = (u + √(u² + 4))/2. */
export const SQUAREPLUS = 7;

const PAPER: Record<ThetaName, Omit<Penalty, "name" | "isLogarithmic">> = {
  exponential: { source: 1, class: "F1", domainEnd: Infinity },
  "modified-log": { source: 2, class: "F1", domainEnd: 1 },
  "modified-hyperbolic": { source: 3, class: "F1", domainEnd: 1 },
  log: { source: 4, class: "F1", domainEnd: 0 },
  inverse: { source: 5, class: "F1", domainEnd: 0 },
  softplus: { source: 6, class: "F2", domainEnd: Infinity },
  squareplus: { source: SQUAREPLUS, class: "F2", domainEnd: Infinity },
};

/** ½max(u, 0)², the default of the shifted penalty method. */
export const QUADRATIC: Penalty = {
  name: "quadratic",
  class: "F1",
  domainEnd: Infinity,
  isLogarithmic: false,
  source: {
    class: "F1",
    value: (u) => 0.5 * Math.max(0, u) ** 2,
    derivative: (u) => Math.max(0, u),
    secondDerivative: (u) => +(u > 0),
  },
};

export function penaltyOf(theta: ThetaName | Theta): Penalty {
  if (typeof theta === "string")
    return { name: theta, isLogarithmic: theta === "log" || theta === "modified-log", ...PAPER[theta] };
  return {
    name: "custom",
    isLogarithmic: false,
    class: theta.class,
    domainEnd: theta.domainEnd ?? Infinity,
    source: theta,
  };
}

/** θ1 and θ6, whose slopes vanish exponentially inside the cone. */
export const isFlat = ({ name }: Penalty): boolean => name === "exponential" || name === "softplus";
