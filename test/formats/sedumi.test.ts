import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { SemidefError } from "semidef";
import { parseSedumi } from "semidef/formats";
import { describe, expect, it } from "vitest";
import { describeWithData } from "../support/data.js";
import { seeded } from "../support/random.js";
import { COMPLEX, EVERY_CONE, writeMat } from "./mat.js";
import { refusal } from "./support.js";

const near = (value) =>
  typeof value === "number"
    ? expect.closeTo(value, 2)
    : Array.isArray(value)
      ? value.map(near)
      : { re: near(value.re), im: near(value.im) };
const transposed = (rows: number[][], sign = 1) => rows[0].map((_, j) => rows.map((row) => sign * row[j]));
const optimumOf = (variables, layout = {}) => parseSedumi(writeMat(variables, layout)).model.solve().objective;
const LAYOUTS = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => ({
  bigEndian: !!(k & 1),
  compressed: !!(k & 2),
  sparse: !!(k & 4),
}));

describe.each(LAYOUTS)("a file with %j", (layout) => {
  it("gives x and y, gzipped or not", () => {
    const bytes = writeMat({ note: "passed over", ...EVERY_CONE }, layout);
    for (const input of [bytes, gzipSync(bytes)]) {
      const { model, scalars, matrices, equations } = parseSedumi(input);
      const { status, objective, value, multiplier } = model.solve();
      expect([status, objective]).toEqual(["optimal", expect.closeTo(9, 5)]);
      expect(value(scalars)).toEqual(near([-2, 0, 5, 3, 4, 2, 1, 2]));
      expect(value(matrices[0]).flat()).toEqual(near([2, 1, 1, 0.5]));
      expect(multiplier(equations)).toEqual(near([1, 0.6, 0.8, -2, 2, 4]));
    }
  });

  it("reads complex data, where At is the conjugate transpose", () => {
    const { A, ...rest } = COMPLEX;
    for (const variables of [COMPLEX, { ...rest, At: { re: transposed(A.re), im: transposed(A.im, -1) } }]) {
      const { model, scalars, matrices } = parseSedumi(writeMat(variables, layout));
      const { objective, value } = model.solve();
      expect(objective).toBeCloseTo(7, 5);
      expect(value(scalars)).toEqual(near({ re: [5, 3], im: [0, 4] }));
      expect(value(matrices[0].at(1, 0))).toEqual(near({ re: 0.6, im: 0.8 }));
    }
  });
});

it("tells A from its transpose by the shape, and a square one by the name", () => {
  expect(optimumOf({ ...EVERY_CONE, A: transposed(EVERY_CONE.A) })).toBeCloseTo(9, 5);
  const square = [
    [1, 1],
    [0, 1],
  ];
  const rest = { b: [3, 4], c: [1, 0], K: { fields: { f: 2 } } };
  expect([optimumOf({ A: square, ...rest }), optimumOf({ At: square, ...rest })]).toEqual(near([-1, 3]));
});

function warningsOf(variables) {
  const warnings = [];
  parseSedumi(writeMat(variables), { onWarning: (text) => warnings.push(text) });
  return warnings;
}

it("names SeDuMi's reading of a square A", () => {
  const square = [
    [1, 1],
    [0, 1],
  ];
  const rest = { b: [3, 4], c: [1, 0], K: { fields: { f: 2 } } };
  expect(warningsOf({ A: square, ...rest })).toEqual([expect.stringMatching(/SeDuMi takes a square matrix as At/)]);
  expect([warningsOf({ At: square, ...rest }), warningsOf(EVERY_CONE)]).toEqual([[], []]);
});

it("reads a linear program where there is no K, and says what else the file holds", () => {
  const linear = { A: [[1, 1]], b: 1, c: [1, 2] };
  const spellings = [linear, { ...linear, K: [] }, { At: [[1], [1]], b: 1, C: [1, 2] }];
  expect(spellings.map((variables) => optimumOf(variables))).toEqual(near([1, 1, 1]));
  expect([warningsOf(linear), warningsOf({ ...linear, hi: [0, 1] })]).toEqual([[], [expect.stringMatching(/"hi"/)]]);
});

it("reads the Hermitian blocks of K.z after those of K.s", () => {
  const c = { re: [[2, 0, 0, 0, 0]], im: [[0, 0, -1, 1, 0]] };
  const A = [
    [1, 0, 0, 0, 0],
    [0, 1, 0, 0, 1],
  ];
  expect(optimumOf({ A, b: [3, 1], c, K: { fields: { z: 2, s: 1 } } })).toBeCloseTo(5, 5);
});

it("reads MATLAB's logical sparse matrices", () => {
  const A = [
    [1, 1, 0],
    [0, 1, 1],
  ];
  expect(optimumOf({ A, b: [1, 1], c: [1, 1, 1] }, { sparse: true, logical: true })).toBeCloseTo(1, 5);
});

it.each([
  ["cones", (count) => ({ K: { fields: { q: new Array(count).fill(1) } } })],
  ["marks", (count) => ({ K: { fields: { l: 2, xcomplex: new Array(count).fill(1) } } })],
  ["variables", (count) => Object.fromEntries(Array.from({ length: count / 10 }, (_, k) => [`v${k}`, []]))],
])("refuses more %s than the heap holds", (_, variables) => {
  const input = writeMat({ A: [[1, 1]], b: 1, c: [1, 2], ...variables(2e6) });
  const { status } = spawnSync(process.execPath, ["--max-old-space-size=64", "dist/cli.cjs", "-"], { input });
  expect(status).toBe(205);
});

it("takes a problem in a struct, zeros in K, and 0 or nothing for a vector of zeros", () => {
  const K = { fields: { ...EVERY_CONE.K.fields, q: [0, 3], e: 0, rank: 2, dualrank: [] } };
  expect(optimumOf({ problem: { fields: { ...EVERY_CONE, K } } })).toBeCloseTo(9, 5);
  expect([optimumOf({ ...EVERY_CONE, b: [] }), optimumOf({ ...EVERY_CONE, c: 0 })]).toEqual(near([0, 0]));
});

it("gives a value to free variables that nothing mentions, and a status to an equation 0 = 1", () => {
  const variables = { A: [[0, 1]], b: 2, c: [0, 1], K: { fields: { f: 1, s: 1 } } };
  const { model, scalars } = parseSedumi(writeMat(variables));
  expect(model.solve().value(scalars)).toEqual([0]);
  expect(parseSedumi(writeMat({ ...variables, A: [[0, 0]] })).model.solve().status).toBe("infeasible");
});

const withCones = (fields) => writeMat({ ...EVERY_CONE, K: { fields: { ...EVERY_CONE.K.fields, ...fields } } });
const flipped = (bytes: Buffer, at: number) => bytes.map((byte, k) => (k === bytes.length + at ? byte ^ 1 : byte));

it.each([
  [/version 7\.3.*save\("-v7"/, Buffer.from(`${"MATLAB 7.3 MAT-file".padEnd(124)}\0\x02IM`)],
  [/Octave's own format.*-v7/, Buffer.from("# Created by Octave 7.3.0\n# name: A\n")],
  [/no MAT file of level 5/, new Uint8Array(200)],
  [/holds "blk", "At", which is not one SeDuMi problem; save A or At/, writeMat({ blk: 1, At: 1 })],
  [/^b: is missing/, writeMat({ A: EVERY_CONE.A, K: EVERY_CONE.K })],
  [/^b: has 2 entries, where 6/, writeMat({ ...EVERY_CONE, b: [1, 2] })],
  [/^c: holds a NaN/, writeMat({ ...EVERY_CONE, c: Number.NaN })],
  [/^A: must be a numeric array/, writeMat({ ...EVERY_CONE, A: "text" })],
  [/^A: is 6 × 12, but K describes 1000000000008/, withCones({ s: 1e6 })],
  [/^K.l: must hold whole numbers/, withCones({ l: 0.5 })],
  [/^K.e: is not read/, withCones({ e: 1 })],
  [/^K.rank: bounds a rank/, withCones({ rank: 1 })],
  [/^K.scomplex: names number 2 of 1/, withCones({ scomplex: 2 })],
  [/declares 2000000000 rows/, writeMat({ A: [], b: [], c: 0, K: { fields: { l: 2e9 } } })],
  [/cut short/, writeMat(EVERY_CONE).subarray(0, -20)],
  [/checksum/, flipped(writeMat(EVERY_CONE, { compressed: true }), -1)],
  [/gzip checksum/, flipped(gzipSync(writeMat(EVERY_CONE)), -5)],
  [/cannot unpack to/, flipped(gzipSync(writeMat(EVERY_CONE)), -1)],
  [/^input: must be/, "a name.mat"],
])("refuses with %s", (cause, input) => expect(refusal(() => parseSedumi(input)).message).toMatch(cause));

it("is solved by the command, which knows it by its content", () => {
  const input = gzipSync(writeMat(COMPLEX, { compressed: true }));
  const { stdout } = spawnSync(process.execPath, ["dist/cli.cjs", "-", "--json"], { input, encoding: "utf8" });
  expect(JSON.parse(stdout)).toMatchObject({ status: "optimal", objective: near(7), x: near([5, 3, 0, 4]) });
});

/** SEMIDEF_MUTATIONS=100000 makes the long run. */
const COUNT = Number(process.env.SEMIDEF_MUTATIONS ?? 2000);

it(`gives a result or a SemidefError for ${COUNT} mutated files`, { timeout: 120_000 + 50 * COUNT }, () => {
  const files = [EVERY_CONE, COMPLEX].flatMap((variables) => LAYOUTS.map((layout) => writeMat(variables, layout)));
  const outcomes = { solved: 0, refused: 0 };
  const crashes: string[] = [];
  for (let seed = 0; seed < COUNT; seed++) {
    const random = seeded(seed);
    const whole = files[seed % files.length];
    let bytes = seed % 7 === 0 ? gzipSync(whole) : Buffer.from(whole);
    for (let left = random.integer(1, 3); left > 0; left--) {
      const at = random.integer(Math.min(124, bytes.length >> 3), bytes.length);
      const kind = random.integer(0, 9);
      if (kind === 0) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 8 * random.integer(1, 99))]);
      else bytes[at] = [0, 0x7f, 0xff, bytes[at] + 1, random.integer(0, 255)][Math.min(kind, 5) - 1];
    }
    try {
      parseSedumi(bytes).model.solve({ iterationLimit: 10 });
      outcomes.solved++;
    } catch (error) {
      if (error instanceof SemidefError) outcomes.refused++;
      else crashes.push(`seed ${seed}: ${(error as Error).stack}`);
    }
  }
  expect(crashes.slice(0, 5)).toEqual([]);
  expect(Math.min(outcomes.solved, outcomes.refused)).toBeGreaterThan(COUNT / 20);
});

describeWithData("public MAT files", (path) => {
  const cases = JSON.parse(readFileSync(path("cases/mat/expected.json"), "utf8"));
  it.each(cases)("solves $file", ({ file, expectedStatus, expectedObjective, expectedFrom }) => {
    const { status, objective } = parseSedumi(readFileSync(path("cases/mat", file))).model.solve();
    const precision = expectedFrom.includes("three digits") ? 1e-3 : 1e-5;
    expect(status).toBe(expectedStatus);
    expect(Math.abs(objective - expectedObjective)).toBeLessThan(precision * (1 + Math.abs(expectedObjective)));
  });
});
