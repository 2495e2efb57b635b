import { SemidefError } from "../../error.js";
import type { Constraint } from "../../input/types.js";
import type { Scanner } from "../scanner.js";
import { Entries } from "./entries.js";
import { type Header, lineError, missingNumber } from "./header.js";

/** The two triangles may differ by this share of a block's largest entry: a few thousand roundings. */
const ROUNDING_NOISE = 1e-12;

const numbersInBlock = (size: number): number => (size < 0 ? -size : size * size);

function expectedCount({ sizes, costs }: Header): number {
  return (costs.length + 1) * sizes.reduce((sum, size) => sum + numbersInBlock(size), 0);
}

/** Why the rest of the input is not the dense data of this header, if it is not. Leaves the cursor where it was. */
export function denseMismatch(scanner: Scanner, header: Header): SemidefError | undefined {
  const expected = expectedCount(header);
  const need = `the header calls for ${expected} numbers in dense form, or for lines of five in sparse form`;
  return scanner.lookAhead(() => {
    for (let count = 0; count < expected; count++) {
      if (!scanner.nextData()) return scanner.error(`the input ends after ${count} numbers; ${need}`);
      if (Number.isNaN(scanner.number())) return missingNumber(scanner, "an entry");
    }
    return scanner.nextData() ? lineError(scanner, `there is too much data; ${need}`) : undefined;
  });
}

interface Cells {
  values: Float64Array;
  lines: Int32Array;
}

/** Returns the largest magnitude. */
function readCells(scanner: Scanner, count: number, { values, lines }: Cells): number {
  let largest = 0;
  for (let k = 0; k < count; k++) {
    scanner.nextData();
    values[k] = scanner.number();
    lines[k] = scanner.line;
    largest = Math.max(largest, Math.abs(values[k]));
  }
  return largest;
}

function requireSymmetric({ values, lines }: Cells, size: number, noise: number, name: string): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const lower = i * size + j;
      const upper = j * size + i;
      if (Math.abs(values[lower] - values[upper]) <= noise) continue;
      throw new SemidefError(
        `${name} is not symmetric: entry (${i + 1}, ${j + 1}) is ${values[lower]}, ` +
          `but its mirror image on line ${lines[upper]} is ${values[upper]}`,
        { line: lines[lower] },
      );
    }
  }
}

/** Reads F_0 to F_n in full, with a diagonal block as a list. */
export function readDense(scanner: Scanner, header: Header): Constraint[] {
  // Counting first keeps a false header from sizing the arrays.
  const mismatch = denseMismatch(scanner, header);
  if (mismatch) throw mismatch;
  const { sizes, costs } = header;
  const entries = new Entries(sizes, expectedCount(header));
  const longest = sizes.reduce((most, size) => Math.max(most, numbersInBlock(size)), 0);
  const cells = { values: new Float64Array(longest), lines: new Int32Array(longest) };
  const filled = [...sizes.entries()].filter(([, size]) => size !== 0);
  for (let matrix = 0; matrix <= costs.length; matrix++) {
    for (const [block, size] of filled) {
      const largest = readCells(scanner, numbersInBlock(size), cells);
      requireSymmetric(cells, size, ROUNDING_NOISE * largest, `matrix ${matrix}, block ${block + 1}`);
      for (let i = 0; i < Math.abs(size); i++) {
        for (let j = size < 0 ? i : 0; j <= i; j++) {
          const cell = size < 0 ? i : j * size + i;
          if (cells.values[cell] !== 0) entries.add(matrix, block, i, j, cells.values[cell], cells.lines[cell]);
        }
      }
    }
  }
  return entries.toConstraints();
}
