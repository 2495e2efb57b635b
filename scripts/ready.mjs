// Makes a fresh clone runnable: installs and builds, where that has not been done.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/assemblyscript")) execSync("npm ci --ignore-scripts", { stdio: "inherit" });
await import("./build.mjs");
