/** The one error class that the library throws. An outcome of solving is a status, never an error. */
export class SemidefError extends Error {
  override readonly name: string = "SemidefError";
  readonly code: "invalid-input" | "too-large" | "unsupported-host";
  /** The bad field, such as `constraints[2].constant`. */
  readonly path: string | undefined;
  /** The 1-based line of the bad file. */
  readonly line: number | undefined;

  constructor(cause: string, where: { code?: SemidefError["code"]; path?: string; line?: number } = {}) {
    const place = where.line === undefined ? where.path : `line ${where.line}`;
    super(place === undefined ? cause : `${place}: ${cause}`);
    this.code = where.code ?? "invalid-input";
    this.path = where.path;
    this.line = where.line;
  }
}

/** The engines' words for an array, a string, a map or a WebAssembly memory that they could not allocate. */
const REFUSAL =
  /allocation failed|out of memory|could not allocate|invalid (typed array|string) length|(map|set) maximum size/i;

export function isRefusal(error: unknown): error is Error {
  return (
    (error instanceof RangeError && REFUSAL.test(error.message)) ||
    (error as { code?: unknown })?.code === "ERR_STRING_TOO_LONG"
  );
}

/** Runs `work`, and words a refusal of memory by the host as the library's own error. */
export function guardingMemory<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    throw new SemidefError(`the host refused memory: ${error.message}`, { code: "too-large" });
  }
}
