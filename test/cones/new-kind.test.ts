import { readdirSync, readFileSync } from "node:fs";
import { solve } from "semidef";
import { expect, it } from "vitest";
import { Driver } from "../../src/driver/driver.js";
import { finish } from "../../src/driver/finish.js";
import { statusOf } from "../../src/driver/outcome.js";
import { Session } from "../../src/driver/session.js";
import { standardize } from "../../src/input/standardize.js";
import { build, identity, range } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { RISING } from "./rising.js";

/** The problem with 0 ≤ u₁x₁ ≤ u₂x₂ ≤ … as one more cone. */
function solveRising(problem, units, options = {}) {
  const { variables } = problem;
  const standard = standardize(problem);
  const signs = { ...asRows(units), rows: build(variables, variables, (i, j) => (i === j ? units[i] : 0)) };
  const { inequalities: rows } = standardize({ variables, constraints: [signs] }).form;
  const batch = { kind: RISING, count: 1, first: Int32Array.of(0, variables), parameters: new Float64Array(0), rows };
  const form = { ...standard.form, cones: [batch, ...standard.form.cones] };
  const driver = new Driver({ ...standard, form }, undefined, new Session(options, performance.now()), {});
  const outcome = finish(driver.run(() => {}));
  return { status: statusOf(outcome), objective: outcome.answer.objective };
}

const asRows = (units) => ({
  kind: "linear",
  rows: build(units.length, units.length, (i, j) => (j === i ? units[j] : j === i - 1 ? -units[j] : 0)),
  lower: units.map(() => 0),
});

it.each([{}, { method: "barrier" }, { method: "penalty" }])("solves with a new kind of cone, by %j", (options) => {
  for (const seed of range(10)) {
    const random = seeded(seed);
    const units = range(6).map(() => 10 ** random.integer(-2, 2));
    const ball = {
      kind: "second-order",
      rows: [units.map(() => 0), ...identity(6)],
      offset: [3, ...units.map(() => 0)],
    };
    const objective = { linear: units.map(() => random.normal() - 0.5) };
    const expected = solve({ variables: 6, objective, constraints: [ball, asRows(units)] });
    const found = solveRising({ variables: 6, objective, constraints: [ball] }, units, options);
    expect([expected.status, found.status]).toEqual(["optimal", "optimal"]);
    expect(found.objective).toBeCloseTo(expected.objective, 5);
  }
});

it("finds certificates with it", () => {
  const falling = { kind: "linear", rows: [[1, 0, -1]], lower: [1] };
  expect(solveRising({ variables: 3, constraints: [falling] }, [1, 1, 1]).status).toBe("infeasible");
  const objective = { linear: [1, -2, 1] };
  expect(solveRising({ variables: 3, objective, constraints: [] }, [1, 1, 1]).status).toBe("unbounded");
});

it.each(["form", "transforms", "verdict", "newton", "methods", "driver", "oracle"])("%s names no kind", (folder) => {
  const files = readdirSync(`src/${folder}`, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const naming = /cones\/(second-order|non-symmetric)|second_?order|non_?symmetric|\.parameters\[/i;
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter((name) => naming.test(readFileSync(`src/${folder}/${name}`, "utf8")))).toEqual([]);
});
