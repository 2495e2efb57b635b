import { solve } from "semidef";
import { entropy, minimize, symmetric } from "semidef/model";
import { describe, expect, it } from "vitest";
import * as m from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { matrixFunction } from "../support/spectra.js";
import { exponential, gibbsState, optimalDesign, squareRoot } from "./closed-forms.js";
import { METHODS } from "./reference.js";
import { expectOptimal } from "./support.js";

const FORMS = { "the square root of A": squareRoot, "the exponential of C": exponential, "Gibbs' state": gibbsState };
const SIZES = [2, 4, 7];

describe.each(METHODS)("the %s method", (method) => {
  describe.each(Object.entries(FORMS))("finds %s", (_, make) => {
    it.each(SIZES)("of size %d", (size) => {
      const { problem, read, answer, optimum } = make(size, size);
      const result = solve(problem, { method, tolerance: 1e-8 });
      expectOptimal(problem, result);
      expect(m.distance(read(result.x), answer)).toBeLessThan(1e-6);
      expect(Math.abs(result.objective - optimum)).toBeLessThan(1e-6);
    });
  });

  it.each(SIZES)("finds a D-optimal design in dimension %d that meets the equivalence theorem", (size) => {
    const { problem, coefficients } = optimalDesign(size, 5 * size, size);
    const result = solve(problem, { method, tolerance: 1e-8 });
    expectOptimal(problem, result);
    const covariance = matrixFunction(m.combine(m.zeros(size), result.x, coefficients), (v) => 1 / v);
    const variances = coefficients.map((point) => m.inner(point, covariance));
    expect(Math.abs(Math.max(...variances) / size - 1)).toBeLessThan(1e-6);
    expect(Math.max(...variances.map((variance, i) => Math.abs(result.x[i] * (size - variance))))).toBeLessThan(1e-6);
  });
});

it("finds a Gibbs state whose least eigenvalues are below rounding", () => {
  const size = 8;
  const energies = m.range(size).map((k) => 12 * k);
  const hamiltonian = m.withSpectrum(m.randomOrthogonal(seeded(1), size), energies);
  const state = symmetric(size);
  const { status, objective } = minimize(state.inner(hamiltonian).minus(entropy(state)), [state.trace().eq(1)]).solve();
  expect(status).toBe("optimal");
  expect(objective).toBeCloseTo(-Math.log(energies.reduce((total, energy) => total + Math.exp(-energy), 0)), 6);
});
