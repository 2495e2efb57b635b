// The packed package under bundlers, in a browser and in other runtimes: `npm run test:hosts`.
import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { after, test } from "node:test";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { build, createServer } from "vite";
import { launchChromium, serveFolder } from "../support/browser.js";
import { assertAnswer, emptyFolder, pack, projectWith, root, run } from "./support.js";

const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

const hosts = join(root, "test/package/hosts");
run(hosts, "npm", "ci", "--include=dev", "--no-audit", "--no-fund", "--prefer-offline");
const host = (name: string) => join(hosts, "node_modules/.bin", name);
const project = projectWith(pack());
const browser = await launchChromium();
after(() => browser.close());

/** The first JSON object that the page logs. */
async function logOf(url: string) {
  const page = await browser.newPage();
  try {
    const failure = new Promise<never>((_, reject) => page.on("pageerror", reject));
    const message = page.waitForEvent("console", {
      predicate: (line) => line.text().startsWith("{"),
      timeout: 120_000,
    });
    const [logged] = await Promise.race([Promise.all([message, page.goto(url)]), failure]);
    return logged.text();
  } finally {
    await page.close();
  }
}

function writePage(folder: string, script: string) {
  writeFileSync(join(folder, "index.html"), `<!doctype html><script type="module" src="/${script}"></script>`);
}

async function visit(folder: string) {
  const server = await serveFolder(folder, POLICY);
  return logOf(`${server.url}/index.html`).finally(server.close);
}

function runScript(folder: string, script: string) {
  writePage(folder, script);
  return visit(folder);
}

/** Bundles as Wrangler does, with each .wasm file as a module of its own, and runs the worker's test handler. */
function runInWorkerd(script: string, conditions: string[]) {
  const outdir = emptyFolder();
  const entryPoints = { worker: join(project, script) };
  buildSync({ entryPoints, outdir, conditions, bundle: true, format: "esm", loader: { ".wasm": "copy" } });
  const modules = [
    '(name = "worker.js", esModule = embed "worker.js")',
    ...readdirSync(outdir)
      .filter((name) => name.endsWith(".wasm"))
      .map((name) => `(name = "${name}", wasm = embed "${name}")`),
  ];
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "main", worker = (modules = [${modules}], compatibilityDate = "2025-01-01"))
    ]);`;
  writeFileSync(join(outdir, "config.capnp"), config);
  return run(outdir, host("workerd"), "test", "config.capnp");
}

test("a plain module script, under a strict policy", async () => assertAnswer(await runScript(project, "plain.js")));

test("a Web Worker", async () => assertAnswer(await runScript(project, "with-worker.js")));

test("esbuild", async () => {
  const outdir = emptyFolder();
  buildSync({ entryPoints: [join(project, "main.js")], bundle: true, minify: true, outdir });
  assertAnswer(await runScript(outdir, "main.js"));
});

test("webpack", async () => {
  const webpack = promisify(createRequire(join(hosts, "package.json"))("webpack"));
  const path = emptyFolder();
  const stats = await webpack({ mode: "production", context: project, entry: "./main.js", output: { path } });
  assert.ok(!stats.hasErrors(), stats.toString());
  assertAnswer(await runScript(path, "main.js"));
});

test("Vite's build", async () => {
  writePage(project, "main.js");
  await build({ root: project, logLevel: "error" });
  assertAnswer(await visit(join(project, "dist")));
});

test("Vite's development server", async () => {
  writePage(project, "main.js");
  const server = await createServer({ root: project, logLevel: "error", server: { host: "127.0.0.1" } });
  await server.listen();
  assertAnswer(await logOf(server.resolvedUrls.local[0]).finally(server.close));
});

test("Bun", () => {
  for (const script of ["main.js", "main.cjs"]) assertAnswer(run(project, host("bun"), "--no-install", script));
});

test("Deno, with no permissions", () => assertAnswer(run(project, host("deno"), "run", "main.js")));

test("the command in Deno, with leave only to read", () => {
  const problem = join(root, "test/fixtures/dialects/base.dat-s");
  const printed = run(project, host("deno"), "run", "--allow-read", "node_modules/semidef/dist/cli.cjs", problem, "-q");
  assert.match(printed, /^status +optimal/);
});

test("workerd", () => assertAnswer(runInWorkerd("workerd.js", ["workerd", "worker", "browser"])));

test("a host that hands in its own module", () => assertAnswer(runInWorkerd("own-module.js", [])));
