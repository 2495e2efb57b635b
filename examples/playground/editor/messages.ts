// What the editor's worker says. It is sent a program's text.

/** One argument of console.log. */
export type Shown = string | number[][];

export type Message =
  { kind: "output"; values: Shown[] } | { kind: "done" } | { kind: "error"; text: string; line?: number | undefined };
