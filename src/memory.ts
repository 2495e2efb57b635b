// What fits in one WebAssembly memory.
import { SemidefError } from "./error.js";

export const MEBIBYTE = 2 ** 20;
/** All that 32-bit addresses reach, less a margin so that a pointer past the end of an array does not wrap. */
export const MEMORY_LIMIT: number = 2 ** 32 - 16 * MEBIBYTE;

export const gibibytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(2)} GiB`;

/** Throws where `bytes` is more than a workspace can hold. */
export function requireMemory(bytes: number): void {
  if (bytes <= MEMORY_LIMIT) return;
  throw new SemidefError(
    `the problem needs about ${gibibytes(bytes)} of memory, and WebAssembly's limit is ${gibibytes(MEMORY_LIMIT)}`,
    { code: "too-large" },
  );
}
