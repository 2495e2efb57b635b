// The engine's flags. The command owns its process, and so may set them.

/** A smaller file is solved in less time than it takes to load the module that sets flags. */
const LEAST_BYTES = 4096;
/** For Node 20's engine, each with its default. */
const FLAGS = [
  // The faster, relaxed instructions.
  { tuned: "--experimental-wasm-relaxed-simd", usual: "--no-experimental-wasm-relaxed-simd" },
  // Most loops run once, and optimising them takes a core from the solve for longer than it saves.
  { tuned: "--interrupt-budget=600000", usual: "--interrupt-budget=67584" },
];

let setFlags: ((flags: string) => void) | undefined;

/** For a problem file of that size. */
export async function tuneEngine(bytes: number): Promise<void> {
  if (bytes < LEAST_BYTES || !process.versions.v8?.startsWith("11.3.")) return;
  setFlags = (await import("node:v8")).setFlagsFromString;
  for (const { tuned } of FLAGS) setFlags(tuned);
}

/** Cached bytecode is good only under the flags that it was saved with. */
export function restoreEngine(): void {
  for (const { usual } of FLAGS) setFlags?.(usual);
}
