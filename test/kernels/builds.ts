import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { describe } from "vitest";
import { Workspace } from "../../src/wasm/workspace.js";

function compile(name: string) {
  const bytes = readFileSync(new URL(`../../build/${name}.wasm`, import.meta.url));
  // Node 20 has relaxed SIMD behind a flag that later versions no longer know.
  if (!WebAssembly.validate(bytes)) setFlagsFromString("--experimental-wasm-relaxed-simd");
  return new WebAssembly.Module(bytes);
}

/** Runs a suite on each build. `fresh` gives an empty workspace. A build that does not load fails the suite. */
export function describeBuilds(title: string, suite: (fresh: () => Workspace) => void) {
  describe.each(["simd", "relaxed"])(`${title}, %s build`, (name) => {
    const module = compile(name);
    suite(() => new Workspace(module));
  });
}
