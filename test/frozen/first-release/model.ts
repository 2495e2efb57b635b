// The modelling layer: typed values and multipliers, norms, the plain problem, and the SDPA file.
import assert from "node:assert/strict";
import { solve } from "semidef";
import { parseSdpa } from "semidef/formats";
import {
  type Constraint,
  type Expression,
  hermitian,
  logDet,
  type Model,
  maximize,
  minimize,
  norm,
  type Solution,
  scalar,
  sumSquares,
  symmetric,
  vector,
} from "semidef/model";

const near = (actual: number, expected: number): void => assert.ok(Math.abs(actual - expected) < 1e-4, `${actual}`);

const x: Expression<"vector", "real"> = vector(2);
const line = x.inner([3, 4]).ge(10);
const nearest: Model = minimize(norm(x), [line]);
const solution: Solution = nearest.solve();
const point: number[] = solution.value(x);
const price: number = solution.multiplier(line);
near(point[0], 1.2);
near(price, 0.2);
near(nearest.read(solve(structuredClone(nearest.problem))).objective, 2);
near(solve(parseSdpa(nearest.toSdpa())).objective, 2);

const t = scalar();
const bounds: Constraint[] = [sumSquares(x.minus([3, 4])).le(t), norm(x, "infinity").le(1), norm(x, 1).le(5)];
near(minimize(t, bounds).solve().objective, 13);

const X = symmetric(2);
const rows: number[][] = (await maximize(logDet(X), [X.trace().eq(2)]).solveAsync()).value(X);
near(rows[1][1], 1);

const state = hermitian(2);
const energy = state.inner({
  re: [
    [0, 0],
    [0, 0],
  ],
  im: [
    [0, -1],
    [1, 0],
  ],
});
const ground = minimize(energy, [state.succeq(0), state.trace().eq(1)], { dualize: true });
const { re, im }: { re: number[][]; im: number[][] } = ground.solve().value(state);
assert.ok(ground.isDualized);
near(re[0][0], 0.5);
near(im[0][1], 0.5);
