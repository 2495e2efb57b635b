// Problems on which small errors, or a near-certificate, suggest the wrong status.

import { describe, expect, it } from "vitest";
import { withoutMultipliers } from "../../src/form/form.js";
import { type Options, type Problem, solve } from "../../src/index.js";
import { standardize } from "../../src/input/standardize.js";
import { Verifier } from "../../src/verdict/verifier.js";
import type { Lmi, Plain } from "../problem/planted.js";
import { build, diagonal, range } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { VARIANTS } from "../support/thetas.js";
import { expectCertified } from "./checks.js";
import { rotateBlock } from "./generators.js";

/** The constraint that a matrix is positive semidefinite, from the entries (i, j, value) of each coefficient. */
function positive(size: number, ...parts: [number, number, number][][]): Lmi {
  const [constant, ...coefficients] = parts.map((entries) =>
    build(size, size, (i, j) => -(entries.find(([a, b]) => a === Math.min(i, j) && b === Math.max(i, j))?.[2] ?? 0)),
  );
  return { kind: "lmi", constant, coefficients };
}

const minimise = (linear: number[], ...constraints: Plain["constraints"]): Plain => ({
  variables: linear.length,
  objective: { linear },
  constraints,
});

/** By every method, with and without presolve, as written and in two bases that hide the pattern of zeros. */
function results(problem: Plain) {
  const turned = range(2).map((seed) => ({
    ...problem,
    constraints: problem.constraints.map((part) => (part.kind === "lmi" ? rotateBlock(seeded(seed), part) : part)),
  }));
  const settings = [{}, ...VARIANTS].flatMap((variant): Options[] => [variant, { ...variant, presolve: false }]);
  return [problem, ...turned].flatMap((version) =>
    settings.map((options) => {
      const result = solve(version, options);
      expectCertified(version, result);
      return result;
    }),
  );
}

const statuses = (problem: Plain) => [...new Set(results(problem).map(({ status }) => status))];

describe("infeasible at distance zero", () => {
  const weak = positive(2, [[0, 1, 1]], [[0, 0, 1]]);
  const honest = ["infeasible", "stalled", "iteration-limit"];

  it.each([0, 1])("is never solved, with the cost %d", (cost) => {
    for (const status of statuses(minimise([cost], weak))) expect(honest).toContain(status);
  });

  it("is not unbounded, though it has a ray", () => {
    for (const status of statuses(minimise([-1], weak))) expect(honest).toContain(status);
  });
});

it("does not take the dual's value across a duality gap", () => {
  const gap = positive(
    3,
    [[2, 2, 1]],
    [
      [0, 1, 1],
      [2, 2, 1],
    ],
    [[1, 1, 1]],
  );
  for (const { status, objective } of results(minimise([1, 0], gap))) {
    expect(["optimal", "inaccurate", "stalled", "iteration-limit"]).toContain(status);
    if (status === "optimal" || status === "inaccurate") expect(Math.abs(objective)).toBeLessThan(0.05);
  }
});

describe("a solution that is merely large", () => {
  it.each([1e-4, 1e-7])("is not infeasible where x ≥ 1/%d", (small) => {
    const block = positive(
      2,
      [
        [0, 1, 1],
        [1, 1, small],
      ],
      [[0, 0, 1]],
    );
    expect(statuses(minimise([1], block))).not.toContain("infeasible");
  });

  it("is not infeasible between rows that are nearly parallel", () => {
    const rows = [
      [1, -1],
      [1, -1 - 1e-10],
    ];
    const problem = minimise([0, 1], { kind: "linear", rows, lower: [1, -Infinity], upper: [Infinity, 0] });
    expect(statuses(problem)).not.toContain("infeasible");
  });

  it("is not infeasible at the end of a chain of squares", () => {
    const link = (k: number) =>
      positive(
        2,
        [[1, 1, 1]],
        ...range(7).map((j): [number, number, number][] => (j === k ? [[0, 1, 1]] : j === k + 1 ? [[0, 0, 1]] : [])),
      );
    const first = { kind: "linear" as const, rows: [[1, 0, 0, 0, 0, 0, 0]], lower: [2], upper: [Infinity] };
    expect(statuses(minimise([0, 0, 0, 0, 0, 0, 1], first, ...range(6).map(link)))).not.toContain("infeasible");
  });

  it("is not unbounded where the bound is far away", () => {
    const rows = [
      [1, -1],
      [-1, 1 + 1e-10],
    ];
    const problem = minimise([-1, 0], { kind: "linear", rows, lower: [-Infinity, -Infinity], upper: [0, 1] });
    expect(statuses(problem)).not.toContain("unbounded");
  });

  it("is not unbounded under a faint curvature", () => {
    const result = solve({
      variables: 2,
      objective: { linear: [0, -1], quadratic: diagonal([1, 1e-20]) },
      constraints: [],
    });
    expect(result.status).toBe("optimal");
    expect(result.x[1] / 1e20).toBeCloseTo(1, 5);
  });
});

it("does not take rounding for a contradiction where the feasible set is one point", () => {
  const point: Lmi = { kind: "lmi", constant: diagonal([0.1, -0.1]), coefficients: [diagonal([-1, 1])] };
  expect(statuses(minimise([1], point))).not.toContain("infeasible");
});

it("does not take a free direction of no cost for a ray", () => {
  const block = positive(2, [[0, 0, 1]], [[0, 0, -1]], [[1, 1, 1]]);
  expect(statuses(minimise([-1, 0], block))).not.toContain("unbounded");
});

it.each<[string, Problem["constraints"]]>([
  [
    "bounds that cross by little",
    [
      {
        kind: "linear",
        rows: [
          [1, 1],
          [2, 2],
        ],
        lower: [1, -Infinity],
        upper: [Infinity, 2 - 1e-4],
      },
    ],
  ],
  [
    "equalities that disagree",
    [
      {
        kind: "linear",
        rows: [
          [1, 0],
          [0, 1],
          [1, 1],
        ],
        lower: [1, 1, 3],
        upper: [1, 1, 3],
      },
    ],
  ],
  ["a constant block", [{ kind: "lmi", constant: diagonal([-1, 1e-9]), coefficients: {} }]],
  ["a constant row", [{ kind: "linear", rows: [[0, 0]], lower: [1] }]],
])("proves infeasibility from %s", (_, constraints) => {
  const problem = { variables: 2, objective: { linear: [1, -1] }, constraints };
  const result = solve(problem);
  expect(result).toMatchObject({ status: "infeasible", objective: Infinity, dualObjective: Infinity });
  expectCertified(problem, result);
});

it("names a row whose own bounds cross", () => {
  const result = solve(minimise([1], { kind: "linear", rows: [[1], [2]], lower: [0, 2], upper: [5, 1] }));
  expect(result.status).toBe("infeasible");
  expect(result.message).toContain("constraints[0].rows[1]");
});

it("takes no far point for feasible by a margin that a certificate could overlook", () => {
  // x ≥ y + 1 and x ≤ (1 + 1e-14)y. At y = 1e20 both hold by more than their rounding errors.
  const problem = minimise([0, 0], {
    kind: "linear",
    rows: [
      [1, -1],
      [-1, 1 + 1e-14],
    ],
    lower: [1, 0],
    upper: [Infinity, Infinity],
  });
  const { form } = standardize(problem);
  const { isInterior, primal } = new Verifier(form).judge(withoutMultipliers(form, Float64Array.of(1e20 + 5e5, 1e20)));
  expect([primal.error, isInterior, primal.isRemote]).toEqual([0, false, true]);
});

describe("a multiplier whose entries differ by many orders of magnitude", () => {
  it.each([
    [1e9, 1e3, 1],
    [1e8, 1, 10],
    [1e12, 1e7, 1e4],
  ])("is seen to be indefinite in the units %d, %d, %d", (...units) => {
    const matrix = build(3, 3, (i, j) => units[i] * units[j] * (i === j ? 1 : -0.6));
    const cost = units.reduce((total, unit) => total + unit * unit, 0);
    const entries = range(3).flatMap((i) => range(i + 1).map((j) => [j, i, 1]));
    // The second variable only keeps the block in one piece.
    const coupling = matrix.flat().reduce((total, entry) => total + entry, 0);
    const problem = minimise(
      [cost, coupling],
      positive(
        3,
        [],
        range(3).map((i) => [i, i, 1]),
        entries,
      ),
    );
    const { form } = standardize(problem);
    const solution = { ...withoutMultipliers(form, new Float64Array(2)), blocks: [Float64Array.from(matrix.flat())] };
    expect(new Verifier(form).judge(solution).localError).toBeGreaterThan(0.01);
  });

  // The multiplier (t, s, 1) needs t^α s^(1−α) of about 1 with t below the tolerance, which no double s gives.
  it.each([0.99, 0.999])("is seen to be outside the dual power cone with the exponent %d", (exponent) => {
    const constraint = { kind: "power", exponent, rows: [[0], [0], [1]], offset: [1, 0, 0] };
    const result = solve({ variables: 1, objective: { linear: [1] }, constraints: [constraint] });
    expect(["optimal", "infeasible", "unbounded"]).not.toContain(result.status);
  });
});

it.each([
  ["a cubic in the year", (i: number) => range(4).map((k) => (1995 + i) ** k)],
  ["a line in Unix seconds", (i: number) => [1, 1.7e9 + i]],
  ["Hilbert's matrix", (i: number) => range(8).map((j) => 1 / (i + j + 1))],
])("confirms a certificate on nearly dependent rows exactly: %s", (_, rowAt) => {
  const [rows, random] = [range(30).map(rowAt), seeded(1)];
  const targets = rows.map(() => random.normal());
  const band = { kind: "linear", rows, lower: targets.map((y) => y - 0.1), upper: targets.map((y) => y + 0.1) };
  const problem = minimise(
    rows[0].map(() => 0),
    band,
  );
  const result = solve(problem);
  expect(result.status).toBe("infeasible");
  expectCertified(problem, result);
});
