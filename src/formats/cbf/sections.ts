// Reads the sections of a CBF file into checked lists.

import { SemidefError } from "../../error.js";
import { requireHeap } from "../../heap.js";
import { quote } from "../scanner.js";
import { isOverdeclared } from "../unmentioned.js";
import { type Coordinates, type Field, readCoordinates } from "./coordinates.js";
import type { CbfLines } from "./lines.js";

const CONES = ["F", "L+", "L-", "L=", "Q", "QR", "EXP", "EXP*", "SVECPSD", "HVECPSD"] as const;
const LEAST_SIZES: Record<string, number> = { QR: 2, EXP: 3, "EXP*": 3 };
const LATEST_VERSION = 4;
/** Fewer rows of matrices than scalars may go unmentioned, since a matrix takes memory as the square of its size. */
const MOST_UNMENTIONED_MATRIX_ROWS = 500;
/** A coordinate has at most this many indices. */
const MENTIONS_PER_LINE = 4;
/** On the heap: the object, and its place in a list. */
const BYTES_PER_CONE = 64;
/** The two orders of SVECPSD that are in use agree up to this size, which is that of a 2 × 2 matrix. */
const UNAMBIGUOUS_SVEC = 3;

export interface Cone {
  name: (typeof CONES)[number] | "POW" | "POW*";
  start: number;
  size: number;
  /** Of a power cone: one for each of its first entries. */
  weights?: number[];
}

/** What each field of a coordinate stands for. A matrix is followed by a row and a column in it. */
const COORDINATES = {
  OBJFCOORD: ["PSDVAR"],
  OBJACOORD: ["VAR"],
  FCOORD: ["CON", "PSDVAR"],
  ACOORD: ["CON", "VAR"],
  BCOORD: ["CON"],
  HCOORD: ["PSDCON", "VAR"],
  DCOORD: ["PSDCON"],
} as const;

type CoordinateKeyword = keyof typeof COORDINATES;

export interface CbfData extends Partial<Record<CoordinateKeyword, Coordinates>> {
  OBJSENSE?: "MIN" | "MAX";
  OBJBCOORD?: number;
  VAR: Cone[];
  CON: Cone[];
  POWCONES: number[][];
  "POW*CONES": number[][];
  PSDVAR: number[];
  PSDCON: number[];
  warnings: string[];
}

const NOUNS = {
  VAR: "the variable",
  CON: "the constraint",
  PSDVAR: "the matrix variable",
  PSDCON: "the matrix constraint",
};

/** Markers that make a problem non-convex, and what they refer to. The rank markers are SCIP-SDP's extension. */
const IGNORED = { INT: "VAR", PSDVARRANK1: "PSDVAR", PSDCONRANK1: "PSDCON" } as const;

/** The rows of the matrix that a cone SVECPSD or HVECPSD of that size holds. Not whole where the size fits none. */
export const matrixRowsOf = ({ name, size }: Cone): number =>
  name === "HVECPSD" ? Math.sqrt(size) : (Math.sqrt(8 * size + 1) - 1) / 2;

export const lengthOf = (cones: Cone[]): number => cones.reduce((sum, cone) => sum + cone.size, 0);

function countOf(data: CbfData, kind: keyof typeof NOUNS): number {
  return kind === "VAR" || kind === "CON" ? lengthOf(data[kind]) : data[kind].length;
}

export function readSections(lines: CbfLines): CbfData {
  const data: CbfData = { VAR: [], CON: [], POWCONES: [], "POW*CONES": [], PSDVAR: [], PSDCON: [], warnings: [] };
  const starts = new Map<string, number>();
  while (lines.scanner.nextData()) {
    const previous = lines.keyword;
    lines.keyword = "";
    const keyword = lines.word().toUpperCase();
    if (starts.size === 0 && keyword !== "VER") lines.fail(`a CBF file begins with VER, not ${quote(keyword)}`);
    if (/^[-+.\d]/.test(keyword)) lines.fail(`${previous} has more lines than it announces`);
    if (starts.has(keyword)) lines.fail(`${keyword} was given already, on line ${starts.get(keyword)}`);
    if (!lines.scanner.atLineEnd())
      lines.fail(`a keyword stands alone on its line, unlike ${quote(lines.scanner.wholeLine())}`);
    starts.set(keyword, lines.scanner.line);
    if (keyword === "CHANGE") {
      data.warnings.push(
        `line ${lines.scanner.line}: what follows CHANGE is ignored, so the problem is the file's first`,
      );
      break;
    }
    readSection(lines, keyword, data);
  }
  lines.keyword = "";
  if (!data.OBJSENSE) lines.fail(starts.size === 0 ? "the file is empty" : "the file has no OBJSENSE");
  checkSizes(data, starts);
  if ([...data.VAR, ...data.CON].some(({ name, size }) => name === "SVECPSD" && size > UNAMBIGUOUS_SVEC))
    data.warnings.push(
      "SVECPSD is read as QICS writes it, by the rows of the lower triangle; a file that goes by its columns, as in MOSEK's svec, must use PSDVAR or PSDCON",
    );
  return data;
}

function readSection(lines: CbfLines, keyword: string, data: CbfData): void {
  lines.keyword = keyword;
  if (keyword === "VER") lines.read("the version", () => readVersion(lines));
  else if (keyword === "OBJSENSE") data[keyword] = lines.read("the sense", () => readSense(lines));
  else if (keyword === "OBJBCOORD") data[keyword] = lines.read("the constant", () => lines.number("the constant"));
  else if (keyword === "VAR" || keyword === "CON") data[keyword] = readCones(lines, data);
  else if (keyword === "PSDVAR" || keyword === "PSDCON") {
    lines.readList("size", () => data[keyword].push(lines.whole("the size")));
  } else if (Object.hasOwn(COORDINATES, keyword)) {
    data[keyword as CoordinateKeyword] = readCoordinates(
      lines,
      COORDINATES[keyword as CoordinateKeyword].map((kind) => fieldOf(kind, data)),
    );
  } else if (Object.hasOwn(IGNORED, keyword)) skipMarkers(lines, IGNORED[keyword as keyof typeof IGNORED], data);
  else if (keyword === "POWCONES" || keyword === "POW*CONES") data[keyword] = readWeights(lines);
  else throw lines.scanner.error(`${quote(keyword)} is no keyword of CBF`);
}

function readVersion(lines: CbfLines): void {
  const version = lines.whole("the version", 1);
  if (version > LATEST_VERSION) lines.fail(`version ${version} is not supported, only 1 to ${LATEST_VERSION}`);
}

function readSense(lines: CbfLines): "MIN" | "MAX" {
  const sense = lines.word().toUpperCase();
  return sense === "MIN" || sense === "MAX" ? sense : lines.fail(`the sense must be MIN or MAX, not ${quote(sense)}`);
}

function readWeights(lines: CbfLines): number[][] {
  const [count, length] = lines.read("the header", () => [
    lines.whole("the number of cones"),
    lines.whole("the length"),
  ]);
  const lists: number[][] = [];
  while (lists.length < count) {
    const weights: number[] = [];
    lines.readList("weight", () => {
      const weight = lines.number("the weight");
      if (weight < 0) lines.fail(`a weight must not be negative, unlike ${weight}`);
      weights.push(weight);
    });
    if (!weights.some((weight) => weight > 0)) lines.fail("a power cone needs at least one positive weight");
    lists.push(weights);
  }
  const total = lists.reduce((sum, weights) => sum + weights.length, 0);
  return total === length ? lists : lines.fail(`there are ${total} weights, but the header says ${length}`);
}

function readCone(lines: CbfLines, data: CbfData, start: number): Cone {
  const word = lines.word();
  const [, index, power] = (word[0] === "@" && /^@(\d+):(POW\*?)$/.exec(word.toUpperCase())) || [];
  if (power === "POW" || power === "POW*") {
    const weights = data[`${power}CONES`][Number(index)];
    if (!weights) lines.fail(`no ${power}CONES before it declares the cone ${quote(word)}`);
    return { name: power, start, size: lines.whole("the size of the cone", weights.length), weights };
  }
  const name = CONES.find((known) => known === word.toUpperCase());
  if (!name) lines.fail(`the cone ${quote(word)} is not supported, only ${CONES.join(", ")}, @k:POW and @k:POW*`);
  const size = lines.whole("the size of the cone", LEAST_SIZES[name] ?? 0);
  if (name[0] === "E" && size !== 3) lines.fail(`the size of the cone ${name} must be 3, not ${size}`);
  const cone = { name, start, size };
  if (name.endsWith("PSD") && !Number.isInteger(matrixRowsOf(cone)))
    lines.fail(`the size of the cone ${name} must be ${name === "SVECPSD" ? "n(n + 1)/2" : "n²"}, not ${size}`);
  return cone;
}

function readCones(lines: CbfLines, data: CbfData): Cone[] {
  const [length, count] = lines.read("the header", () => [
    lines.whole("the length"),
    lines.whole("the number of cones"),
  ]);
  const cones: Cone[] = [];
  let start = 0;
  for (let k = 1; k <= count; k++) {
    const cone = lines.read(`cone ${k} of ${count}`, () => readCone(lines, data, start));
    requireHeap(BYTES_PER_CONE, "the file");
    if (cone.size > 0) cones.push(cone);
    start += cone.size;
  }
  if (start !== length) lines.fail(`the sizes of the cones add up to ${start}, but the header says ${length}`);
  return cones;
}

function fieldOf(kind: keyof typeof NOUNS, data: CbfData): Field {
  const sizes = kind === "PSDVAR" || kind === "PSDCON" ? data[kind] : undefined;
  return { noun: NOUNS[kind], declaredBy: kind, count: countOf(data, kind), sizes };
}

function skipMarkers(lines: CbfLines, kind: keyof typeof NOUNS, data: CbfData): void {
  const warning = `line ${lines.scanner.line}: ${lines.keyword} is ignored, so the problem is the convex relaxation`;
  const count = countOf(data, kind);
  let marked = 0;
  lines.readList("index", () => {
    lines.index(NOUNS[kind], count, kind);
    marked++;
  });
  if (marked > 0) data.warnings.push(warning);
}

function checkSizes(data: CbfData, starts: Map<string, number>): void {
  const coordinates = Object.keys(COORDINATES).reduce(
    (sum, key) => sum + (data[key as CoordinateKeyword]?.count ?? 0),
    0,
  );
  for (const kind of ["VAR", "CON", "PSDVAR", "PSDCON"] as const) {
    const isScalar = kind === "VAR" || kind === "CON";
    const claimed = isScalar ? lengthOf(data[kind]) : data[kind].reduce((sum, size) => sum + size, 0);
    const mostUnmentioned = isScalar ? undefined : MOST_UNMENTIONED_MATRIX_ROWS;
    if (!isOverdeclared(claimed, MENTIONS_PER_LINE * coordinates, mostUnmentioned)) continue;
    const cause = `${kind} declares ${claimed} rows, far more than the file's ${coordinates} coordinates can use`;
    throw new SemidefError(cause, { line: starts.get(kind) ?? 1 });
  }
}
