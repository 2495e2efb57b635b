import { defineConfig } from "vite";

/** A page under these headers may share memory between threads. Served without them, the playground solves on one thread. */
const headers = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };

export default defineConfig({ server: { headers }, preview: { headers } });
