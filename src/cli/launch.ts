// What Node starts. It runs the command's bundle with the bytecode that an earlier run has left, which saves parsing it.
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import type { CommandName } from "./main.js";

/** The build fills these in: a hash of the bundle, and which command this is. */
declare const BUNDLE_DIGEST: string;
declare const COMMAND: CommandName;

/** Undefined where caching is turned off, or the user has no folder for it. */
function cachePath(): string | undefined {
  const { NODE_DISABLE_COMPILE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const folder = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
  return folder && !NODE_DISABLE_COMPILE_CACHE
    ? join(folder, "semidef", `${process.versions.v8}-${process.arch}`)
    : undefined;
}

/** The engine checks its own version and flags, and the length of the data. The digest stands first. */
function readCache(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    return bytes.toString("latin1", 0, BUNDLE_DIGEST.length) === BUNDLE_DIGEST
      ? bytes.subarray(BUNDLE_DIGEST.length)
      : undefined;
  } catch {
    return undefined;
  }
}

/** Another process sees a whole file or none. A failure costs only the next start. */
function writeCache(path: string, script: Script): void {
  const temporary = `${path}.${process.pid}`;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(temporary, Buffer.concat([Buffer.from(BUNDLE_DIGEST), script.createCachedData()]), { flush: true });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch {}
}

const [filename, path] = [join(__dirname, "command.cjs"), cachePath()];
const cachedData = path === undefined ? undefined : readCache(path);
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
const { main } = script.runInThisContext()(require) as typeof import("./main.js");

void main(COMMAND, process.argv.slice(2)).then(({ exitCode, hasSolved }) => {
  // The cache holds what has been compiled so far, so only a solve fills it.
  if (path !== undefined && hasSolved && (!cachedData || script.cachedDataRejected)) writeCache(path, script);
  // All output is written by now. Exiting outright does not wait for the engine's background compilation.
  process.exit(exitCode);
});
