// Coefficients that agree to a tolerance leave an error that grows like |x|^degree, so a polynomial that is negative far
// from the origin can pass for a sum of squares. This looks for such a point, by Newton's method with a global search
// of each line.

import { UNKNOWNS } from "../model/linear/terms.js";
import { type Lookup, termValue } from "../model/linear/values.js";
import { normalNumbers } from "../random.js";
import { norm, scaled, sum, tabulate } from "../vectors.js";
import type { Monomial } from "./coefficients.js";
import { degreeOf, monomialAt } from "./monomials.js";
import { alongLine, type Numeric, newtonDirection, rootsOfDerivatives, valueAt } from "./numeric.js";

/** A value counts as negative below this many tolerances: a bound is less accurate than the coefficients. */
const TOLERANCES = 1e3;
const MOST_LINES = 100;
/** A descent ends after this many lines in a row that lower the value by less than this share. All but the first are random. */
const PATIENCE = 5;
const PROGRESS = 1e-3;
/** Far from the origin it starts again this often, from 1 to 16 units away. */
const HOPS = 30;

/** p ≥ 0 where every g ≥ 0 and every h = 0. */
export interface Claim {
  readonly p: readonly Monomial[];
  readonly on: readonly (readonly Monomial[])[];
  readonly zero: readonly (readonly Monomial[])[];
}

function numeric(monomials: readonly Monomial[], lookup: Lookup): Numeric {
  return monomials.map(({ powers, coefficient }) => {
    let [value, magnitude] = [0, 0];
    for (const term of coefficient.all()) {
      const addend = termValue(term, lookup);
      value += addend;
      magnitude += Math.abs(addend) * (term.condition ?? 1);
    }
    return { factors: [...powers.entries()].filter(([, power]) => power > 0), value, magnitude };
  });
}

/** Σ |weight| × (1 + |unknown|) × monomial, over the terms with unknowns: the solver answers only for errors beside that. */
function unknownPart(monomials: readonly Monomial[], lookup: Lookup): (x: Float64Array) => number {
  const parts = monomials.flatMap(({ powers, coefficient }) => {
    const terms = coefficient.all().filter(({ variable }) => variable.contents & UNKNOWNS);
    const size = terms.reduce((total, term) => total + Math.abs(term.weight) + Math.abs(termValue(term, lookup)), 0);
    return size > 0 ? [{ powers, size }] : [];
  });
  return (x) => {
    const reach = x.map((coordinate) => Math.max(1, Math.abs(coordinate)));
    return parts.reduce((total, { powers, size }) => total + size * monomialAt(powers, reach), 0);
  };
}

/** The largest coefficient of the highest degree that holds no unknown. A shift of the indeterminates does not change it. */
function leadingSize(monomials: readonly Monomial[], values: Numeric): number {
  const degrees = monomials.map(({ powers, coefficient }) => (coefficient.isFixed ? degreeOf(powers) : -1));
  const highest = degrees.reduce((most, degree) => Math.max(most, degree), 0);
  return values.reduce((most, { value }, k) => (degrees[k] === highest ? Math.max(most, Math.abs(value)) : most), 0);
}

interface Trial {
  x: Float64Array;
  /** By how much x is outside the set, beyond rounding. */
  violation: number;
  /** The ends of the interval that rounding leaves for p(x) + its allowance. */
  least: number;
  most: number;
  /** Whether an error of one tolerance in each coefficient can exceed the allowance. */
  isRemote: boolean;
}

const isNegative = ({ violation, least }: Trial): boolean => violation === 0 && least < 0;

const isBetter = (a: Trial, b: Trial): boolean =>
  a.violation < b.violation || (a.violation === b.violation && a.most < b.most);

/** A point of the set at which p is negative by more than the tolerance allows, or by rounding may be. */
export function negativePoint(claim: Claim, lookup: Lookup, tolerance: number): Float64Array | undefined {
  const count = claim.p[0]?.powers.length;
  if (!count) return undefined;
  const p = numeric(claim.p, lookup);
  const [on, zero] = [claim.on, claim.zero].map((list) => list.map((own) => numeric(own, lookup)));
  const [leading, unknownAt] = [leadingSize(claim.p, p), unknownPart(claim.p, lookup)];
  const trialAt = (x: Float64Array): Trial => {
    const excess = (own: Numeric, measure: (value: number) => number): number => {
      const { value, rounding } = valueAt(own, x);
      return Math.max(0, measure(value) - rounding);
    };
    const violations = [...on.map((g) => excess(g, (value) => -value)), ...zero.map((h) => excess(h, Math.abs))];
    const { value, size, rounding } = valueAt(p, x);
    const scale = TOLERANCES * (leading + unknownAt(x));
    const allowed = value + tolerance * scale;
    const violation = violations.reduce((total, own) => total + own, 0);
    return { x, violation, least: allowed - rounding, most: allowed + rounding, isRemote: size > scale };
  };
  const bestAlong = (from: Trial, direction: Float64Array): Trial => {
    const unit = scaled(1 / norm(direction), direction);
    return [p, ...on, ...zero]
      .flatMap((own) => rootsOfDerivatives(alongLine(own, from.x, unit)))
      .map((t) => trialAt(sum(from.x, t, unit)))
      .reduce((best, trial) => (Number.isFinite(trial.most) && isBetter(trial, best) ? trial : best), from);
  };
  const random = normalNumbers(1);
  const descend = (start: Float64Array): Trial => {
    let best = trialAt(start);
    for (let line = 0, failures = 0; line < MOST_LINES && failures < PATIENCE && !isNegative(best); line++) {
      const before = best;
      const isNewton = failures === 0 && line > 0 && best.violation === 0;
      best = bestAlong(before, isNewton ? newtonDirection(p, best.x) : tabulate(count, random));
      if (count === 1) break;
      const hasFallen = best.violation < before.violation || before.most - best.most > PROGRESS * Math.abs(best.most);
      failures = hasFallen ? 0 : failures + 1;
    }
    return best;
  };
  let best = descend(new Float64Array(count));
  // Where the terms are large beside the allowance, other local minima are tried (basin hopping).
  for (let hop = 0; hop < HOPS && count > 1 && best.isRemote && !isNegative(best); hop++) {
    const other = descend(sum(best.x, 2 ** (hop % 5), tabulate(count, random)));
    if (isBetter(other, best) || isNegative(other)) best = other;
  }
  return isNegative(best) ? best.x : undefined;
}
