// Spreads a batch of problems over all cores. A solve uses one thread, and problems and results are plain data, so a
// pool of workers needs nothing more. The batch: Lovász's ϑ of the odd cycles, n·cos(π/n) / (1 + cos(π/n)).
import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import { lovaszTheta } from "semidef/problems";

const threads = availableParallelism();
const pool = new Piscina({
  filename: new URL("./worker.mjs", import.meta.url).href,
  minThreads: threads,
  maxThreads: threads,
});

async function thetaOfCycle(vertices) {
  const edges = Array.from({ length: vertices }, (_, i) => [i, (i + 1) % vertices]);
  const { problem, read } = lovaszTheta(vertices, edges);
  const { result, threadId } = await pool.run(problem);
  return `cycle of ${vertices}: ${read(result).value.toFixed(6)} (thread ${threadId})`;
}

try {
  const lines = await Promise.all(Array.from({ length: 24 }, (_, k) => thetaOfCycle(5 + 2 * k)));
  console.log(lines.join("\n"));
} finally {
  await pool.destroy();
}
