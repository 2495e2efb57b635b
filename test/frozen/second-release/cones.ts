// Plain problems with cones, factors, threads, and a solve that goes on from JSON.
import assert from "node:assert/strict";
import { type FactoredMatrix, type Problem, type Result, type SparseRows, solve } from "semidef";
import { parseCbf, parseSdpa, parseSolution, writeCbf, writeSolution } from "semidef/formats";
import { maxCut, type RotationMeasurement, rotationSynchronization } from "semidef/problems";
import { solve as solveOnThreads } from "semidef/threads";

const near = (actual: number, expected: number): void => assert.ok(Math.abs(actual - expected) < 1e-4, `${actual}`);

const first: SparseRows = { count: 3, rows: [0], columns: [0], values: [1] };
const cones: Problem = {
  variables: 3,
  objective: { linear: [1, 1, -1] },
  constraints: [
    { kind: "second-order", rows: first, offset: [0, 3, 4] },
    { kind: "exponential", rows: { count: 3, rows: [2], columns: [1], values: [1] }, offset: [1, 1, 0] },
    { kind: "power", exponent: 0.25, rows: { count: 3, rows: [2], columns: [2], values: [1] }, offset: [16, 1, 0] },
  ],
};
near(solve(cones).objective, 3 + Math.E);
near(parseCbf(writeCbf(cones)).model.solve().objective, 3 + Math.E);

const stopped: Result = solve(cones, { iterationLimit: 2 });
assert.equal(stopped.status, "iteration-limit");
near(solve(cones, { start: JSON.parse(JSON.stringify(stopped)) }).objective, 3 + Math.E);

const ring = maxCut(
  40,
  Array.from({ length: 40 }, (_, i): [number, number] => [i, (i + 1) % 40]),
);
const factored = solve(ring.problem, { factored: true });
assert.equal((factored.multipliers[0] as FactoredMatrix).size, 40);
assert.equal(ring.read(factored).weight, 40);
const threads: number | undefined = solveOnThreads(ring.problem, { threads: 2 }).threads;
assert.ok(threads === 1 || threads === 2);

const file = parseSdpa("1\n1\n2\n1\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 1\n");
near(solve(file, { start: parseSolution(writeSolution(file, solve(file)), file) }).objective, 1);

const turn = (angle: number): number[][] => [
  [Math.cos(angle), -Math.sin(angle)],
  [Math.sin(angle), Math.cos(angle)],
];
const measurements: RotationMeasurement[] = [
  [0, 1, turn(0.5)],
  [1, 2, turn(0.5)],
  [0, 2, turn(1)],
];
const rotations = rotationSynchronization(3, measurements);
assert.equal(rotations.read(solve(rotations.problem)).rotations.length, 3);
