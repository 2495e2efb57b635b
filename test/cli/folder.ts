import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterEach, beforeEach } from "vitest";
import { fixture } from "../formats/support.js";

/** Gives each test a folder that holds the file "problem", whose optimum is 13/6, and runs a built command there. */
export function inFolder(command: string) {
  let folder: string;
  const put = (name: string, content: string | Buffer) => writeFileSync(join(folder, name), content);
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "semidef-cli-"));
    put("problem", fixture("dialects/base.dat-s"));
  });
  afterEach(() => rmSync(folder, { recursive: true }));
  return {
    put,
    get: (name: string) => readFileSync(resolve(folder, name), "utf8"),
    run: (args: string[], nodeFlags: string[] = []) =>
      spawnSync(process.execPath, [...nodeFlags, resolve(command), ...args], {
        cwd: folder,
        encoding: "utf8",
        env: { TMPDIR: folder },
      }),
  };
}
