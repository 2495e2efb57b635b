// Compiles assembly/ for each target, and writes the modules for src to import: one in hexadecimal, and the others as differences.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { difference } from "./difference.mjs";

const TARGETS = ["simd", "relaxed", "threads-simd", "threads-relaxed"];
const compile = (target) =>
  promisify(execFile)(process.execPath, [
    "node_modules/assemblyscript/bin/asc.js",
    ...(target.startsWith("threads") ? ["assembly/threads.ts"] : []),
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

const [simd, relaxed, threadsSimd, threadsRelaxed] = TARGETS.map((target) => readFileSync(`build/${target}.wasm`));
writeFileSync(
  "build/binaries.ts",
  `export const digest: string = "${digest}";
export const simd: string = "${simd.toString("hex")}";
export type Difference = { length: number; steps: number[]; fresh: string };
export const relaxed: Difference = ${JSON.stringify(difference(simd, relaxed))};
`,
);

// A worker is started from text, so that it needs no file of its own.
const [worker] = buildSync({
  entryPoints: ["src/threads/worker.ts"],
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  write: false,
}).outputFiles;
writeFileSync(
  "build/threads.ts",
  `import type { Difference } from "./binaries.js";
export const simd: Difference = ${JSON.stringify(difference(simd, threadsSimd))};
export const relaxed: Difference = ${JSON.stringify(difference(threadsSimd, threadsRelaxed))};
export const workerSource: string = ${JSON.stringify(worker.text)};
`,
);
