// An exhausted heap ends the process, so each case runs in a child of its own, on the built package.
import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";

it.each([
  ["a dense Hessian", "m.minimize(m.sumSquares(m.constant(ones(300)).times(m.matrix(300, 3000)).sum(1))).solve()"],
  ["a huge variable", "m.minimize(0, [m.symmetric(30000).succeq(0)]).solve()"],
  [
    "a product with dense matrices",
    "m.minimize(0, [m.constant(ones(400)).times(m.symmetric(400)).times(ones(400)).eq(0)]).solve()",
  ],
  ["a sum in every entry", "m.minimize(0, [m.vector(100).sum().times(ones(500)).succeq(0)]).solve()"],
  ["a sum on every row", "m.minimize(0, [m.vector(300000).le(m.vector(100).sum())]).solve()"],
  ["many constraints", "m.minimize(0, Array.from({ length: 3e6 }, (_, i) => m.scalar().ge(i))).solve()"],
])("refuses %s on a heap of 256 MB", (_, work) => {
  const code = `import * as m from "semidef/model";
    const ones = (n) => Array(n).fill(Array(n).fill(1));
    try { ${work}; } catch (error) { console.log(error.code ?? error); }`;
  const flags = ["--max-old-space-size=256", "--input-type=module"];
  expect(execFileSync(process.execPath, [...flags, "-e", code], { encoding: "utf8" })).toBe("too-large\n");
});
