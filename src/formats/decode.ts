import { SemidefError } from "../error.js";
import { requireHeap } from "../heap.js";

/** Large enough for the host's decoder to run at full speed, small enough to cost no memory. */
const CHUNK = 1 << 16;
const LEGACY_NO_BREAK_SPACE = 0xa0;
/** Two bytes in the text, and in one copy of it. */
const BYTES_PER_CHARACTER = 4;

function isAscii(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  for (let start = 0; start < bytes.length; start += CHUNK) {
    const chunk = bytes.subarray(start, start + CHUNK);
    const text = decoder.decode(chunk);
    if (text.length !== chunk.length || text.includes("\ufffd")) return false;
  }
  return true;
}

/** Told by the byte-order mark, or else by the zero half of an ASCII first character. */
function utf16Label([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}

function refuseNonText(bytes: Uint8Array): void {
  const [first, second, third, fourth] = bytes;
  const refuse = (cause: string): never => {
    throw new SemidefError(cause, { line: 1 });
  };
  if (first === 0x1f && second === 0x8b) refuse("the input is compressed with gzip; decompress it first");
  if (first === 0x50 && second === 0x4b && third === 3) refuse("the input is a zip archive; extract the file first");
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0))
    refuse("the input is binary or UTF-32; save it as UTF-8 text");
}

/** Letters of a legacy code page matter only in comments, so any stand-in for them will do. */
function decodeEightBit(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes.map((byte) => (byte === LEGACY_NO_BREAK_SPACE ? 0x20 : byte)));
  }
}

/** Undoes what word processors and web pages do to blanks, line ends, minus signs and quotes. */
function encodePlainly(text: string): Uint8Array {
  const plain = text
    .replace(/[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/g, " ")
    .replace(/[\u0085\u2028\u2029]/g, "\n")
    .replace(/\u2212/g, "-")
    .replace(/[\u201c\u201d]/g, '"');
  return new TextEncoder().encode(plain);
}

/** The input as bytes in which digits, signs, blanks and line ends are ASCII. May return `input` itself. */
export function decodeInput(input: string | Uint8Array): Uint8Array {
  if (typeof input === "string") return encodePlainly(input);
  // Not `instanceof`, which fails on an array from another realm.
  if (!ArrayBuffer.isView(input) || input.BYTES_PER_ELEMENT !== 1)
    throw new SemidefError("must be the file's content, as a string or a Uint8Array", { path: "input" });
  refuseNonText(input);
  const label = utf16Label(input);
  if (!label && isAscii(input)) return input;
  requireHeap(BYTES_PER_CHARACTER * input.length, "decoding the text");
  if (label) return encodePlainly(new TextDecoder(label).decode(input));
  return encodePlainly(decodeEightBit(input));
}
