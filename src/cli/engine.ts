// The engine's flags. The command owns its process, and so may set them.

/** A smaller file is solved in less time than it takes to load the module that sets flags. */
const LEAST_BYTES = 4096;
/** Node 20 has the faster, relaxed instructions behind a flag. */
const RELAXED = "experimental-wasm-relaxed-simd";

let setFlags: ((flags: string) => void) | undefined;

/** For a problem file of that size. */
export async function tuneEngine(bytes: number): Promise<void> {
  if (bytes < LEAST_BYTES || !process.versions.v8?.startsWith("11.3.")) return;
  setFlags = (await import("node:v8")).setFlagsFromString;
  setFlags(`--${RELAXED}`);
  if (process.env.XF) setFlags(process.env.XF);
}

/** Cached bytecode is good only under the flags that it was saved with. */
export function restoreEngine(): void {
  setFlags?.(`--no-${RELAXED}`);
}
