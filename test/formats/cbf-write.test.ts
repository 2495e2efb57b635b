import { solve } from "semidef";
import { parseCbf, writeCbf } from "semidef/formats";
import { expect, it } from "vitest";
import { expectNear } from "../model/support.js";
import { range } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { FAMILIES } from "../verdict/cones.js";

it.each(Object.entries(FAMILIES))("writes problems in %s that read back with their answers", (_, kinds) => {
  for (const seed of range(30)) {
    const { problem, status, objective } = Object.values(kinds)[seed % 3](seeded(seed));
    if (problem.objective.quadratic) continue;
    const solution = parseCbf(writeCbf({ ...problem, objective: { ...problem.objective, constant: 2 } })).model.solve();
    expect(solution.status, `seed ${seed}`).toBe(status);
    if (status === "optimal") expectNear(solution.objective, objective + 2, 1e-5 * (1 + Math.abs(objective)));
  }
});

it("writes the format's own order and signs, with every number exact", () => {
  const rows = [[1], [0], [0]];
  const text = writeCbf({
    variables: 1,
    objective: { linear: [-0.1] },
    constraints: [
      { kind: "exponential", rows, offset: [0, 1, 1 / 3] },
      { kind: "power", rows, offset: [5, 1, 0], exponent: 0.25 },
      { kind: "linear", rows: [[2]], lower: [-9] },
      { kind: "lmi", constant: [[-1]], coefficients: [[[3]]] },
    ],
  });
  expect(text.trim().split(/\n+/).join("|")).toBe(
    "VER|3|POWCONES|1 2|2|0.25|0.75|OBJSENSE|MIN|VAR|1 1|F 1|PSDCON|1|1|CON|7 3|L- 1|EXP 3|@0:POW 3|OBJACOORD|1|0 -0.1|" +
      `ACOORD|3|0 0 -2|3 0 1|4 0 1|BCOORD|5|0 -9|1 ${1 / 3}|2 1|4 5|5 1|HCOORD|1|0 0 0 0 -3|DCOORD|1|0 0 0 1`,
  );
  expectNear(solve(parseCbf(text).model.problem).x[0], -Math.log(3));
});

it.each([
  [{ objective: { quadratic: [[1]] } }, "objective.quadratic: the CBF format holds only a linear objective"],
  [
    { constraints: [{ kind: "convex", value: () => 0, gradient: () => [0] }] },
    "constraints[0]: the CBF format holds only cones",
  ],
])("refuses what the format cannot hold", (part, message) =>
  expect(() => writeCbf({ variables: 1, constraints: [], ...part })).toThrow(message),
);
