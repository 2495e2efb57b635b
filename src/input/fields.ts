// Checks on the shape of what users pass in, and the wording of their errors.
import { SemidefError } from "../error.js";

export type Fields = Record<string, unknown>;

/** Keeps a message on one line whatever string it quotes. */
const LONGEST_QUOTE = 40;

export function invalid(path: string, cause: string): SemidefError {
  return new SemidefError(cause, { path });
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  if (Array.isArray(value)) return true;
  return typeof value === "object" && value !== null && Number.isInteger((value as Fields).length);
}

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_QUOTE));
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `the bigint ${value}`;
  if (typeof value !== "object" || value === null) return String(value);
  return isList(value) ? `an array of length ${value.length}` : "an object";
}

export function expected(path: string, wanted: string, got: unknown): SemidefError {
  return invalid(path, `expected ${wanted}, got ${describe(got)}`);
}

export function toFields(value: unknown, path: string): Fields {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw expected(path, "an object", value);
  return value as Fields;
}

export function toArray(value: unknown, path: string): unknown[] {
  if (!Array.isArray(value)) throw expected(path, "an array", value);
  return value;
}

export function toFinite(value: unknown, path: string): number {
  if (!Number.isFinite(value)) throw expected(path, "a finite number", value);
  return value as number;
}

export function toCount(value: unknown, path: string): number {
  if (!Number.isInteger(value) || (value as number) < 0) throw expected(path, "a non-negative integer", value);
  return value as number;
}

export function isIndex(value: unknown, count: number): value is number {
  return typeof value === "number" && (value | 0) === value && value >= 0 && value < count;
}

export function requireFunctions(fields: Fields, path: string, needed: string[], optional: string[]): void {
  for (const name of [...needed, ...optional.filter((name) => fields[name] !== undefined)]) {
    if (typeof fields[name] !== "function") throw expected(`${path}.${name}`, "a function", fields[name]);
  }
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + +(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}

/** The name that `word` is most likely a misspelling of. */
function nearest(word: string, names: readonly string[]): string | undefined {
  const typed = word.slice(0, LONGEST_QUOTE).toLowerCase();
  const distances = names.map((name) => editDistance(typed, name.toLowerCase()));
  const least = Math.min(...distances);
  return least <= Math.min(2, typed.length / 2) ? names[distances.indexOf(least)] : undefined;
}

function advice(word: string, names: readonly string[]): string {
  const guess = nearest(word, names) ?? names.find((name) => word.length > 2 && name.startsWith(word));
  return guess === undefined ? `expected one of ${names.join(", ")}` : `did you mean "${guess}"?`;
}

export function toChoice<Name extends string>(value: unknown, path: string, names: readonly Name[]): Name {
  if (names.includes(value as Name)) return value as Name;
  if (typeof value !== "string") throw expected(path, `one of ${names.join(", ")}`, value);
  throw invalid(path, `${describe(value)} is unknown; ${advice(value, names)}`);
}

export function refuseUnknownFields(fields: Fields, path: string, names: readonly string[]): void {
  for (const key of Object.keys(fields)) {
    if (!names.includes(key)) throw invalid(path, `unknown field ${describe(key)}; ${advice(key, names)}`);
  }
}

/** An object with callbacks may keep state of its own, so only what looks like a missing callback is refused. */
export function refuseMisspeltCallbacks(fields: Fields, path: string, names: readonly string[]): void {
  const missing = names.filter((name) => fields[name] === undefined);
  for (const key of Object.keys(fields)) {
    const guess = names.includes(key) ? undefined : nearest(key, missing);
    if (guess !== undefined) throw invalid(path, `unknown field ${describe(key)}; did you mean "${guess}"?`);
  }
}
