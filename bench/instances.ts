import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Problem } from "semidef";
import { writeSdpa } from "semidef/formats";
import { denseBlocks, lyapunov, maxCut, theta } from "./generate.js";
import type { Settings } from "./settings.js";

export interface Instance {
  name: string;
  family: string;
  path: string;
  /** "optimal", "infeasible" or "unbounded", where it is known. */
  status: string | undefined;
}

type Index = Record<string, { set?: string; status?: string } | undefined>;

const EXTENSION = ".dat-s";
const GENERATED: Record<string, () => Problem> = {
  blocks20: (): Problem => denseBlocks(20, 10, 4),
  blocks80: (): Problem => denseBlocks(80, 60, 6),
  dense60: (): Problem => denseBlocks(60, 1, 50),
  lyapunov8: (): Problem => lyapunov(8),
  lyapunov30: (): Problem => lyapunov(30),
  maxcut50: (): Problem => maxCut(50),
  maxcut400: (): Problem => maxCut(400),
  theta30: (): Problem => theta(30),
  theta200: (): Problem => theta(200),
};

function toInstance(folder: string, name: string, status: string | undefined): Instance {
  return { name, family: /^[a-z]+/.exec(name)?.[0] ?? name, path: join(folder, name + EXTENSION), status };
}

function inFolder(folder: string, set: string): Instance[] {
  const indexPath = join(folder, "index.json");
  const index: Index | undefined = existsSync(indexPath) ? JSON.parse(readFileSync(indexPath, "utf8")) : undefined;
  return readdirSync(folder)
    .filter((file) => file.endsWith(EXTENSION))
    .map((file) => file.slice(0, -EXTENSION.length))
    .filter((name) => !index || index[name]?.set === set)
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => toInstance(folder, name, index?.[name]?.status));
}

/** The problems that the settings select, as files. */
export function instancesOf({ folder, set, only, scratch }: Settings): Instance[] {
  const all = folder
    ? inFolder(folder, set)
    : Object.keys(GENERATED).map((name) => toInstance(scratch, name, "optimal"));
  const chosen = all.filter(({ name }) => only?.test(name) ?? true);
  if (chosen.length === 0) throw new Error(`no ${EXTENSION} file matches --folder, --set and --only`);
  if (!folder) for (const { name, path } of chosen) writeFileSync(path, writeSdpa(GENERATED[name]()));
  return chosen;
}
