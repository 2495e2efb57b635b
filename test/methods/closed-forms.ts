// Problems over a symmetric matrix variable, whose answers are known in closed form.
import type { Problem } from "semidef";
import * as m from "../support/matrices.js";
import { seeded } from "../support/random.js";

/** X as an affine matrix of its lower triangle. */
export function symmetricVariable(size: number) {
  const cells = m.range(size).flatMap((i) => m.range(i + 1).map((j) => [i, j]));
  const argument = {
    constant: { size, rows: [], columns: [], values: [] },
    coefficients: cells.map(([i, j]) => ({ size, rows: [i], columns: [j], values: [1] })),
  };
  return {
    variables: cells.length,
    argument,
    /** The gradient of x ↦ A·X. */
    inner: (a: m.Rows) => cells.map(([i, j]) => (i === j ? 1 : 2) * a[i][j]),
    read: (x: ArrayLike<number>) =>
      m.build(size, size, (i, j) => x[(Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j)]),
  };
}

function spectralData(seed: number, size: number, low: number, high: number) {
  const random = seeded(seed);
  const basis = m.randomOrthogonal(random, size);
  const values = m.range(size).map(() => low + (high - low) * random.uniform());
  return { values, of: (f: (value: number) => number) => m.withSpectrum(basis, values.map(f)) };
}

/** max trace X with X² ⪯ A. */
export function squareRoot(seed: number, size: number) {
  const data = spectralData(seed, size, 0.5, 4);
  const { variables, argument, inner, read } = symmetricVariable(size);
  const problem: Problem = {
    variables,
    objective: { linear: inner(m.scale(-1, m.identity(size))) },
    constraints: [{ kind: "square", argument, constant: data.of((v) => -v) }],
  };
  return { problem, read, answer: data.of(Math.sqrt), optimum: -m.trace(data.of(Math.sqrt)) };
}

/** min trace X with log X ⪰ C. */
export function exponential(seed: number, size: number) {
  const data = spectralData(seed, size, -1, 1);
  const { variables, argument, inner, read } = symmetricVariable(size);
  const problem: Problem = {
    variables,
    objective: { linear: inner(m.identity(size)) },
    constraints: [{ kind: "negative-log", argument, constant: data.of((v) => v) }],
  };
  return { problem, read, answer: data.of(Math.exp), optimum: m.trace(data.of(Math.exp)) };
}

/** min trace(HX) + trace(X log X) with trace X = 1. */
export function gibbsState(seed: number, size: number) {
  const data = spectralData(seed, size, -2, 2);
  const { variables, argument, inner, read } = symmetricVariable(size);
  const partition = data.values.reduce((sum, v) => sum + Math.exp(-v), 0);
  const problem: Problem = {
    variables,
    objective: { linear: inner(data.of((v) => v)), terms: [{ kind: "trace-x-log-x", argument }] },
    constraints: [{ kind: "linear", rows: [inner(m.identity(size))], lower: [1], upper: [1] }],
  };
  return { problem, read, answer: data.of((v) => Math.exp(-v) / partition), optimum: -Math.log(partition) };
}

/** min −log det Σ w_i v_i v_iᵀ over the simplex. */
export function optimalDesign(seed: number, count: number, size: number) {
  const points = m.build(count, size, seeded(seed).normal);
  const coefficients = points.map((v) => m.build(size, size, (i, j) => v[i] * v[j]));
  const problem: Problem = {
    variables: count,
    objective: {
      terms: [{ kind: "negative-log-det", argument: { constant: m.zeros(size), coefficients } }],
    },
    constraints: [
      { kind: "linear", rows: m.identity(count), lower: points.map(() => 0) },
      { kind: "linear", rows: [points.map(() => 1)], lower: [1], upper: [1] },
    ],
  };
  return { problem, coefficients };
}
