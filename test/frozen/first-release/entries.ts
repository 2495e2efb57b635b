// The files, the ready-made problems and the eigensolver.
import assert from "node:assert/strict";
import { solve } from "semidef";
import { type CbfModel, parseCbf, parseSdpa, writeSdpa } from "semidef/formats";
import { eigenSymmetric } from "semidef/linalg";
import { type Cut, type Formulation, hInfinityNorm, maxCut, sumOfSquaresBound } from "semidef/problems";

const near = (actual: number, expected: number): void => assert.ok(Math.abs(actual - expected) < 1e-4, `${actual}`);

const lines = ["VER", "3", "OBJSENSE", "MIN", "VAR", "3 1", "Q 3", "CON", "2 1", "L= 2"];
lines.push("OBJACOORD", "1", "0 1", "ACOORD", "2", "0 1 1", "1 2 1", "BCOORD", "2", "0 -3", "1 -4");
const { model, scalars }: CbfModel = parseCbf(lines.join("\n"));
near(model.solve().value(scalars)[0], 5);
near(model.read(solve(model.problem)).objective, 5);

const triangle: Formulation<Cut> = maxCut(3, [
  [0, 1, 2],
  [1, 2, 2],
  [0, 2, 2],
]);
assert.equal(triangle.read(solve(triangle.problem)).weight, 4);
near(solve(parseSdpa(writeSdpa(model.problem))).objective, solve(model.problem).objective);

const gain = hInfinityNorm({
  A: [
    [0, 1],
    [-1, -0.2],
  ],
  B: [[0], [1]],
  C: [[1, 0]],
});
near(gain.read(solve(gain.problem)).value, 5.02519);

const quartic = sumOfSquaresBound([
  { coefficient: 1, powers: [4, 0] },
  { coefficient: 1, powers: [0, 4] },
  { coefficient: -4, powers: [1, 1] },
]);
const { bound, certificate } = quartic.read(solve(quartic.problem));
near(bound, -2);
assert.equal(certificate?.gram.size, certificate?.basis.length);

near(
  eigenSymmetric([
    [2, 1],
    [1, 2],
  ]).values[1],
  3,
);
