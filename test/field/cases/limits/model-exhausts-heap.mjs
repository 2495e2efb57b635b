// The square of a sum of 30,000 variables has a dense Hessian that no solve can hold. Right: a quick SemidefError
// with the code "too-large" (or an answer), not an abort of the process. Runs in a child with a 256 MB heap.
import { spawnSync } from "node:child_process";

const code = `import { minimize, sumSquares, vector } from ${JSON.stringify(import.meta.resolve("semidef/model"))};
try { console.log(minimize(sumSquares(vector(30000).sum().minus(1))).solve({ timeLimit: 1 }).status); }
catch (error) { console.log(error.code); }`;
const child = spawnSync(process.execPath, ["--max-old-space-size=256", "--input-type=module", "-e", code], {
  encoding: "utf8",
  timeout: 30000,
});
const good = child.status === 0 && /too-large|optimal|time-limit/.test(child.stdout);
const seen = `exit ${child.status}, signal ${child.signal}${/heap/.test(child.stderr) ? ", heap out of memory" : ""} ${child.stdout.trim()}`;
console.log(`${good ? "ok" : "FAIL"} ${seen}`);
process.exit(good ? 0 : 1);
