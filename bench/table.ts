export type Cell = string | number;

/** Whole numbers in full, others to three digits, and a dash for what is missing. */
function show(cell: Cell): string {
  if (typeof cell === "string") return cell.replaceAll("|", "\\|");
  if (Number.isNaN(cell)) return "-";
  if (Number.isInteger(cell)) return String(cell);
  if (Math.abs(cell) < 1e-4) return cell.toExponential(1);
  return Math.abs(cell) >= 100 ? cell.toFixed(0) : cell.toPrecision(3);
}

/** Prints a Markdown table that also lines up in a terminal. Columns of figures are aligned to the right. */
export function printTable(title: string, header: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const lines = [header, ...rows].map((row) => header.map((_, k) => show(row[k] ?? "")));
  const widths = header.map((_, k) => Math.max(3, ...lines.map((line) => line[k].length)));
  const isFigure = header.map((_, k) => lines.slice(1).every((line) => /^([-\d]|$)/.test(line[k])));
  const rule = widths.map((width, k) => "-".repeat(width - 1) + (isFigure[k] ? ":" : "-"));
  const format = (line: string[]): string =>
    `| ${line.map((text, k) => (isFigure[k] ? text.padStart(widths[k]) : text.padEnd(widths[k]))).join(" | ")} |`;
  console.log(`\n### ${title}\n\n${[lines[0], rule, ...lines.slice(1)].map(format).join("\n")}`);
}
