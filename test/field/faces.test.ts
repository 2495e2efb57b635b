// Problems with no interior on one side.
import { solve } from "semidef";
import {
  block,
  constant,
  entropy,
  logDet,
  matrix,
  maximize,
  minimize,
  scalar,
  sum,
  symmetric,
  vector,
} from "semidef/model";
import { describe, expect, it } from "vitest";
import { plant, plantedBlock } from "../problem/planted.js";
import {
  build,
  dot,
  identity,
  inner,
  multiply,
  type Rows,
  randomOrthogonal,
  range,
  scale,
  symmetrize,
  trace,
  transpose,
  withSpectrum,
} from "../support/matrices.js";
import type { Random } from "../support/random.js";
import { expectHonest, magnitude } from "./support.js";

const monomials = (variables: number, degree: number): number[][] =>
  variables === 0
    ? [[]]
    : range(degree + 1).flatMap((power) => monomials(variables - 1, degree - power).map((rest) => [power, ...rest]));
const keyOf = (a: number[], b: number[]) => a.map((power, i) => power + b[i]).join();

/** A sum of squares of sparse polynomials with a common root, and a basis with many needless monomials. */
function vanishingPolynomial(random: Random) {
  const variables = random.integer(1, 3);
  const degree = random.integer(2, variables === 3 ? 3 : 4);
  const all = monomials(variables, degree);
  const root = range(variables).map(() => 0.7 * random.normal());
  const atRoot = (powers: number[]) => powers.reduce((product, power, i) => product * root[i] ** power, 1);
  const coefficients = new Map<string, number>();
  for (const _ of range(random.integer(2, 4))) {
    const terms = range(random.integer(1, 3)).map(() => ({
      c: random.normal(),
      powers: all[random.integer(1, all.length - 1)],
    }));
    terms.push({ c: -terms.reduce((total, { c, powers }) => total + c * atRoot(powers), 0), powers: all[0] });
    for (const a of terms)
      for (const b of terms) {
        const key = keyOf(a.powers, b.powers);
        coefficients.set(key, (coefficients.get(key) ?? 0) + a.c * b.c);
      }
  }
  return { coefficients, basis: monomials(variables, degree + (variables < 3 ? random.integer(0, 1) : 0)) };
}

describe("the minimum of a polynomial, in a basis with needless monomials", () => {
  it("comes from a sum of squares", () =>
    expectHonest((random, options) => {
      const { coefficients, basis } = vanishingPolynomial(random);
      const gram = symmetric(basis.length);
      const bound = scalar();
      const rows = new Map([[basis[0].join(), [bound]]]);
      for (const [i, a] of basis.entries())
        for (const [j, b] of basis.entries()) rows.set(keyOf(a, b), [...(rows.get(keyOf(a, b)) ?? []), gram.at(i, j)]);
      const matches = [...rows].map(([key, terms]) => sum(terms).eq(coefficients.get(key) ?? 0));
      return [maximize(bound, [gram.succeq(0), ...matches], options).solve(), 0];
    }, 0.95));

  it("comes from moments", () =>
    expectHonest((random, options) => {
      const { coefficients, basis } = vanishingPolynomial(random);
      const moments = new Map([[basis[0].join(), constant(1)]]);
      const moment = (key: string) => moments.get(key) ?? moments.set(key, scalar()).get(key);
      const hankel = block(basis.map((a) => basis.map((b) => moment(keyOf(a, b)))));
      const mean = sum([...coefficients].map(([key, c]) => moment(key).times(c)));
      return [minimize(mean, [hankel.succeq(0)], options).solve(), 0];
    }, 0.95));
});

it("solves a block whose data share a null space", () =>
  expectHonest((random) => {
    const x = range(random.integer(2, 6)).map(random.normal);
    const size = random.integer(2, 5);
    const parts = [plantedBlock(random, x, size), plantedBlock(random, x, 4)];
    const { problem } = plant(x, parts);
    const wide = build(size, size + random.integer(1, 3), random.normal);
    const widened = (a: Rows) => symmetrize(multiply(multiply(transpose(wide), a), wide));
    const [[{ constant, coefficients }]] = parts;
    problem.constraints[0] = { kind: "lmi", constant: widened(constant), coefficients: coefficients.map(widened) };
    return [solve(problem), dot(problem.objective.linear, x)];
  }));

it("finds the fidelity of a pure state with a singular one", () =>
  expectHonest((random, options) => {
    const size = random.integer(2, 5);
    const [pure, mixed] = [1, random.integer(1, size)].map((rank) => {
      const factor = build(size, rank, random.normal);
      const state = multiply(factor, transpose(factor));
      return scale(1 / trace(state), state);
    });
    const x = matrix(size, size);
    const joint = block([
      [pure, x],
      [x.T, mixed],
    ]);
    return [maximize(x.trace(), [joint.succeq(0)], options).solve(), Math.sqrt(inner(pure, mixed))];
  }, 0.95));

describe("an entropy whose argument is singular at every feasible point", () => {
  it("is maximised", () =>
    expectHonest((random) => {
      const size = random.integer(3, 6);
      const rank = random.integer(1, size - 1);
      const outside = withSpectrum(
        randomOrthogonal(random, size),
        range(size).map((i) => +(i >= rank)),
      );
      const x = symmetric(size);
      const ban = [x.inner(outside).eq(0), x.times(outside).eq(0), x.inner(outside).le(0)][random.integer(0, 2)];
      return [maximize(entropy(x), [x.trace().eq(1), ban]).solve(), Math.log(rank)];
    }));

  it("bounds a variable", () =>
    expectHonest((random) => {
      const size = random.integer(3, 5);
      const rank = random.integer(2, size - 1);
      const basis = random.uniform() < 0.5 ? randomOrthogonal(random, size) : identity(size);
      const p = vector(rank);
      const bound = scalar();
      const state = sum(range(rank).map((i) => p.at(i).times(withSpectrum(basis, identity(size)[i]))));
      return [maximize(bound, [entropy(state).ge(bound), p.sum().eq(1)]).solve(), Math.log(rank)];
    }));
});

describe.each([
  ["as written", () => identity(3), 1],
  ["in another basis", (random: Random) => randomOrthogonal(random, 3), 0],
])("a zero on the diagonal, %s,", (_, basisOf, share) => {
  const onFace = (random: Random) => {
    const basis = basisOf(random);
    const z = symmetric(3);
    const x = constant(basis).times(z).times(transpose(basis));
    return { x, face: [z.succeq(0), x.at(0, 0).eq(0)], size: magnitude(random, -2, 0) };
  };

  it("gets no optimum but its own across a duality gap", () =>
    expectHonest((random, options) => {
      const { x, face, size } = onFace(random);
      return [minimize(x.at(0, 1), [...face, x.at(2, 2).minus(x.at(0, 1)).eq(size)], options).solve(), 0];
    }, share));

  it("is never feasible with an entry beside it", () =>
    expectHonest((random, options) => {
      const { x, face, size } = onFace(random);
      return [minimize(0, [...face, x.at(0, 1).eq(size)], options).solve(), "infeasible"];
    }, 0));
});

it("finds a Gibbs state with a tiny eigenvalue, in any basis", () =>
  expectHonest((random) => {
    const x = symmetric(2);
    const gap = 5 + 15 * random.uniform();
    const energy = withSpectrum(randomOrthogonal(random, 2), [0, gap]);
    return [minimize(x.inner(energy).minus(entropy(x)), [x.trace().eq(1)]).solve(), -Math.log1p(Math.exp(-gap))];
  }, 0.9));

it.each([1, 2, 7])("takes no logarithm of a determinant that is zero for every x, on a line of slope %d", (slope) => {
  const w = vector(3);
  const information = sum(range(3).map((k) => w.at(k).times(build(2, 2, (i, j) => (k + 1) ** 2 * slope ** (i + j)))));
  expect(maximize(logDet(information), [w.ge(0), w.sum().eq(1)]).solve().status).toBe("infeasible");
});
