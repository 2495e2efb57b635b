// Compiles assembly/ twice, and writes both modules as base64 for src/wasm to import.
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";

const TARGETS = ["simd", "relaxed"];
const compile = (target) =>
  promisify(execFile)(process.execPath, [
    "node_modules/assemblyscript/bin/asc.js",
    "--target",
    target,
    "--transform",
    "./scripts/hot-functions.mjs",
  ]);

try {
  await Promise.all(TARGETS.map(compile));
} catch (failure) {
  console.error(failure.stderr || failure.message);
  process.exit(1);
}
const constant = (target) =>
  `export const ${target}: string = "${readFileSync(`build/${target}.wasm`).toString("base64")}";\n`;
writeFileSync("build/binaries.ts", TARGETS.map(constant).join(""));
