import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^semidef$/, replacement: source("index.ts") },
      { find: /^semidef\/problems$/, replacement: source("catalog/index.ts") },
      { find: /^semidef\/(formats|linalg|model|polynomial|threads)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
  },
});
