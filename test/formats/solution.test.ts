import { solve } from "semidef";
import { parseSdpa, parseSolution, writeSolution } from "semidef/formats";
import { expect, it } from "vitest";
import { fixture, plain, refusal } from "./support.js";

const problem = parseSdpa(fixture("dialects/base.dat-s"));

it("reads back exactly what it wrote, with the signs of lower bounds and equalities", () => {
  const rows = {
    kind: "linear",
    rows: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    lower: [1, -5, 2],
    upper: [Infinity, 3, 2],
  };
  const bounded = { variables: 3, objective: { linear: [1, -2, 3] }, constraints: [rows] };
  for (const each of [problem, bounded]) {
    const { x, multipliers } = solve(each);
    expect(plain(parseSolution(writeSolution(each, { x, multipliers }), each))).toEqual(plain({ x, multipliers }));
  }
});

it.each(["csdp", "version-1"])("starts from the solution file of %s", (name) => {
  const warm = solve(problem, { start: parseSolution(fixture(`solutions/${name}.sol`), problem) });
  expect([warm.status, warm.objective]).toEqual(["optimal", expect.closeTo(13 / 6, 6)]);
  expect(warm.newtonSteps).toBeLessThan(solve(problem).newtonSteps);
});

const square = parseSdpa("2\n2\n2 -2\n1 1\n1 1 1 1 1\n2 2 2 2 1\n");

it("reads an x that spans lines", () => {
  expect([...parseSolution("3\n\n4\n2 1 1 1 5", square).x]).toEqual([3, 4]);
});

it.each([
  ["", /line 1: the problem has 2 variables, but the solution has 0/],
  ["1\n1 1 1 1 2", /has 1 numbers/],
  ["1 2 3", /has 3 numbers/],
  ["1,5 2", /expected a finite number, not "1,5"/],
  ["1 2\n2 1 1 1", /line 2: expected a matrix, .* not 4 numbers/],
  ["1 2\n3 1 1 1 1", /the matrix must be from 1 to 2/],
  ["1 2\n1 3 1 1 1", /the block must be from 1 to 2/],
  ["1 2\n2 1 1 3 1", /the column must be from 1 to 2/],
  ["1 2\n2 2 1 2 1", /block 2 is diagonal/],
])("refuses %j", (text, cause) => expect(refusal(() => parseSolution(text, square)).message).toMatch(cause));

it("refuses to write another problem's result, or cones", () => {
  const disc = { variables: 1, constraints: [{ kind: "second-order", rows: [[0], [1]], offset: [1, 0] }] };
  expect(refusal(() => writeSolution(problem, solve(disc))).message).toMatch(/a result of this problem/);
  expect(refusal(() => writeSolution(disc, solve(disc))).message).toMatch(/holds no cones/);
});
