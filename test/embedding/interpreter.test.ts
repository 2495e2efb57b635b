// The kernels in an engine that is not JavaScript's: wabt's interpreter.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { binary, type Call, freshHost, STABLE, stableCalls } from "./calls.js";

const isSkipped = spawnSync("spectest-interp", ["--version"]).status !== 0 && !process.env.CI;
if (isSkipped) console.warn("Skipped the kernels in wabt's interpreter: install wabt to run them.");

const quoted = (bytes: Uint8Array) => `"${Buffer.from(bytes).toString("hex").replace(/../g, "\\$&")}"`;

/** The interpreter prints doubles to six digits, so each one is returned as its bits. */
function exportOf({ name, args }: Call, k: number) {
  const [parameters, result] = STABLE[name];
  const call = `(call $${name} ${args.map((value, i) => `(${parameters.split(" ")[i]}.const ${value})`).join(" ")})`;
  const double = { f64: call, i32: `(f64.convert_i32_s ${call})` }[result] ?? `${call} (f64.const 0)`;
  return `(func (export "call${k}") (result i64) ${double} i64.reinterpret_f64)`;
}

/** Loads the kernels, grows their memory, copies the inputs in, and makes each call and reads its output. */
function script(calls: Call[], inputs: Uint8Array) {
  const imports = Object.entries(STABLE).map(
    ([name, [parameters, result]]) =>
      `(import "kernels" "${name}" (func $${name} (param ${parameters}) (result ${result})))`,
  );
  const actions = calls.flatMap(({ output: [address, count] }, k) => [
    `(invoke "call${k}")`,
    ...Array.from({ length: count }, (_, i) => `(invoke "read" (i32.const ${address + 8 * i}))`),
  ]);
  return `(module binary ${quoted(binary)})
    (register "kernels")
    (module ${imports.join("\n")}
      (import "kernels" "memory" (memory 1))
      (data $inputs ${quoted(inputs)})
      (func $prepare
        (drop (memory.grow (i32.const ${Math.ceil(inputs.length / 65_536)})))
        (memory.init $inputs (call $heapBase) (i32.const 0) (i32.const ${inputs.length})))
      (start $prepare)
      (func (export "read") (param i32) (result i64) (i64.load (local.get 0)))
      ${calls.map(exportOf).join("\n")})
    ${actions.join("\n")}`;
}

it.skipIf(isSkipped)("gives the documented answers in wabt's interpreter", () => {
  const host = freshHost();
  const calls = stableCalls(host);
  const base = host.kernels.heapBase();
  const cwd = mkdtempSync(join(tmpdir(), "semidef-wabt-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(
    join(cwd, "calls.wast"),
    script(calls, new Uint8Array(host.kernels.memory.buffer.slice(base, host.top))),
  );
  execFileSync("wast2json", ["calls.wast"], { cwd });
  const printed = execFileSync("spectest-interp", ["calls.json"], { cwd, encoding: "utf8" });
  const bits = BigUint64Array.from(printed.matchAll(/=> i64:(\d+)/g), ([, digits]) => BigInt(digits));
  const numbers = [...new Float64Array(bits.buffer)];
  expect(numbers).toHaveLength(calls.reduce((sum, { output }) => sum + 1 + output[1], 0));
  for (const { output, check } of calls) check(numbers.shift(), numbers.splice(0, output[1]));
});
