// The same solves in Chromium, where the relaxed-SIMD kernels run.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Result } from "semidef";
import { parseSdpa } from "semidef/formats";
import { findChromium, launchChromium, serveFolder } from "../test/support/browser.js";
import { checkResult, type Outcome } from "./check.js";
import type { Instance } from "./instances.js";
import type { Settings } from "./settings.js";
import { ENOUGH_SECONDS, MOST_RUNS } from "./timing.js";

/** Runs in the page, with the repeat policy of `bestOf`. */
const measure = (timeLimit: number): string => `(async () => {
  const [{ solve }, { parseSdpa }] = await Promise.all([import("/esm/index.js"), import("/esm/formats.js")]);
  const bytes = new Uint8Array(await (await fetch("/problem", { cache: "no-store" })).arrayBuffer());
  let best = { seconds: Infinity };
  for (let runs = 0, spent = 0; runs < ${MOST_RUNS} && spent < ${ENOUGH_SECONDS}; runs++) {
    const start = performance.now();
    const result = solve(parseSdpa(bytes), { timeLimit: ${timeLimit} });
    const seconds = (performance.now() - start) / 1000;
    spent += seconds;
    if (seconds < best.seconds) best = { seconds, result };
  }
  return best;
})()`;

/** Parsing plus solving in one page that stays open. Undefined where there is no Chromium. */
export async function runInBrowser(instances: Instance[], settings: Settings): Promise<Outcome[] | undefined> {
  if (!findChromium()) {
    console.log("Chromium is missing. On Debian: apt install chromium; or set CHROMIUM to its path");
    return undefined;
  }
  const site = join(settings.scratch, "site");
  cpSync(new URL("../dist/esm", import.meta.url), join(site, "esm"), { recursive: true });
  writeFileSync(join(site, "index.html"), "<!doctype html>");
  const browser = await launchChromium();
  const server = await serveFolder(site, "default-src 'self' 'wasm-unsafe-eval'");
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}/index.html`);
    const outcomes: Outcome[] = [];
    for (const instance of instances) {
      const bytes = readFileSync(instance.path);
      writeFileSync(join(site, "problem"), bytes);
      const { seconds, result } = await page.evaluate<{ seconds: number; result: Result }>(measure(settings.timeLimit));
      outcomes.push({ seconds, ...checkResult(instance, parseSdpa(bytes), result, settings) });
    }
    return outcomes;
  } finally {
    server.close();
    await browser.close();
  }
}
