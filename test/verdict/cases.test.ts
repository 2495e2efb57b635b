import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseSdpa } from "../../src/formats/index.js";
import { solve } from "../../src/index.js";
import { describeWithData } from "../support/data.js";
import { VARIANTS } from "../support/thetas.js";
import { expectCertified } from "./checks.js";

type Expected = { accept: string[]; objective: number | null; absoluteTolerance: number };

const fixture = (name: string) => readFileSync(new URL(`../fixtures/hard/${name}`, import.meta.url), "utf8");
const expected: Record<string, Expected> = JSON.parse(fixture("expected.json"));

describe.each(Object.entries(expected))("%s", (name, { accept, objective, absoluteTolerance }) => {
  const problem = parseSdpa(fixture(`${name}.dat-s`));

  it("is answered as expected", () => {
    const result = solve(problem);
    expect(accept).toContain(result.status);
    expectCertified(problem, result);
    if (objective !== null) expect(Math.abs(result.objective - objective)).toBeLessThanOrEqual(absoluteTolerance);
  });

  it.each([true, false])("gets no false status from any method, with presolve %s", (presolve) => {
    const honest = [...accept, "stalled", "iteration-limit", ...(objective === null ? [] : ["inaccurate"])];
    for (const variant of [{}, ...VARIANTS]) {
      const result = solve(problem, { ...variant, presolve });
      expect(honest, JSON.stringify(variant)).toContain(result.status);
      expectCertified(problem, result);
      if (result.status !== "optimal") continue;
      expect(Math.abs(result.objective - Number(objective))).toBeLessThanOrEqual(absoluteTolerance);
    }
  });
});

describeWithData("public problems", (path) => {
  const real: Record<string, Expected> = JSON.parse(readFileSync(path("cases/real/expected.json"), "utf8"));
  const valued = Object.entries(real).filter(([name, { objective }]) => objective !== null && !name.endsWith(".cbf"));

  it.each(valued)("solves %s", (name, { objective }) => {
    const result = solve(parseSdpa(readFileSync(path("cases/real", name))));
    expect(result.status).toBe("optimal");
    expect(Math.abs(result.objective - Number(objective))).toBeLessThan(1e-6 * (1 + Math.abs(Number(objective))));
  });

  it.each([
    ["infp1", "infeasible"],
    ["infd1", "unbounded"],
  ])("proves %s %s by every method", (name, status) => {
    const problem = parseSdpa(readFileSync(path("sdplib", `${name}.dat-s`)));
    for (const variant of [{}, { presolve: false }, ...VARIANTS]) {
      const result = solve(problem, variant);
      expect(result.status, JSON.stringify(variant)).toBe(status);
      expectCertified(problem, result);
    }
  });
});
