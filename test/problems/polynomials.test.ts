import { sumOfSquaresBound } from "semidef/problems";
import { expect, it } from "vitest";
import { expectNear } from "../model/support.js";
import { dot, multiply, toRows } from "../support/matrices.js";
import { answer, eigenvalues } from "./support.js";

/** Each term is its coefficient and then its powers. */
const polynomial = (text: string) =>
  text.split(", ").map((term) => {
    const [coefficient, ...powers] = term.split(" ").map(Number);
    return { coefficient, powers };
  });
const monomial = (powers, x) => powers.reduce((product, power, i) => product * x[i] ** power, 1);

it.each([
  ["a constant", "3 0", 3],
  ["a double well", "1 4, -2 2, 5 0", 4],
  ["x⁴ + y⁴ − 4xy", "1 4 0, 1 0 4, -4 1 1", -2],
  ["the six-hump camel", `4 2 0, -2.1 4 0, ${1 / 3} 6 0, 1 1 1, -4 0 2, 4 0 4`, -1.0316284535],
  ["repeated terms", "1 2, 1 2, 4 1, 1 3, -1 3", -2],
])("bounds %s, with a proof", (_, text, minimum) => {
  const terms = polynomial(text);
  const { bound, certificate } = answer(sumOfSquaresBound(terms));
  expectNear(bound, minimum);
  const x = [0.7, -1.1];
  const z = certificate.basis.map((powers) => monomial(powers, x));
  const value = terms.reduce((sum, { coefficient, powers }) => sum + coefficient * monomial(powers, x), 0);
  expectNear(dot(z, multiply([z], toRows(certificate.gram))[0]), value - bound, 1e-5);
  expect(eigenvalues(certificate.gram)[0]).toBeGreaterThan(-1e-9);
});

it.each([
  ["a cubic", "1 3, 1 2"],
  ["a negative square", "-1 2"],
  ["Motzkin's polynomial", "1 4 2, 1 2 4, -3 2 2, 1 0 0"],
])("has no bound for %s", (_, text) =>
  expect(answer(sumOfSquaresBound(polynomial(text)))).toEqual({ bound: -Infinity }),
);

it.each([
  ["1 2, 1 1 1", "polynomial[1].powers: expected an array of length 1"],
  ["1 -2", "polynomial[0].powers[0]: expected a non-negative integer"],
  ["1 1e9", "needs over 2000 monomials"],
])("refuses %s", (text, message) => expect(() => sumOfSquaresBound(polynomial(text))).toThrow(message));
