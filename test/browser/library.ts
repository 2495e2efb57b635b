// The built library in Chromium, with no bundler: `npm run test:browser`.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { emptyFolder, root } from "../package/support.js";
import { serveFolder } from "../support/browser.js";
import { browser, POLICY } from "./support.js";

const site = emptyFolder();
cpSync(join(root, "dist/esm"), join(site, "esm"), { recursive: true });
cpSync(join(root, "test/browser/page.js"), join(site, "page.js"));
writeFileSync(join(site, "index.html"), '<!doctype html><script type="module" src="page.js"></script>');

async function visit(policy: string, query = "") {
  const server = await serveFolder(site, policy);
  const page = await browser.newPage();
  try {
    await page.goto(`${server.url}/index.html${query}`);
    return JSON.parse(await page.getByText("{").innerText({ timeout: 120_000 }));
  } finally {
    await page.close();
    server.close();
  }
}

test("solves under a policy of 'self' and 'wasm-unsafe-eval', and says so when the second is missing", async () => {
  const { value } = await visit(POLICY);
  assert.ok(Math.abs(value - Math.sqrt(5)) < 1e-6, String(value));
  const { code, message } = await visit("default-src 'self'");
  assert.equal(code, "unsupported-host");
  assert.match(message, /wasm-unsafe-eval/);
});

test("compiles the relaxed build, and no other", async () => {
  const relaxed = createHash("sha256").update(readFileSync(join(root, "dist/relaxed.wasm")));
  assert.deepEqual((await visit(POLICY)).digests, [relaxed.digest("hex")]);
});

test("lets the event loop turn all through solveAsync", async () => {
  const { status, turns } = await visit(POLICY, "?turns");
  assert.equal(status, "optimal");
  // A solve that blocked would see one and the same count at every iteration.
  assert.ok(new Set(turns).size >= 3, String(turns));
});

test("finishes 200 calls of solveAsync that are made at once", async () => {
  assert.deepEqual(await visit(POLICY, "?many"), { solved: 200 });
});
