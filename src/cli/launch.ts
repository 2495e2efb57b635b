// What Node starts. It runs the command's bundle with the bytecode that earlier runs have left, which saves parsing it.
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import type { CommandName } from "./main.js";

/** The build fills these in: a hash of the bundle, and which command this is. */
declare const BUNDLE_DIGEST: string;
declare const COMMAND: CommandName;

/** As `EXIT.internal`. The hosts' own code for an uncaught error is 1, which here means "unbounded". */
const INTERNAL_ERROR = 206;

/**
 * Stored as a line of the digest and the features, with tabs between them, and then the bytecode twice. The engine checks
 * only its version, its flags and the length, and comparing two copies takes under half the time of any checksum here.
 */
interface Cache {
  /** The engine compiles only what runs, so the bytecode serves just the features that have been used. */
  features: string[];
  bytecode: Buffer;
}

/** Undefined where caching is turned off, or the user has no folder for it. Deno would ask for permissions to find one. */
function cachePath(): string | undefined {
  if (process.versions.deno) return undefined;
  const { NODE_DISABLE_COMPILE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const folder = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
  return folder && !NODE_DISABLE_COMPILE_CACHE
    ? join(folder, "semidef", `${process.versions.v8}-${process.arch}`)
    : undefined;
}

/** Undefined where it is missing, damaged, or of another bundle. */
function readCache(path: string): Cache | undefined {
  try {
    const bytes = readFileSync(path);
    const start = bytes.indexOf("\n") + 1;
    const [digest, ...features] = bytes.toString("utf8", 0, start - 1).split("\t");
    const middle = (start + bytes.length) >> 1;
    const bytecode = bytes.subarray(start, middle);
    return digest === BUNDLE_DIGEST && bytecode.equals(bytes.subarray(middle)) ? { features, bytecode } : undefined;
  } catch {
    return undefined;
  }
}

/** Another process sees a whole file or none. A failure costs only the next start. */
function writeCache(path: string, features: string[], script: Script): void {
  const temporary = `${path}.${process.pid}`;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    try {
      const line = Buffer.from(`${[BUNDLE_DIGEST, ...features].join("\t")}\n`);
      const bytecode = script.createCachedData();
      writeFileSync(temporary, Buffer.concat([line, bytecode, bytecode]), { flush: true });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch {}
}

async function launch(): Promise<void> {
  const filename = join(__dirname, "command.cjs");
  const path = cachePath();
  const cache = path === undefined ? undefined : readCache(path);
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: cache?.bytecode });
  const { main } = script.runInThisContext()(require, __dirname) as typeof import("./main.js");
  const { exitCode, features = [] } = await main(COMMAND, process.argv.slice(2));
  const cached = cache && !script.cachedDataRejected ? cache.features : [];
  const added = features.filter((feature) => !cached.includes(feature));
  if (path !== undefined && added.length > 0) writeCache(path, [...cached, ...added], script);
  // All output is written by now. Exiting outright does not wait for the engine's background compilation.
  process.exit(exitCode);
}

function crash(error: unknown): void {
  console.error(`${COMMAND}: internal error:`, error);
  process.exit(INTERNAL_ERROR);
}

process.on("uncaughtException", crash);
launch().catch(crash);
