import { guardingMemory, SemidefError } from "../../error.js";
import type { Constraint, Problem } from "../../input/types.js";
import { decodeInput } from "../decode.js";
import { quote, Scanner } from "../scanner.js";
import { denseMismatch, readDense } from "./dense.js";
import { type Header, hasDecimalComma, readHeader } from "./header.js";
import { readSparse } from "./sparse.js";

const PUNCTUATION = { separators: ",;{}()[]", comments: '"*#%' };

export interface ParseOptions {
  /** Hears of what the file holds and the problem leaves out, such as integer markers. */
  onWarning?(message: string): void;
}

/** Runs `first`, and `second` where that refuses the input. If both refuse, the first error stands. */
function either<T>(first: () => T, second: () => T | undefined): T {
  try {
    return first();
  } catch (refusal) {
    if (!(refusal instanceof SemidefError)) throw refusal;
    try {
      const result = second();
      if (result !== undefined) return result;
    } catch (other) {
      if (!(other instanceof SemidefError)) throw other;
    }
    throw refusal;
  }
}

/** The first `count` fields of the line, with NaN from where the numbers stop. */
function peekNumbers(scanner: Scanner, count: number): number[] {
  return scanner.lookAhead(() => Array.from({ length: count }, () => scanner.number()));
}

/** Tells the dense form from the sparse one. Data that is valid as both is sparse, unless it has braces. */
function readBlocks(scanner: Scanner, header: Header): Constraint[] {
  if (!scanner.nextData()) return readSparse(scanner, header);
  const line = scanner.wholeLine();
  const fields = peekNumbers(scanner, 6);
  const startsLikeEntry = fields.slice(0, 4).every((index, k) => Number.isInteger(index) && index >= Math.min(k, 1));
  const fitsDense = (): boolean => !hasDecimalComma(line) && denseMismatch(scanner, header) === undefined;
  const hasFive = !Number.isNaN(fields[4]) && Number.isNaN(fields[5]);
  const isBraced = /^\s*[{[]/.test(line);
  const isEntry = startsLikeEntry && hasFive;
  if ((isBraced || !isEntry) && fitsDense()) return readDense(scanner, header);
  // A line that is nearly an entry gets the sparse reader's error, and any other the dense reader's.
  if (!isEntry && (isBraced || !(startsLikeEntry || hasFive))) return readDense(scanner, header);
  // Only symmetry can show that rows of five whole numbers are a dense matrix, and not entries with a mistake.
  return either(
    () => scanner.lookAhead(() => readSparse(scanner, header)),
    () => (header.sizes.some((size) => size > 1) && fitsDense() ? readDense(scanner, header) : undefined),
  );
}

function readProblem(scanner: Scanner, warnings: Set<string>): Problem {
  const header = readHeader(scanner);
  const constraints = readBlocks(scanner, header);
  if (header.warning) warnings.add(header.warning);
  return { variables: header.costs.length, objective: { linear: header.costs }, constraints };
}

/** Passes titles that lack a comment mark. One that begins with a number, as "3 bar truss", shows by not fitting. */
function readAfterTitles(scanner: Scanner, warnings: Set<string>): Problem {
  if (!scanner.nextData())
    throw scanner.error("no SDPA header was found: the input is empty, or holds only comments and titles");
  let title: string | undefined;
  const skipTitle = (): void => {
    title ??= `line ${scanner.line}: ${quote(scanner.wholeLine().trim())} is taken for a title`;
    scanner.nextLine();
  };
  while (scanner.nextData() && Number.isNaN(peekNumbers(scanner, 1)[0])) skipTitle();
  if (!scanner.nextData()) throw scanner.error("this is no SDPA file: no line begins with the number of variables");
  const problem = either(
    () => scanner.lookAhead(() => readProblem(scanner, warnings)),
    () => {
      if (!/^\S+[ \t]+\p{L}/u.test(scanner.restOfLine())) return undefined;
      skipTitle();
      return readProblem(scanner, warnings);
    },
  );
  if (title) warnings.add(title);
  return problem;
}

/**
 * Reads an SDPA file, sparse or dense: minimise cᵀx subject to Σ x_j F_j − F_0 ⪰ 0. Each block becomes one
 * constraint, `lmi` for a matrix block and `linear` for a diagonal one.
 */
export function parseSdpa(input: string | Uint8Array, options: ParseOptions = {}): Problem {
  const scanner = new Scanner(decodeInput(input), PUNCTUATION);
  const warnings = new Set<string>();
  scanner.onComment = (text): void => {
    const marker = /^\*\s*(INTEGER|RANK1)S?\s*(?:\*|$)/.exec(text)?.[1];
    if (marker) warnings.add(`line ${scanner.line}: *${marker} is ignored, so the problem is the convex relaxation`);
  };
  const problem = guardingMemory(() => readAfterTitles(scanner, warnings));
  for (const warning of warnings) options?.onWarning?.(warning);
  return problem;
}
