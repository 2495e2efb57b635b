import { solve } from "semidef";
import { parseCbf, parseSdpa } from "semidef/formats";
import { expect, it } from "vitest";
import { agrees, contentOf, membersOf } from "../../bench/collection.js";
import { describeWithData } from "../support/data.js";

/** Their certificates take a run on the least violation. */
const TWO_RUNS = /isil01|lpi_(cplex1|gosh|greenbea)/;

describeWithData("the first run", (path) => {
  const members = membersOf({ folder: path("collection"), set: "linear,quadratic,exponential,infeasible" });

  it.each(members.map((member) => [member.name, member]))("settles %s", (name, member) => {
    const { status, objective, result } = parseCbf(contentOf(member)).model.solve();
    expect(status).toBe(member.status);
    if (status === "optimal") expect(agrees(member, objective)).toBe(true);
    expect(result.runs.length).toBeLessThanOrEqual(TWO_RUNS.test(name) ? 2 : 1);
  });

  it.each([
    ["goes on past a disputed answer", "collection", "control", /DLR2/],
    ["keeps its residual where the Newton matrix loses its digits", "sdplib", "core", /control8/],
  ])("%s", (_, folder, set, only) => {
    const [member] = membersOf({ folder: path(folder), set, only });
    const { status, runs } = solve(parseSdpa(contentOf(member)), { method: "primal-dual" });
    expect([status, runs.length]).toEqual(["optimal", 1]);
  });
});
