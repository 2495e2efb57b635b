import { relaxed, simd } from "../../build/binaries.js";
import type { instantiate } from "../../build/simd.js";
import { SemidefError } from "../error.js";

/** The exports of assembly/index.ts, as the compiler declares them. */
export type Kernels = Awaited<ReturnType<typeof instantiate>>;

let compiled: WebAssembly.Module | undefined;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function compile(): WebAssembly.Module {
  for (const build of [relaxed, simd]) {
    const bytes = decode(build);
    if (WebAssembly.validate(bytes)) return new WebAssembly.Module(bytes);
  }
  throw new SemidefError("this host has no WebAssembly SIMD", { code: "unsupported-host" });
}

/** The best build that the host accepts, compiled at first use. */
export function kernelModule(): WebAssembly.Module {
  compiled ??= compile();
  return compiled;
}
