// What the page and its worker say to each other.
import type { Options, Progress, Result } from "semidef";

/** A file, or an index into the ready-made problems. */
export type Source = File | number;

export interface Task {
  source: Source;
  options: Pick<Options, "method" | "theta">;
}

export type Request = Task | "cancel";

export interface Outcome
  extends Pick<
    Result,
    "message" | "objective" | "errors" | "method" | "iterations" | "newtonSteps" | "seconds" | "threads"
  > {
  status: string;
  /** The answer in the problem's own terms, and the reader's warnings. */
  remarks: string[];
  /** As JSON. */
  solution: Blob;
  /** In CSDP's format, where the problem is an SDPA file. */
  solutionFile: Blob | undefined;
}

export type Reply =
  | ({ kind: "progress" } & Pick<Progress, "k" | "objective" | "errors">)
  | ({ kind: "outcome" } & Outcome)
  | { kind: "failure"; message: string };
