import { solve } from "semidef";
import { minimize, symmetric } from "semidef/model";
import { expect, it } from "vitest";

/** x₀ + x₁ = 2 and x₀ − x₁ = 1, against size × x₁ = 0. */
const withRow = (size: number) => {
  const rows = [
    [1, 1],
    [0, size],
    [1, -1],
  ];
  const bounds = [2, 0, 1];
  const constraints = [{ kind: "linear" as const, rows, lower: bounds, upper: bounds }];
  return solve({ variables: 2, objective: { linear: [1, 0] }, constraints });
};

it("keeps the status, and names a row of rounding noise that the certificate rests on", () => {
  expect([withRow(1e-14).status, withRow(1e-3).status]).toEqual(["infeasible", "infeasible"]);
  expect(withRow(1e-14).message).toMatch(/constraints\[0\]\.rows\[1\], which is 1e-14 .* likely rounding noise/);
  expect(withRow(1e-3).message).not.toMatch(/noise/);
});

it.each([false, true])("does so in a model, unless the row takes no part (dualize: %s)", (dualize) => {
  const X = symmetric(3);
  const noise = X.at(0, 0).plus(X.at(1, 1)).times(3e-16).eq(0);
  const solveWith = (...rest) => minimize(X.trace(), [X.succeq(0), X.at(2, 2).eq(1), ...rest], { dualize }).solve();
  const resting = solveWith(noise, X.at(0, 0).plus(X.at(1, 1).times(2)).eq(1));
  const other = solveWith(X.at(0, 1).times(3e-16).le(1e-15), X.at(2, 2).plus(X.at(1, 1)).eq(0.5));
  expect([resting.status, other.status]).toEqual(["infeasible", "infeasible"]);
  expect(resting.message).toMatch(/likely rounding noise/);
  expect(other.message).not.toMatch(/noise/);
});
