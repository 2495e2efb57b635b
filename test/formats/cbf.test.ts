import { readFileSync } from "node:fs";
import { SemidefError } from "semidef";
import { parseCbf } from "semidef/formats";
import { describe, expect, it } from "vitest";
import { expectNear, solved } from "../model/support.js";
import { describeWithData } from "../support/data.js";
import { range } from "../support/matrices.js";
import { seeded } from "../support/random.js";

/** A file from its lines, which are separated by bars. */
const file = (lines: string) => `${lines.replaceAll("|", "\n")}\n`;
const START = "VER|3|OBJSENSE|MIN";

/** Minimises the first entry of a cone, whose others have those values. */
function fixing(cone: string, values: number[]) {
  const constants = values.map((value, i) => `${i + 1} ${value}`).join("|");
  const size = values.length + 1;
  return `VAR|1 1|F 1|CON|${size} 1|${cone} ${size}|OBJACOORD|1|0 1|ACOORD|1|0 0 1|BCOORD|${values.length}|${constants}`;
}

const EVERY_SECTION = readFileSync(new URL("../fixtures/cbf/every-section.cbf", import.meta.url), "utf8");

describe("parseCbf", () => {
  it("reads every section", () => {
    const warnings = [];
    const { model, scalars, matrices } = parseCbf(EVERY_SECTION, { onWarning: (text) => warnings.push(text) });
    const solution = solved(model);
    expectNear(solution.objective, 3.5);
    expectNear(
      [solution.value(scalars), solution.value(matrices[0])],
      [
        [5, 3, 4, -1, 1],
        [
          [1, 1],
          [1, 1],
        ],
      ],
      1e-4,
    );
    expect(warnings).toEqual(["line 18: INT is ignored, so the problem is the convex relaxation"]);
  });

  it.each([
    [
      "a rotated cone of variables",
      "VAR|4 1|QR 4|CON|3 1|L= 3|OBJACOORD|1|0 1|ACOORD|3|0 1 1|1 2 1|2 3 1|BCOORD|3|0 -2|1 -3|2 -1",
      2.5,
    ],
    [
      "a rotated cone of rows",
      "VAR|1 1|F 1|CON|3 1|QR 3|OBJACOORD|1|0 1|ACOORD|2|0 0 1|1 0 4|BCOORD|1|2 4",
      Math.SQRT2,
    ],
    ["the shortest cones", "VAR|3 2|Q 1|QR 2|OBJACOORD|3|0 1|1 1|2 2|OBJBCOORD|7", 7],
    ["variables fixed at zero", "VAR|1 1|L= 1|OBJACOORD|1|0 -1", 0],
    [
      "an entry above the diagonal",
      "VAR|1 1|F 1|PSDCON|1|2|OBJACOORD|1|0 1|HCOORD|2|0 0 0 0 1|0 0 1 1 1|DCOORD|1|0 0 1 3",
      3,
    ],
    ["an exponential cone", fixing("EXP", [2, 3]), 2 * Math.exp(1.5)],
    ["its dual", fixing("EXP*", [1, -2]), 2 * Math.exp(-1.5)],
    ["a power cone", `POWCONES|2 3|1|5|2|1|3|${fixing("@1:POW", [16, -4])}`, 1 / 16],
    ["its dual", `POW*CONES|1 2|2|1|3|${fixing("@0:POW*", [12, -4])}`, 1 / 64],
    ["a long power cone", `POWCONES|1 3|3|1|1|2|${fixing("@0:POW", [1, 25, 3, 4])}`, 1],
    ["a power cone of one weight", `POWCONES|1 1|1|7|${fixing("@0:POW", [3, 4])}`, 5],
    ["a weight of zero", `POWCONES|1 3|3|1|0|1|${fixing("@0:POW", [7, 9, 6])}`, 4],
    ["its dual", `POW*CONES|1 3|3|1|0|1|${fixing("@0:POW*", [7, 9, 6])}`, 1],
    ["the sign of an entry of weight zero", `POWCONES|1 2|2|0|1|${fixing("@0:POW", [2, 1])}`, 0],
    ["empty cones and matrices", "PSDVAR|1|0|VAR|1 3|Q 0|L+ 1|F 0|PSDCON|1|0|CON|0 1|L= 0|OBJACOORD|1|0 1", 0],
    // [t, 1, 2; 1, 1, 0; 2, 0, 8] ⪰ 0 where t ≥ 1 + 4/8.
    ["a symmetric matrix as a vector", fixing("SVECPSD", [Math.SQRT2, 1, 2 * Math.SQRT2, 0, 8]), 1.5],
    // [t, 1 + 2i, 2i; ·, 1, 0; ·, ·, 8] ⪰ 0 where t ≥ 5 + 4/8.
    ["a Hermitian one", fixing("HVECPSD", [Math.SQRT2, 2 * Math.SQRT2, 1, 0, 2 * Math.SQRT2, 0, 0, 8]), 5.5],
    ["the first problem of a sequence", "VAR|1 1|L+ 1|OBJACOORD|1|0 1|CHANGE|OBJBCOORD|5", 0],
  ])("reads %s", (_, body, optimum) => expectNear(solved(parseCbf(file(`${START}|${body}`)).model).objective, optimum));

  it("names the other order of SVECPSD where the two differ", () => {
    const counts = [3, 6].map((size) => {
      const warnings = [];
      parseCbf(file(`${START}|VAR|${size} 1|SVECPSD ${size}`), { onWarning: (text) => warnings.push(text) });
      return warnings.filter((text) => text.includes("by its columns")).length;
    });
    expect(counts).toEqual([0, 1]);
  });

  /** Enough of them for the row to be kept as an image. */
  const longRow = (value: number) =>
    `8|${range(8)
      .map((j) => `0 ${j} ${value}`)
      .join("|")}`;

  it.each([
    ["nothing mentions", "OBJFCOORD|1|0 0 0 1", 0],
    ["only a free row mentions", `CON|1 1|F 1|ACOORD|${longRow(1)}`, 0],
    ["only zeros mention", `CON|1 1|L= 1|PSDCON|1|1|ACOORD|${longRow(0)}|HCOORD|1|0 0 0 0 0|DCOORD|1|0 0 0 1`, 0],
    ["only a long row mentions", `CON|1 1|L= 1|ACOORD|${longRow(1)}|BCOORD|1|0 -3`, 3],
    ["only a cone mentions", "CON|2 1|Q 2|ACOORD|1|1 0 1|BCOORD|1|1 -3", 3],
    ["only a matrix mentions", "PSDCON|1|2|HCOORD|2|0 0 0 0 1|0 0 1 1 -1|DCOORD|2|0 0 0 -3|0 1 1 3", 3],
  ])("gives values to scalars that %s", (_, body, total) => {
    const { model, scalars } = parseCbf(file(`${START}|PSDVAR|1|1|VAR|8 1|F 8|${body}`));
    const { value } = solved(model);
    if (total === 0) expect(value(scalars)).toEqual(range(8).map(() => 0));
    else expectNear(value(scalars.sum()), total, 1e-4);
  });

  it("solves matrix variables through the dual", () => {
    const list = (line) => `30|${range(30).map(line).join("|")}`;
    const data = `OBJFCOORD|${list((i) => `0 ${i} ${(i + 1) % 30} 0.5`)}|FCOORD|${list((i) => `${i} 0 ${i} ${i} 1`)}`;
    const { model } = parseCbf(file(`${START}|PSDVAR|1|30|CON|30 1|L= 30|${data}|BCOORD|${list((i) => `${i} -1`)}`));
    expect(model.problem.variables).toBe(30);
    expectNear(solved(model).objective, -30);
  });

  it.each([
    ["a byte-order mark and CRLF", new TextEncoder().encode(`\ufeff${EVERY_SECTION.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", new Uint8Array(Buffer.from(`\ufeff${EVERY_SECTION}`, "utf16le"))],
    ["tabs and no blank lines", EVERY_SECTION.replaceAll(" ", "\t").replace(/\n+/g, "\n").trim()],
  ])("reads a file with %s", (_, input) =>
    expect(parseCbf(input).model.problem).toEqual(parseCbf(EVERY_SECTION).model.problem),
  );

  it.each([
    ["VAR|4 1|EXP 4", 7, "the size of the cone EXP must be 3, not 4"],
    ["POWCONES|1 2|2|1|1|CON|3 1|@0:POW* 3", 12, 'no POW*CONES before it declares the cone "@0:POW*"'],
    ["POWCONES|1 2|2|1|1|VAR|1 1|@0:POW 1", 12, "at least 2"],
    ["POWCONES|1 3|2|1|1", 9, "there are 2 weights, but the header says 3"],
    ["POWCONES|1 2|2|1|-1", 9, "a weight must not be negative"],
    ["POWCONES|1 2|2|0|0", 9, "at least one positive weight"],
    ["VAR|4 1|SVECPSD 4", 7, "must be n(n + 1)/2, not 4"],
    ["VAR|3 1|HVECPSD 3", 7, "must be n², not 3"],
    ["VAR|3 1|SVECQE 3", 7, '"SVECQE"'],
    ["VAR|3 1|F 2", 7, "add up to 2, but the header says 3"],
    ["VAR|1 1|QR 1", 7, "at least 2"],
    ["VAR|1 1|F 1|OBJACOORD|1|1 1", 10, "the variable is 1, but VAR allows 0 to 0"],
    ["OBJACOORD|1|0 1", 7, "no VAR before it"],
    ["VAR|1 1|F 1|OBJACOORD|1|0 1,5", 10, 'the value must be a finite number, not "1,5"'],
    ["VAR|1 1|F 1|OBJACOORD|1|0", 10, "the value is missing"],
    ["VAR|1 1|F 1|OBJACOORD|1|0 1 2", 10, '"2" follows coordinate 1 of 1'],
    ["VAR|2 1|F 2|OBJACOORD|1|0 1|1 1", 11, "OBJACOORD has more lines than it announces"],
    ["VAR|2 1|F 2|OBJACOORD|2|0 1|OBJBCOORD|1", 11, 'not "OBJBCOORD"'],
    ["PSDVAR|1|2|OBJFCOORD|2|0 1 0 1|0 0 1 1", 11, "given already, on line 10"],
    ["OBJSENSE|MAX", 5, "OBJSENSE was given already, on line 3"],
    ["toString", 5, "is no keyword of CBF"],
    ["VAR|1 1|F 1|OBJACOORD|4000000000000|0 1", 10, "the file ends before coordinate 2 of 4000000000000"],
    ["VAR|4000000000000 1|L+ 4000000000000", 5, "VAR declares 4000000000000 rows"],
    ["CON|900000000 1|Q 900000000", 5, "CON declares"],
    ["PSDVAR|1|50000", 5, "PSDVAR declares"],
  ])("refuses %s", (body, line, cause) => {
    const parse = () => parseCbf(file(`${START}|${body}`));
    expect(parse).toThrow(`line ${line}: `);
    expect(parse).toThrow(cause);
  });

  it.each([
    ["", "the file is empty"],
    ["2|1|2", "begins with VER"],
    ["VER|9", "version 9 is not supported"],
    ["VER|1", "no OBJSENSE"],
  ])("refuses the start %j", (text, cause) => expect(() => parseCbf(file(text))).toThrow(cause));

  it("reads or refuses by line each of 3,000 mutations", () => {
    const random = seeded(6);
    const pick = (list) => list[random.integer(0, list.length - 1)];
    const words = [
      "",
      "0",
      "1",
      "2",
      "7",
      "-1",
      "0.5",
      "1e308",
      "1e999",
      "4294967296",
      "NaN",
      "Q",
      "QR",
      "F",
      "CON",
      "#",
      "\n",
      "é",
    ];
    const outcomes = { read: 0, refused: 0 };
    for (let trial = 0; trial < 3000; trial++) {
      const pieces = EVERY_SECTION.split(trial % 2 ? /(?<=\n)/ : /(\s+)/);
      for (let edits = random.integer(1, 2); edits > 0; edits--) {
        const inserted = pick([[], [pick(words)], [pick(pieces)]]);
        pieces.splice(random.integer(0, pieces.length - 1), pick([0, 1, 1, 1, 1, pieces.length]), ...inserted);
      }
      const text = pieces.join("");
      try {
        parseCbf(text);
        outcomes.read++;
      } catch (error) {
        expect(error, text).toBeInstanceOf(SemidefError);
        if (!/overflows/.test(error.message)) expect(error.line, text).toBeLessThanOrEqual(text.split("\n").length);
        outcomes.refused++;
      }
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(300);
  });
});

describeWithData("CBF files of other tools", (path) => {
  it.each(["moi-A.cbf", "moi-B.cbf", "scipsdp-primal.cbf"])("%s gives its value", (name) => {
    const { objective } = JSON.parse(readFileSync(path("cases/real/expected.json"), "utf8"))[name];
    const solution = parseCbf(readFileSync(path("cases/real", name))).model.solve();
    expect(solution.status).toBe("optimal");
    expectNear(solution.objective, objective);
  });
});
