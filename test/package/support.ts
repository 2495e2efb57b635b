import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "semidef-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const emptyFolder = () => mkdtempSync(join(scratch, "in-"));

/** Returns standard output, and fails with all the output where the command does. */
export function run(cwd: string, command: string, ...args: string[]) {
  const env = { ...process.env, NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 600_000 });
  assert.equal(status, 0, `${command} ${args.join(" ")}\n${error ?? ""}${stdout}${stderr}`);
  return stdout;
}

export function pack() {
  const folder = emptyFolder();
  const name = run(root, "npm", "pack", "--silent", "--pack-destination", folder).trim();
  return join(folder, name);
}

/** A new project that depends on nothing but the package, with the files of app/. */
export function projectWith(source: string) {
  const folder = emptyFolder();
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  cpSync(join(root, "test/package/app"), folder, { recursive: true });
  return folder;
}

/** Checks what app/answer.js gives. */
export function assertAnswer(json: string) {
  const { statuses, objective, eigenvalues, sharesErrorClass } = JSON.parse(json);
  assert.deepEqual({ statuses, sharesErrorClass }, { statuses: ["optimal", "optimal"], sharesErrorClass: true }, json);
  assert.ok(Math.abs(objective - 13 / 6) < 1e-6, json);
  assert.ok(Math.hypot(eigenvalues[0] - 1, eigenvalues[1] - 3) < 1e-12, json);
}
