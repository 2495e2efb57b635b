import { after } from "node:test";
import { launchChromium } from "../support/browser.js";

export const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";
export const WORKER_POLICY = `${POLICY}; worker-src 'self' blob:`;

export const browser = await launchChromium();
after(() => browser.close());
