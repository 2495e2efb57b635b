// Compiles assembly/ twice, and writes both modules as base64 for src/wasm to import.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";

const TARGETS = ["simd", "relaxed"];
const compile = (target) =>
  promisify(execFile)(process.execPath, [
    "node_modules/assemblyscript/bin/asc.js",
    "--target",
    target,
    "--transform",
    "./scripts/transform.mjs",
  ]);

try {
  await Promise.all(TARGETS.map(compile));
} catch (failure) {
  console.error(failure.stderr || failure.message);
  process.exit(1);
}

// A custom section by which useKernels knows a module of this very version.
const digest = createHash("sha256").update(readFileSync("build/simd.wasm")).digest("hex").slice(0, 16);
const section = Buffer.from(`\x07semidef${digest}`);
for (const target of TARGETS) appendFileSync(`build/${target}.wasm`, Buffer.from([0, section.length, ...section]));

const constant = (target) =>
  `export const ${target}: string = "${readFileSync(`build/${target}.wasm`).toString("base64")}";\n`;
writeFileSync("build/binaries.ts", `export const digest: string = "${digest}";\n${TARGETS.map(constant).join("")}`);
