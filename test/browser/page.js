// Solves as a plain module script, and shows what it saw as JSON.
import { solveAsync } from "./esm/index.js";
import { lovaszTheta, maxCut } from "./esm/problems.js";

const cycle = (count) => Array.from({ length: count }, (_, i) => [i, (i + 1) % count]);

/** The bytes of each module that the library compiles. */
const compiled = [];
WebAssembly.Module = new Proxy(WebAssembly.Module, {
  construct(Module, [bytes]) {
    compiled.push(bytes);
    return new Module(bytes);
  },
});

async function digest(bytes) {
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** How many turns the event loop had taken at each iteration of a long solve. */
async function countTurns() {
  let turn = 0;
  const timer = setInterval(() => turn++);
  const turns = [];
  const { status } = await solveAsync(maxCut(601, cycle(601)).problem, { onProgress: () => turns.push(turn) });
  clearInterval(timer);
  return { status, turns };
}

async function solvePentagon() {
  const { problem, read } = lovaszTheta(5, cycle(5));
  return { ...read(await solveAsync(problem)), digests: await Promise.all(compiled.map(digest)) };
}

async function solveMany() {
  const { problem } = lovaszTheta(41, cycle(41));
  const results = await Promise.all(Array.from({ length: 200 }, () => solveAsync(problem)));
  return { solved: results.filter(({ status }) => status === "optimal").length };
}

const work = { "?turns": countTurns, "?many": solveMany }[location.search] ?? solvePentagon;
document.body.textContent = JSON.stringify(await work().catch(({ code, message }) => ({ code, message })));
