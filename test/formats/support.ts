import { readFileSync } from "node:fs";
import { SemidefError } from "../../src/error.js";

export const fixture = (name: string) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));

/** Typed arrays as plain ones, for comparing with literals. */
export const plain = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? [...(part as Float64Array)] : part)));

export function refusal(work: () => unknown) {
  try {
    work();
  } catch (error) {
    if (error instanceof SemidefError) return error;
    throw error;
  }
  throw new Error("it was accepted");
}
