// The square of a sum of 30,000 variables has a dense Hessian that no solve can hold. Expected: an answer, since
// the sum can have a variable of its own, and no abort of the process. Runs in a child with a 256 MB heap.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";

const code = `import { minimize, sumSquares, vector } from ${JSON.stringify(import.meta.resolve("semidef/model"))};
try { console.log(minimize(sumSquares(vector(30000).sum().minus(1))).solve().status); }
catch (error) { console.log(error.code); }`;
const child = spawnSync(process.execPath, ["--max-old-space-size=256", "--input-type=module", "-e", code], {
  encoding: "utf8",
});

assert.equal(child.status, 0, child.stderr);
assert.match(child.stdout, /^optimal\n$/);
