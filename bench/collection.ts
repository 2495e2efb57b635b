// The problems of a folder whose index.json gives each file's set, status and optimum: SDPA or CBF, gzipped or not.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { Settings } from "./settings.js";

export interface Member {
  name: string;
  path: string;
  isCbf: boolean;
  status: string;
  objective: number | null;
}

type Index = Record<string, { set: string; status: string; objective: number | null }>;

/** `settings.set` may list several sets, with commas. A name with no extension is that of an SDPA file. */
export function membersOf({ folder, set, only }: Settings): Member[] {
  if (!folder || !existsSync(join(folder, "index.json"))) return [];
  const index: Index = JSON.parse(readFileSync(join(folder, "index.json"), "utf8"));
  return Object.entries(index)
    .filter(([file, entry]) => set.split(",").includes(entry.set) && (only?.test(file) ?? true))
    .map(([file, { status, objective }]) => ({
      name: file.replace(/\.(cbf|dat-s)(\.gz)?$/, ""),
      path: join(folder, existsSync(join(folder, file)) ? file : `${file}.dat-s`),
      isCbf: file.includes(".cbf"),
      status,
      objective,
    }));
}

export function contentOf({ path }: Member): Uint8Array {
  return path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path);
}

/** The relative difference up to which an optimum is the known one. */
export const AGREEING = 1e-5;

export const agrees = ({ objective: known }: Member, found: number): boolean =>
  known === null || Math.abs(found - known) <= AGREEING * Math.max(1, Math.abs(known));
