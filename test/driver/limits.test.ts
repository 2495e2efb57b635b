import { describe, expect, it } from "vitest";
import { maxCut } from "../../bench/generate.js";
import {
  iterate,
  type Options,
  type Problem,
  type Progress,
  SemidefError,
  solve,
  solveAsync,
} from "../../src/index.js";
import { Workspace } from "../../src/wasm/workspace.js";
import { follow } from "../methods/support.js";
import { diagonal, range } from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { CHANGES, KINDS, leastEigenvalue } from "../verdict/generators.js";

const problem = leastEigenvalue(1);
const { objective } = solve(problem);
const METHODS: Options[] = [{}, { method: "penalty" }, { method: "barrier" }, { method: "two-parameter" }];

/** Every buffer that a value holds, once for each array on it. */
function buffers(value: unknown): ArrayBufferLike[] {
  if (ArrayBuffer.isView(value)) return [value.buffer];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffers) : [];
}

describe.each(METHODS)("with %j", (method) => {
  it.each<[string, Options]>([
    ["aborted", { signal: AbortSignal.abort() }],
    ["time-limit", { timeLimit: 0 }],
  ])("returns the start where the status is %s from the outset", (status, limit) => {
    const start = range(problem.variables);
    const result = solve(problem, { ...method, ...limit, start });
    expect(result).toMatchObject({ status, x: Float64Array.from(start), iterations: 0, newtonSteps: 0 });
    expect(result.errors.worst).toBeLessThan(Infinity);
  });

  it("returns the best point at the iteration limit, and can go on from it", () => {
    const seen: number[] = [];
    const result = solve(problem, {
      ...method,
      iterationLimit: 4,
      onProgress: ({ errors }) => seen.push(errors.worst),
    });
    expect(result).toMatchObject({ status: "iteration-limit", iterations: 4 });
    expect(seen).toHaveLength(4);
    expect(result.errors.worst).toBeLessThanOrEqual(1.001 * Math.min(...seen));
    expect(solve(problem, { ...method, start: result }).objective).toBeCloseTo(objective, 4);
  });

  it("stops at the iteration in which it is aborted", () => {
    const controller = new AbortController();
    const onProgress = ({ k }: Progress) => k === 2 && controller.abort();
    const result = solve(problem, { ...method, signal: controller.signal, onProgress });
    expect(result).toMatchObject({ status: "aborted", iterations: 3 });
  });

  it.each(Object.entries(KINDS))("changes no input, and shares no memory, on a problem that is %s", (_, kind) => {
    const { problem } = kind(seeded(5));
    const start = solve(problem, { iterationLimit: 2 });
    const before = structuredClone({ problem, start });
    const seen: unknown[] = [start, solve(problem, { start, timeLimit: 0 })];
    const { path, result } = follow(problem, { ...method, start, onProgress: (progress) => seen.push(progress) });
    seen.push(...path, result);
    expect({ problem, start }).toEqual(before);
    expect(structuredClone(seen)).toEqual(seen);
    expect(new Set(buffers(seen)).size).toBe(buffers(seen).length);
  });
});

it("solves from the multipliers of an early iterate, also with no interior", () => {
  for (const { problem } of range(10).map((seed) => KINDS.optimal(seeded(seed))))
    expect(solve(problem, { start: solve(problem, { iterationLimit: 4 }) }).status).toBe("optimal");
});

it("can be aborted from the event loop", async () => {
  const controller = new AbortController();
  const pending = solveAsync(problem, { signal: controller.signal });
  controller.abort();
  expect((await pending).status).toBe("aborted");
});

it("lets many asynchronous solves wait their turn, unless a limit has ended them", async () => {
  const order: string[] = [];
  const solving = (options: Options) => solveAsync(problem, options).then(({ status }) => order.push(status));
  let running = 0;
  let most = 0;
  const onProgress = ({ k }: Progress) => {
    if (k === 0) most = Math.max(most, ++running);
  };
  const many = range(40).map(() => solving({ onProgress }).then(() => running--));
  await Promise.all([...many, solving({ signal: AbortSignal.abort() }), solving({ timeLimit: 0 })]);
  expect(most).toBeLessThanOrEqual(8);
  expect(order.filter((status) => status === "optimal")).toHaveLength(40);
  expect(order.slice(0, 20)).toEqual(expect.arrayContaining(["aborted", "time-limit"]));
});

it("shows no iterate of an auxiliary problem, but counts its steps", () => {
  const { problem } = KINDS.infeasible(seeded(1));
  const seen: Progress[] = [];
  const result = solve(problem, { theta: "log", onProgress: (progress) => seen.push(progress) });
  expect(result).toMatchObject({ status: "infeasible", iterations: 0 });
  expect(seen).toEqual([]);
  expect(result.newtonSteps).toBeGreaterThan(0);
});

it("can be aborted at any step of the search for a certificate", () => {
  const { problem } = KINDS.unbounded(seeded(1));
  const statuses = new Set<string>();
  for (let allowed = 0; !statuses.has("unbounded") && allowed < 1000; allowed++) {
    let asked = 0;
    const signal = Object.defineProperty({ aborted: false }, "aborted", { get: () => asked++ > allowed });
    statuses.add(solve(problem, { signal }).status);
  }
  expect([...statuses]).toEqual(["aborted", "unbounded"]);
});

it.each<Options>([{}, { method: "primal-dual" }, { method: "barrier" }])(
  "hears a signal within a large factorisation, and goes on from there, with %j",
  (method) => {
    const large = maxCut(210);
    const abortedAfter = (allowed: number) => {
      let asked = 0;
      const signal = Object.defineProperty({ aborted: false }, "aborted", { get: () => asked++ > allowed });
      const result = solve(large, { ...method, signal });
      return { result, asked };
    };
    const whole = abortedAfter(Infinity);
    for (const later of range(4)) {
      const { result } = abortedAfter((whole.asked >> 1) + later);
      expect([result.status, result.errors.worst < Infinity]).toEqual(["aborted", true]);
      expect(solve(large, { ...method, start: result }).objective).toBeCloseTo(whole.result.objective, 3);
    }
  },
);

it("reports progress in the problem's own variables", () => {
  const scaled = CHANGES.rescale(seeded(1), KINDS.optimal(seeded(3))).problem;
  const constraints = scaled.constraints.map((part) =>
    part.kind === "lmi"
      ? { ...part, coefficients: { ...part.coefficients } }
      : { ...part, rows: part.rows.map((row) => [...row, 0]) },
  );
  const padded = { variables: scaled.variables + 1, constraints };
  let last: Float64Array | undefined;
  const result = solve(padded, { method: "primal-dual", onProgress: ({ x }) => (last = x) });
  expect(result.status).toBe("optimal");
  expect(last).toEqual(result.x);
});

describe("a problem that is too large", () => {
  const sparse = (size: number, rows: number[], columns: number[]) => ({
    size,
    rows,
    columns,
    values: rows.map(() => -1),
  });
  const chain = (size: number): Problem => {
    const constant = sparse(size, range(size - 1), range(size).slice(1));
    const coefficients = [sparse(size, range(size), range(size))];
    return { variables: 1, objective: { linear: [1] }, constraints: [{ kind: "lmi", constant, coefficients }] };
  };

  it.each([12_000, 20_000, 100_000])("is refused with its need and the limit: a block of size %d", (size) => {
    const begin = () => iterate(chain(size), { method: "primal-dual", factored: size > 20_000 });
    expect(begin).toThrow(expect.objectContaining({ name: "SemidefError", code: "too-large" }));
    expect(begin).toThrow(/needs about [\d.]+ GiB.*limit is 3\.98 GiB/);
  });
});

describe("a failure in the middle of a solve", () => {
  const expected = solve(problem);
  const untimed = ({ runs, ...rest }) => ({ ...rest, seconds: 0, runs: runs.map((run) => ({ ...run, seconds: 0 })) });
  const expectUnharmed = () => expect(untimed(solve(problem))).toEqual(untimed(expected));

  it.each([new Error("mine"), new SemidefError("mine", { code: "too-large" }), "text"])("passes on %s", (thrown) => {
    const caught = (work: () => unknown) => {
      try {
        return work();
      } catch (error) {
        return error;
      }
    };
    const fail = () => {
      throw thrown;
    };
    // The constraint is infeasible, so late calls come from the auxiliary problem and the certificate's check.
    let calls = 0;
    const solveFailingAt = (call: number) => {
      calls = 0;
      const value = ([x]: Float64Array) => (++calls === call ? fail() : x * x + 1);
      const constraint = { kind: "convex" as const, value, gradient: ([x]: Float64Array) => [2 * x] };
      return solve({ variables: 1, constraints: [constraint] }, { method: "primal-dual" });
    };
    expect(solveFailingAt(0).status).toBe("infeasible");
    const fromFirstToLast = range(13).map((k) => Math.max(1, Math.round((calls * k) / 12)));
    for (const call of fromFirstToLast) expect(caught(() => solveFailingAt(call))).toBe(thrown);
    expect(caught(() => solve(problem, { onProgress: fail }))).toBe(thrown);
    expectUnharmed();
  });

  it("does not reuse a workspace that trapped", () => {
    let broken: Workspace | undefined;
    const trap = () =>
      Workspace.borrow((workspace) => {
        broken = workspace;
        workspace.doubles.fill(Number.NaN);
        workspace.kernels.cholesky(4, 2 ** 32 - 64, 4);
      });
    expect(() => solve(problem, { onProgress: trap })).toThrow(WebAssembly.RuntimeError);
    expect(range(8).map(() => Workspace.acquire())).not.toContain(broken);
    expectUnharmed();
  });
});

it("checks derivatives inside the domain of a logarithm", () => {
  const solveWith = (slope: number) =>
    solve(
      {
        variables: 1,
        objective: {
          terms: [{ kind: "negative-log-det", argument: { constant: [[0]], coefficients: [diagonal([1])] } }],
        },
        constraints: [
          { kind: "convex", value: ([x]) => x * Math.log(x) - 1, gradient: ([x]) => [Math.log(x) + slope] },
        ],
      },
      { checkDerivatives: true },
    );
  expect(solveWith(1).status).toBe("optimal");
  expect(() => solveWith(2)).toThrow("constraints[0].gradient");
});

it("names the method in every message", () => {
  for (const kind of Object.values(KINDS)) {
    const { problem } = kind(seeded(3));
    expect(solve(problem).message).toMatch(/primal-dual.*auto/);
    expect(solve(problem, { method: "penalty", theta: "softplus" }).message).toMatch(/penalty.*softplus/);
  }
});
