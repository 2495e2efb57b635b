// CSDP's parameter file, which it looks for in the working folder.
import { readFileSync } from "node:fs";
import { decodeInput } from "../../formats/decode.js";
import { quote } from "../../formats/scanner.js";
import type { Options } from "../../input/options.js";
import { reasonOf } from "../failure.js";

const FILE = "param.csdp";
const TOLERANCES = ["axtol", "atytol", "objtol"];
/** CSDP's default for each of those. */
const USUAL_TOLERANCE = 1e-8;

const isTolerance = (value: number): boolean => value > 0 && value < 1;

/** What is honoured, and the values that each may have. */
const HONOURED = new Map<string, (value: number) => boolean>([
  ...TOLERANCES.map((name): [string, typeof isTolerance] => [name, isTolerance]),
  ["maxiter", (value): boolean => Number.isInteger(value) && value >= 0],
  ["printlevel", Number.isInteger],
]);

export interface Parameters {
  options: Options;
  printLevel: number;
  warnings: string[];
}

function readLines(warnings: string[]): string[] {
  try {
    return new TextDecoder().decode(decodeInput(readFileSync(FILE))).split(/\r\n?|\n/);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") warnings.push(`${FILE} is not read: ${reasonOf(error)}`);
    return [];
  }
}

/** As in CSDP, a line that cannot be used is passed over. */
export function readParameters(): Parameters {
  const warnings: string[] = [];
  const values = new Map<string, number>();
  const ignored: string[] = [];
  for (const [k, line] of readLines(warnings).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, name, text] = /^\s*(\w+)\s*=\s*([^\s#;]+)/.exec(line) ?? [];
    const accepts = HONOURED.get(name?.toLowerCase());
    if (accepts?.(Number(text))) values.set(name.toLowerCase(), Number(text));
    else if (name && !accepts) ignored.push(name);
    else warnings.push(`${FILE}, line ${k + 1}: ${quote(line.trim())} cannot be used`);
  }
  if (ignored.length > 0) warnings.push(`${FILE}: no effect here: ${ignored.join(", ")}`);
  // One tolerance bounds every error measure, so it is the strictest of the three.
  const tolerance = Math.min(...TOLERANCES.map((name) => values.get(name) ?? USUAL_TOLERANCE));
  const options = { tolerance, iterationLimit: values.get("maxiter") };
  return { options, printLevel: values.get("printlevel") ?? 1, warnings };
}
