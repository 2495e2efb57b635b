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
