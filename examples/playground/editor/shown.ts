// Turns what a program prints into text and matrices.
import type { Shown } from "./messages.js";

const LONGEST_TEXT = 2000;

const isNumbers = (value: unknown): value is ArrayLike<number> =>
  value instanceof Float64Array ||
  (Array.isArray(value) && value.length > 0 && value.every((entry) => typeof entry === "number"));

const isMatrix = (value: unknown): value is ArrayLike<number>[] =>
  Array.isArray(value) && value.length > 0 && value.every((row) => isNumbers(row) && row.length === value[0].length);

function textOf(value: unknown): string {
  if (typeof value === "number") return String(Number(value.toPrecision(7)));
  if (isNumbers(value)) return `[${Array.from(value, textOf).join(", ")}]`;
  if (typeof value !== "object" || value instanceof Error) return String(value);
  try {
    return JSON.stringify(value, (_, part) => (part instanceof Float64Array ? [...part] : part));
  } catch {
    return String(value);
  }
}

export function toShown(value: unknown): Shown[] {
  if (isMatrix(value)) return [value.map((row) => Array.from(row))];
  const { re, im, size, data } = Object(value);
  if (isMatrix(re) && isMatrix(im)) return ["real part", re, "imaginary part", im].flatMap(toShown);
  if (data instanceof Float64Array && data.length === size ** 2)
    return toShown(Array.from({ length: size }, (_, i) => data.subarray(i * size, (i + 1) * size)));
  const text = textOf(value);
  return [text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text];
}
