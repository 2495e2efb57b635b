// The nonlinear class at the sizes that people use.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Solution } from "semidef/model";
import { entropyPair, graphicalLasso, logDetPair, type Pair } from "../test/model/large.js";
import { nativeEnvironment, PYTHONS, THREAD_COUNTS } from "./native.js";
import type { Settings } from "./settings.js";
import { type Cell, printTable } from "./table.js";
import { bestInTurns, bestOf, optimumOf, REPEAT_POLICY, type Timed, timed } from "./timing.js";

const ACCURACY = 1e-6;

interface Run {
  seconds: number;
  steps: number;
  objective: number;
}

function admm(data: object): Run | undefined {
  const script = fileURLToPath(new URL("admm.py", import.meta.url));
  const python = PYTHONS.find((name) => spawnSync(name, ["-c", "import numpy"]).status === 0);
  if (!python) return undefined;
  const input = JSON.stringify({ ...data, accuracy: ACCURACY });
  const runs = THREAD_COUNTS.map((threads): Run => {
    const { status, stdout, stderr } = spawnSync(python, [script], {
      input,
      encoding: "utf8",
      env: nativeEnvironment(threads),
    });
    if (status !== 0) throw new Error(`the ADMM failed: ${stderr}`);
    return JSON.parse(stdout);
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

function requireAgreement(name: string, first: number, second: number): void {
  if (!(Math.abs(first - second) <= 10 * ACCURACY * (1 + Math.abs(first))))
    throw new Error(`${name}: ${first} is not ${second}`);
}

function lassoRow(size: number, hasPeer: boolean): Cell[] {
  const { model, covariance, weight } = graphicalLasso(size);
  const { seconds, value } = bestOf(() => timed(() => model().solve({ tolerance: ACCURACY })));
  const objective = optimumOf(value);
  const peer = hasPeer ? admm({ covariance, weight }) : undefined;
  if (peer) requireAgreement(`the lasso at ${size}`, peer.objective, objective);
  const theirs = peer?.seconds ?? Number.NaN;
  return [size, seconds, value.result.newtonSteps, theirs, peer?.steps ?? Number.NaN, seconds / theirs];
}

function pairRow(name: string, { inObjective, inConstraint, level, optimum }: Pair): Cell[] {
  const [first, second] = bestInTurns([
    (): Timed<Solution> => timed(() => inObjective().solve()),
    (): Timed<Solution> => timed(() => inConstraint().solve()),
  ]);
  requireAgreement(name, level, optimumOf(first.value));
  requireAgreement(name, optimum, optimumOf(second.value));
  const runs = [first, second].flatMap(({ seconds, value }) => [seconds, value.result.newtonSteps]);
  return [name, ...runs, second.seconds / first.seconds];
}

export function benchSizes({ peers }: Settings): void {
  printTable(
    `The graphical lasso to ${ACCURACY}`,
    ["p", "seconds", "steps", "ADMM in NumPy", "steps", "ratio"],
    [100, 200].map((size) => lassoRow(size, peers)),
  );
  printTable(
    "The same term in the objective and in a constraint",
    ["term", "objective, s", "steps", "constraint, s", "steps", "ratio"],
    [pairRow("logDet, 30 × 30", logDetPair(30)), pairRow("entropy, 16 × 16 Hermitian", entropyPair(16))],
  );
  console.log(
    `\n${REPEAT_POLICY}\nOur times are of compiling and solving. ADMM's is of its steps alone, with no test for stopping, on one thread or all cores.`,
  );
}
