// The lines of a CBF file: a keyword, a header or a coordinate each, with nothing else on them.
import { requireHeap } from "../../heap.js";
import { decodeInput } from "../decode.js";
import { quote, Scanner } from "../scanner.js";

const PUNCTUATION = { separators: "", comments: "#" };
/** What an item of a list takes on the heap. */
const BYTES_PER_LINE = 16;

/** A CBF file begins with the keyword VER, after its comments. */
export function isCbf(input: Uint8Array): boolean {
  const scanner = new Scanner(decodeInput(input), PUNCTUATION);
  return scanner.nextData() && /^VER\s*(#|$)/i.test(scanner.restOfLine());
}

export class CbfLines {
  readonly scanner: Scanner;
  /** The section that is being read, for messages. */
  keyword = "";

  constructor(input: string | Uint8Array) {
    this.scanner = new Scanner(decodeInput(input), PUNCTUATION);
  }

  fail(cause: string): never {
    throw this.scanner.error(this.keyword === "" ? cause : `${this.keyword}: ${cause}`);
  }

  /** Reads the next line that holds data with `fields`, which must use it up. */
  read<T>(what: string, fields: () => T): T {
    if (!this.scanner.nextData()) this.fail(`the file ends before ${what}`);
    const value = fields();
    if (!this.scanner.atLineEnd()) this.fail(`${quote(this.scanner.restOfLine())} follows ${what}`);
    return value;
  }

  /** Reads a line with a count, and then that many lines. Nothing is set aside for lines that may not be there. */
  readList(what: string, fields: () => void): void {
    const count = this.read("the count", () => this.whole("the count"));
    for (let k = 1; k <= count; k++) {
      requireHeap(BYTES_PER_LINE, "the file");
      this.read(`${what} ${k} of ${count}`, fields);
    }
  }

  word(): string {
    const word = this.scanner.peekField();
    this.scanner.position += new TextEncoder().encode(word).length;
    return word;
  }

  number(what: string): number {
    const value = this.scanner.number();
    if (!Number.isNaN(value)) return value;
    if (this.scanner.atLineEnd()) this.fail(`${what} is missing`);
    return this.fail(`${what} must be a finite number, not ${quote(this.scanner.peekField())}`);
  }

  whole(what: string, least = 0): number {
    const value = this.number(what);
    if (Number.isSafeInteger(value) && value >= least) return value;
    return this.fail(`${what} must be a whole number of at least ${least}, not ${value}`);
  }

  /** An index into `count` things, which the section `declaredBy` has declared. */
  index(what: string, count: number, declaredBy: string): number {
    const index = this.whole(what);
    if (index < count) return index;
    const range = count === 0 ? `no ${declaredBy} before it declares any` : `${declaredBy} allows 0 to ${count - 1}`;
    return this.fail(`${what} is ${index}, but ${range}`);
  }
}
