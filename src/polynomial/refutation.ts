// Coefficients that agree to a tolerance leave an error that grows like |x|^degree, so a polynomial that is negative far
// from the origin can pass for a sum of squares. This looks for such a point, by Newton's method with a global search
// of each line.

import { split } from "../model/linear/parameters.js";
import { type Term, UNKNOWNS, unknownOf } from "../model/linear/terms.js";
import { type Lookup, termValue } from "../model/linear/values.js";
import { normalNumbers } from "../random.js";
import { largest, norm, scaled, sum, tabulate } from "../vectors.js";
import type { Monomial } from "./coefficients.js";
import { degreeOf } from "./monomials.js";
import { alongLine, type Numeric, newtonDirection, rootBound, rootsOfDerivatives, valueAt } from "./numeric.js";

/** A value counts as negative below this many tolerances: a bound is less accurate than the coefficients. */
const TOLERANCES = 1e3;
/** A polynomial has no size at its own zero, so it is measured this far away. A whole unit hides narrow dips at degree 10. */
const NEARBY = 0.25;
const MOST_LINES = 100;
/** A descent ends after this many lines in a row that lower the value by less than this share. All but the first are random. */
const PATIENCE = 5;
const PROGRESS = 1e-3;
/** A zero at the origin holds a descent, so others start this far from it. */
const STARTS = [4, 16, 64, 256, 1024];
/** Far from the origin it starts again this often, from 1 to 16 units away. */
const HOPS = 30;

/** p ≥ 0 where every g ≥ 0 and every h = 0. */
export interface Claim {
  readonly p: readonly Monomial[];
  readonly on: readonly (readonly Monomial[])[];
  readonly zero: readonly (readonly Monomial[])[];
}

function numeric(monomials: readonly Monomial[], lookup: Lookup, takes = (_: Term): boolean => true): Numeric {
  return monomials.map(({ powers, coefficient }) => {
    let [value, magnitude] = [0, 0];
    for (const term of coefficient.all().filter(takes)) {
      const addend = termValue(term, lookup);
      value += addend;
      magnitude += Math.abs(addend) * (term.condition ?? 1);
    }
    return { factors: [...powers.entries()].filter(([, power]) => power > 0), value, magnitude };
  });
}

const isUnknown = ({ variable }: Term): boolean => (variable.contents & UNKNOWNS) !== 0;

/** A bound on the roots of the part that holds no unknown, and of the part that each unknown multiplies. */
function radiusOf(monomials: readonly Monomial[], lookup: Lookup): number {
  const parts = new Map<number, number[]>();
  for (const { powers, coefficient } of monomials)
    for (const term of coefficient.all()) {
      const key = isUnknown(term) ? unknownOf(split(term)[1]) : -1;
      const [sizes, degree, size] = [parts.get(key) ?? [], degreeOf(powers), Math.abs(termValue(term, lookup))];
      if (size > 0) sizes[degree] = Math.max(sizes[degree] ?? 0, size);
      parts.set(key, sizes);
    }
  const bounds = Float64Array.from(parts.values(), (sizes) => rootBound(Array.from(sizes, (size) => size ?? 0)));
  return largest(bounds);
}

/**
 * The size at x of the terms with unknowns: their sum nearby, and Σ |weight| × (1 + |unknown|) in their highest
 * coefficient. A shift changes neither. Beyond `radius` the latter grows with its degree, since it is seldom exactly zero
 * where it must vanish.
 */
function unknownPart(monomials: readonly Monomial[], lookup: Lookup, radius: number): (x: Float64Array) => number {
  let [degree, highest] = [0, 0];
  for (const { powers, coefficient } of monomials) {
    const terms = coefficient.all().filter(isUnknown);
    const size = terms.reduce((total, term) => total + Math.abs(term.weight) + Math.abs(termValue(term, lookup)), 0);
    if (size > 0 && degreeOf(powers) > degree) [degree, highest] = [degreeOf(powers), 0];
    if (degreeOf(powers) === degree) highest = Math.max(highest, size);
  }
  const part = numeric(monomials, lookup, isUnknown).filter(({ magnitude }) => magnitude > 0);
  const step = tabulate(monomials[0].powers.length, (k) => NEARBY * Math.cos(k));
  return (x) => {
    const around = [1, -1].map((sign) => Math.abs(valueAt(part, sum(x, sign, step)).value));
    return Math.max(...around) + highest * Math.max(1, largest(x) - radius) ** degree;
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
  const radius = largest(Float64Array.from([claim.p, ...claim.on, ...claim.zero], (own) => radiusOf(own, lookup)));
  const [leading, unknownAt] = [leadingSize(claim.p, p), unknownPart(claim.p, lookup, radius)];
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
  const origin = new Float64Array(count);
  let best = descend(origin);
  const goesOn = (): boolean => count > 1 && !isNegative(best);
  // A valley of zeros is lost in rounding far enough out, so from these starts only a lower value counts.
  for (let k = 0; k < STARTS.length && goesOn(); k++) {
    const other = descend(sum(origin, STARTS[k], tabulate(count, random)));
    if (isBetter(other, best)) best = other;
  }
  // Where the terms are large beside the allowance, other local minima are tried (basin hopping).
  for (let hop = 0; hop < HOPS && best.isRemote && goesOn(); hop++) {
    const other = descend(sum(best.x, 2 ** (hop % 5), tabulate(count, random)));
    if (isBetter(other, best) || isNegative(other)) best = other;
  }
  return isNegative(best) ? best.x : undefined;
}
