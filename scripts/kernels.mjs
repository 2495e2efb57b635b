// Compiles assembly/ twice, and writes both modules for src/wasm to import: one in hexadecimal, and one as its difference.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { difference } from "./difference.mjs";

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

const [simd, relaxed] = TARGETS.map((target) => readFileSync(`build/${target}.wasm`));
writeFileSync(
  "build/binaries.ts",
  `export const digest: string = "${digest}";
export const simd: string = "${simd.toString("hex")}";
export const relaxed: { length: number; steps: number[]; fresh: string } = ${JSON.stringify(difference(simd, relaxed))};
`,
);
