// The command's threads, and the bytecode that it keeps between runs.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { writeSdpa } from "semidef/formats";
import { describe, expect, it } from "vitest";
import { maxCut } from "../../bench/generate.js";
import { coreCount } from "../../src/threads/host.js";
import { inFolder } from "./folder.js";

const { at, put, run } = inFolder("dist/cli.cjs");

/** Solves a max-cut problem of that size, with the cache in the test's folder. */
function semidef(size, args = [], env = {}) {
  const options = { input: writeSdpa(maxCut(size)), env: { XDG_CACHE_HOME: at("."), ...env } };
  const { status, stdout } = run(["-", "--json", "--quiet", ...args], options);
  return { exitCode: status, ...JSON.parse(stdout) };
}

it("takes every core for a large problem alone, or as many as it is told, with the same bits", () => {
  const runs = [[], ["--threads", "1"], ["--threads", "3"]].map((args) =>
    semidef(500, ["--method", "primal-dual", ...args]),
  );
  expect(runs[0].threads > 1).toBe(coreCount() > 1);
  expect(runs.slice(1).map(({ threads, x }) => [threads, x])).toEqual([1, 3].map((threads) => [threads, runs[0].x]));
  expect(semidef(20).threads).toBe(1);
  expect(semidef(20, ["--threads", "0"])).toMatchObject({
    exitCode: 200,
    message: expect.stringMatching(/^--threads: expected a positive integer/),
  });
});

it.runIf(process.platform === "linux" && process.arch === "x64").each([4e7, 5e7])(
  "solves under a limit of %d KiB on its addresses, which threads would use up",
  (limit) => {
    const line = `ulimit -v ${limit} && exec "$0" dist/cli.cjs - --threads 2 --method primal-dual`;
    const { status } = spawnSync("/bin/sh", ["-c", line, process.execPath], { input: writeSdpa(maxCut(500)), env: {} });
    expect(status).toBe(0);
  },
);

it("ends with the code for an internal error where its bundle is missing, or an error is not caught", () => {
  put("alone.cjs", readFileSync("dist/cli.cjs"));
  expect(spawnSync(process.execPath, [at("alone.cjs"), at("problem")], { env: {} }).status).toBe(206);
  put("late.cjs", 'setImmediate(() => { throw new Error("late"); });');
  expect(run(["problem"], { env: { NODE_OPTIONS: "--require ./late.cjs" } }).status).toBe(206);
});

describe("the cache", () => {
  const file = () => at(`semidef/${readdirSync(at("semidef"))[0]}`);

  it.each([10, 300])("grows once for each method, from a solve of size %d on, and then stays", (size) => {
    const first = semidef(size);
    const before = statSync(file());
    const other = semidef(310 - size);
    const after = statSync(file());
    expect(other.message).not.toBe(first.message);
    expect(after.size).toBeGreaterThan(before.size);
    expect([semidef(size).x, semidef(310 - size).x]).toEqual([first.x, other.x]);
    expect(statSync(file()).ino).toBe(after.ino);
  });

  it.each([
    ["cut short", (bytes) => bytes.subarray(0, bytes.length >> 1)],
    ["of another bundle", (bytes) => Buffer.concat([Buffer.from("x"), bytes.subarray(1)])],
    ["empty", () => ""],
    ["zero on one page", (bytes) => bytes.fill(0, 40_960, 45_056)],
    ["wrong in one bit", (bytes) => bytes.map((byte, k) => (k === 200_000 ? byte ^ 4 : byte))],
  ])("is replaced where it is %s", (_, damage) => {
    semidef(10);
    writeFileSync(file(), damage(readFileSync(file())));
    const { ino } = statSync(file());
    expect(semidef(10).status).toBe("optimal");
    expect(statSync(file()).ino).not.toBe(ino);
  });

  it("is done without where it is turned off, or cannot be written", () => {
    expect(semidef(10, [], { NODE_DISABLE_COMPILE_CACHE: "1" }).status).toBe("optimal");
    expect(existsSync(at("semidef"))).toBe(false);
    put("semidef", "");
    expect(semidef(10).status).toBe("optimal");
  });
});
