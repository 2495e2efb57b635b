import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { text } from "node:stream/consumers";
import { type Browser, chromium } from "playwright-core";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** From the variable CHROMIUM, or else from the PATH. */
export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  return process.env.CHROMIUM ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("Chromium is missing: apt install chromium, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** The headers under which a page may share memory with its workers. */
export const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

/** Serves a folder on the loopback interface, under a content security policy. `report` is the first body that is posted to it. */
export async function serveFolder(
  folder: string,
  policy: string,
  headers: Record<string, string> = {},
): Promise<{ url: string; report: Promise<string>; close(): void }> {
  let hear: (body: Promise<string>) => void;
  const report = new Promise<string>((resolve) => {
    hear = resolve;
  });
  const server = createServer((request, response) => {
    if (request.method === "POST" && request.url === "/") return hear(text(request).finally(() => response.end()));
    const path = join(folder, new URL(request.url ?? "/", "http://localhost").pathname);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return void response.writeHead(404).end();
    response.writeHead(200, {
      "content-type": TYPES[extname(path)] ?? "text/plain",
      "content-security-policy": policy,
      ...headers,
    });
    response.end(readFileSync(path));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    report,
    close: () => server.close().closeAllConnections(),
  };
}
