import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { EXIT, Failure, reasonOf } from "./failure.js";
import { STANDARD_OUTPUT, sleep, writeAll } from "./streams.js";

/** Fills a file by handing it chunks. */
type Fill = (sink: (chunk: Uint8Array) => void) => void;
export type Target = (fill: Fill) => void;

/** `semidef *.dat-s` on two files would otherwise destroy the second. */
const PROBLEM_NAME = /\.(dat-s|sdpa|cbf|mat)(\.gz)?$/i;

const BUSY_CODES = ["EPERM", "EACCES", "EBUSY"];
/** The waits double, and add up to about two seconds. */
const FIRST_WAIT_MILLISECONDS = 8;
const LAST_WAIT_MILLISECONDS = 1024;

const statOf = (path: string): fs.BigIntStats | undefined => fs.statSync(path, { bigint: true, throwIfNoEntry: false });

function isSameFile(a: fs.BigIntStats, b: fs.BigIntStats | undefined): boolean {
  return a.dev === b?.dev && a.ino === b.ino;
}

/** The file that a path leads to, even where that file does not exist yet. */
function followLinks(path: string): string {
  const folder = fs.realpathSync.native(dirname(path));
  const file = join(folder, basename(path));
  const isLink = fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(folder, fs.readlinkSync(file))) : file;
}

function fillAndClose(descriptor: number, fill: Fill): void {
  try {
    fill((chunk) => writeAll(descriptor, chunk));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Runs `work` on a new file beside `path`, and leaves no such file behind. */
function withTemporary(path: string, work: (temporary: string, descriptor: number) => void): void {
  const temporary = join(dirname(path), `.semidef-${process.pid}-${Date.now()}.tmp`);
  const descriptor = fs.openSync(temporary, "wx");
  try {
    work(temporary, descriptor);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Windows refuses to replace a file that is open, as it is for a moment under a virus scanner or an indexer. */
function renamePatiently(from: string, to: string): void {
  for (let wait = FIRST_WAIT_MILLISECONDS; ; wait *= 2) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (!BUSY_CODES.includes(code) || wait > LAST_WAIT_MILLISECONDS) throw error;
      sleep(wait);
    }
  }
}

/** Readers see the old file or the whole new one, never a part. */
function atomicTarget(path: string, existing: fs.BigIntStats | undefined): Target {
  withTemporary(path, (_, descriptor) => fs.closeSync(descriptor));
  return (fill) =>
    withTemporary(path, (temporary, descriptor) => {
      if (existing) fs.fchmodSync(descriptor, Number(existing.mode) & 0o777);
      fillAndClose(descriptor, fill);
      renamePatiently(temporary, path);
    });
}

function chooseTarget(path: string, problemPath: string): Target {
  const existing = statOf(path);
  if (existing?.isDirectory() || /[\\/]$/.test(path)) throw new Error("it is a folder");
  if (existing?.isFile()) {
    const problem = problemPath === "-" ? fs.fstatSync(0, { bigint: true }) : statOf(problemPath);
    if (isSameFile(existing, problem)) throw new Error("it is the problem file");
    if (PROBLEM_NAME.test(path)) throw new Error("it exists, and its name is that of a problem file");
  }
  if (existing && isSameFile(existing, fs.fstatSync(STANDARD_OUTPUT, { bigint: true })))
    return (fill) => fill((chunk) => writeAll(STANDARD_OUTPUT, chunk));
  if (existing) fs.accessSync(path, fs.constants.W_OK);
  // A pipe or a device must be written into, not replaced.
  if (existing && !existing.isFile()) return (fill) => fillAndClose(fs.openSync(path, "w"), fill);
  return atomicTarget(followLinks(path), existing);
}

/** Writes the solution among the temporary files, and says where. Empty if that fails too. */
function rescue(fill: Fill): string {
  try {
    const path = join(tmpdir(), `semidef-${process.pid}-${Date.now()}.sol`);
    const descriptor = fs.openSync(path, "wx", 0o600);
    try {
      fillAndClose(descriptor, fill);
      return `; the solution is in ${path}`;
    } catch {
      fs.rmSync(path);
    }
  } catch {}
  return "";
}

/** Checks now that the solution can be written, so that no solve is wasted, and returns what writes it. */
export function prepareTarget(path: string, problemPath: string): Target {
  const guarded = <T>(work: () => T, fill?: Fill): T => {
    try {
      return work();
    } catch (error) {
      // A reader that has closed its pipe wants no more.
      const isWanted = fill && (error as NodeJS.ErrnoException).code !== "EPIPE";
      throw new Failure(EXIT.unwritable, `cannot write ${path}: ${reasonOf(error)}${isWanted ? rescue(fill) : ""}`);
    }
  };
  const target = guarded(() => chooseTarget(path, problemPath));
  return (fill) => guarded(() => target(fill), fill);
}
