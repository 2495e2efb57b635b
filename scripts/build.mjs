// Builds the kernels and then the package, each only where its files have changed.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

function digest(paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesUnder)) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest("hex");
}

/** The outputs are part of the stamp, so one that was deleted or changed is made again. */
function step(name, inputs, outputs) {
  const script = `scripts/${name}.mjs`;
  const stampFile = `build/${name}.stamp`;
  const source = digest([script, "package-lock.json", ...inputs]);
  const stamp = () => source + digest(outputs);
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp()) return;
  console.error(`Building the ${name}…`);
  try {
    // Standard output stays clean, since `npm pack --json` runs this too.
    execFileSync(process.execPath, [script], { stdio: ["ignore", 2, 2] });
  } catch {
    process.exit(1);
  }
  writeFileSync(stampFile, stamp());
}

const KERNELS = ["build/binaries.ts", "build/threads.ts", "build/simd.d.ts", "build/simd.wasm", "build/relaxed.wasm"];

mkdirSync("build", { recursive: true });
const WORKER = ["src/threads/worker.ts", "src/threads/board.ts"];
step("kernels", ["assembly", ...WORKER, "asconfig.json", "scripts/transform.mjs", "scripts/difference.mjs"], KERNELS);
step("package", ["src", "package.json", "tsconfig.json", "scripts/tsconfig.json", ...KERNELS], ["dist"]);
