import { solve } from "semidef";
import { maximize, minimize, scalar, symmetric, vector } from "semidef/model";
import { expect, it } from "vitest";

const X = symmetric(3);
const eigenvalue = maximize(X.sum(), [X.succeq(0), X.trace().eq(1)]);
const total = (runs, field) => runs.reduce((sum, run) => sum + run[field], 0);

it("lists the one run of an easy problem", () => {
  const { runs, newtonSteps, seconds } = solve(eigenvalue.problem);
  const run = { stage: "primal-dual (log)", preparation: "equilibrated", ending: "optimal", isAnswer: true };
  expect(runs).toEqual([{ ...run, steps: newtonSteps, seconds: expect.any(Number) }]);
  expect(runs[0].seconds).toBeGreaterThan(0);
  expect(runs[0].seconds).toBeLessThan(seconds);
});

it("names the method and the preparation that the options ask for", () => {
  const { runs } = solve(eigenvalue.problem, { method: "barrier", theta: "inverse", presolve: false });
  expect(runs).toMatchObject([{ stage: "barrier (inverse)", preparation: "as given" }]);
});

it("names the limit that has ended a run", () => {
  expect(solve(eigenvalue.problem, { iterationLimit: 2 }).runs).toMatchObject([{ ending: "iteration-limit" }]);
  expect(solve(eigenvalue.problem, { signal: AbortSignal.abort() }).runs).toEqual([]);
});

it("holds the runs of all the solves of a model, and one answer", () => {
  const x = vector(2);
  const { status, result } = minimize(x.sum(), [x.at(0).succ(x.at(1)), x.ge(1)]).solve();
  expect(status).toBe("optimal");
  expect(result.runs.map(({ preparation, isAnswer }) => [preparation, isAnswer])).toEqual([
    ["strict point", false],
    ["equilibrated", true],
  ]);
  expect(total(result.runs, "steps")).toBe(result.newtonSteps);
});

it("marks the runs on a model's other side", () => {
  // Infeasible, with no certificate.
  const [Y, t] = [symmetric(2), scalar()];
  const { runs } = minimize(t, [Y.succeq(0), Y.at(0, 0).eq(0), Y.at(0, 1).eq(1), Y.at(1, 1).eq(t)]).solve().result;
  const sides = runs.map(({ preparation }) => preparation.startsWith("other side, "));
  expect([sides[0], sides.at(-1)]).toEqual([false, true]);
  expect(runs.filter(({ isAnswer }) => isAnswer).length).toBeLessThan(2);
});
