// The lines, files and exit codes that CSDP's callers rely on.
import { parseSdpa } from "semidef/formats";
import { expect, it } from "vitest";
import { inFolder } from "./folder.js";

const { run, put, get } = inFolder("dist/csdp.cjs");
const figure = (text: string, label: string) =>
  Number(new RegExp(`^${label}: (-?\\d\\.\\d+e[+-]\\d\\d) $`, "m").exec(text)?.[1]);

it("reports success and both objectives, and writes plain lines of numbers", () => {
  const { status, stdout, stderr } = run(["problem", "answer"]);
  expect([status, stderr, stdout.match(/.*Success.*/g)]).toEqual([0, "", ["Success: SDP solved"]]);
  for (const side of ["Primal", "Dual"]) expect(figure(stdout, `${side} objective value`)).toBeCloseTo(13 / 6, 6);
  expect(Math.abs(figure(stdout, "Real Relative Gap"))).toBeLessThan(1e-8);
  expect(get("answer")).toMatch(/^([-+.e\d]+ )+\n(1( \d+){3} [-+.e\d]+\n)+(2( \d+){3} [-+.e\d]+\n)+$/);
});

it.each([
  ["primal", 1, "1\n1\n1\n-1\n1 1 1 1 1\n"],
  ["dual", 2, "1\n1\n2\n1\n0 1 1 1 1\n1 1 2 2 1\n"],
])("calls the %s infeasible where CSDP does", (side, exitCode, text) => {
  put("problem", text);
  const { status, stdout } = run(["problem", "answer"]);
  expect([status, stdout.match(/.*Success.*/g)]).toEqual([exitCode, [`Success: SDP is ${side} infeasible`]]);
  expect(get("answer")).toMatch(/^\S+ \n[12] 1 /);
});

it("honours the iteration limit, and goes on from the file that it leaves", () => {
  put("param.csdp", "maxiter=2\n");
  const { status, stdout } = run(["problem", "answer"]);
  expect([status, stdout]).toEqual([4, expect.stringContaining("\nFailure: return code is 4 \n")]);
  const [x, y] = get("answer").split(" ").map(Number);
  const [first, second] = parseSdpa(get("problem")).objective.linear;
  expect(figure(stdout, "Dual objective value")).toBeCloseTo(first * x + second * y, 3);
  put("param.csdp", "");
  expect(run(["problem", "answer", "answer"]).status).toBe(0);
});

it("reports a partial success where the limit ends it near a solution", () => {
  put("param.csdp", `maxiter=${run(["problem"]).stdout.match(/^Iter: /gm).length - 2}\n`);
  expect(run(["problem"])).toMatchObject({ status: 3, stdout: expect.stringContaining("\nPartial Success: ") });
});

it("honours the tolerances, and warns of the rest unless it is silent", () => {
  const iterations = () => run(["problem"]).stdout.match(/^Iter: /gm).length;
  const usual = iterations();
  put(
    "param.csdp",
    "\ufeff# loose\r\naxtol = 1e-2\r\natytol=1.0e-2\r\nobjtol=0.01\r\nperturbobj=0\r\nmaxiter=many\r\n",
  );
  expect(iterations()).toBeLessThan(usual);
  expect(run(["problem"]).stdout).toMatch(/line 6: "maxiter=many" cannot be used\n.*no effect here: perturbobj\n/);
  put("param.csdp", "printlevel=0\nperturbobj=0\n");
  expect(run(["problem"])).toMatchObject({ status: 0, stdout: "", stderr: "" });
});

it.each([
  [[], 200, /Usage/],
  [["absent"], 201, /cannot read absent/],
  [["problem", "answer", "absent"], 202, /cannot read absent/],
  [["problem", "absent/answer"], 204, /cannot write/],
])("ends %j with %i, and nothing on standard error", (args, status, cause) => {
  expect(run(args)).toMatchObject({ status, stdout: expect.stringMatching(cause), stderr: "" });
});
