// Finds the code blocks of a page, and compares what they print with what they show.
//
// A comment at the end of a line that calls console.log shows that call's output, and so do the comment lines right
// below it. Blanks and quotes do not count, a number must agree to the digits shown, and … stands for any text.

export interface Block {
  /** Of the opening fence. */
  line: number;
  extension: "js" | "ts";
  code: string;
}

export function codeBlocks(markdown: string): Block[] {
  const fenced = markdown.matchAll(/^([ \t]*)(`{3,})[ \t]*(\w*).*\r?\n([\s\S]*?)^\1\2[ \t]*\r?$/gm);
  return [...fenced]
    .filter(([, , , language]) => /^(m?js|javascript|ts|typescript)$/i.test(language))
    .map(({ 3: language, 4: code, index }) => ({
      line: markdown.slice(0, index).split("\n").length,
      extension: /^t/i.test(language) ? "ts" : "js",
      code,
    }));
}

/** Makes each console.log that shows its output call `record(k, …)` instead, where `shown[k]` is that output. */
export function instrument(code: string, record: string): { code: string; shown: string[] } {
  const shown: string[] = [];
  const call = /console\.log\((.*?\);?)((?:[ \t]*\/\/.*|(?=\r?\n[ \t]*\/\/))(?:\r?\n[ \t]*\/\/.*)*)$/gm;
  const recording = code.replace(call, (_, rest, comments) => {
    shown.push(comments.replace(/^\s*\/\/ *(?:→|=>|prints\b:?)?/gm, " "));
    return `${record}(${shown.length - 1}, ${rest}${comments}`;
  });
  return { code: recording, shown };
}

const NUMBER = /(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)/;
/** Whole numbers are shown for results that are whole in exact arithmetic. */
const WHOLE_TOLERANCE = 1e-5;

function tolerance(number: string): number {
  const [, decimals = "", exponent] = /(?:\.(\d+))?(?:e(.+))?$/.exec(number);
  if (decimals === "" && !exponent) return WHOLE_TOLERANCE * Math.max(1, Math.abs(Number(number)));
  return 10 ** (Number(exponent ?? 0) - decimals.length);
}

export function agrees(printed: string, shown: string): boolean {
  const pieces = shown.replace(/["']/g, "").split(NUMBER);
  const literal = (text: string) =>
    [...text.replace(/\s/g, "")].map((mark) => (mark === "…" ? "[^]*?" : mark.replace(/[$()*+.?[\\\]^{|}]/, "\\$&")));
  const pattern = pieces.flatMap((piece, k) => (k % 2 ? [`${NUMBER.source}(?![\\d])`] : literal(piece)));
  const match = new RegExp(`^\\s*${pattern.join("\\s*")}\\s*$`).exec(printed.replace(/["']/g, ""));
  const numbers = pieces.filter((_, k) => k % 2);
  return (
    match !== null && numbers.every((number, k) => Math.abs(Number(match[k + 1]) - Number(number)) <= tolerance(number))
  );
}
