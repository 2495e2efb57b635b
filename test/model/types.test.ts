import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";

it("the compiler follows shapes and fields", () => {
  const tsc = ["node_modules/typescript/bin/tsc", "--noEmit", "--project", "test/model"];
  const { status, stdout, stderr } = spawnSync(process.execPath, tsc, { encoding: "utf8" });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: "" });
});
