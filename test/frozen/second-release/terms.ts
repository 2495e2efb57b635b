// Models with convex terms, complex variables, strict inequalities and parameters, and sums of squares.
import assert from "node:assert/strict";
import {
  abs,
  complexVector,
  constant,
  entropy,
  exp,
  geoMean,
  type Hermitian,
  hermitian,
  huber,
  largestEigenvalue,
  log,
  logSumExp,
  type Model,
  maximize,
  minimize,
  norm,
  parameter,
  quadForm,
  scalar,
  symmetric,
  vector,
} from "semidef/model";
import { freePolynomial, type GramBlock, indeterminates, isSumOfSquares, type SumOfSquares } from "semidef/polynomial";

const near = (actual: number, expected: number): void => assert.ok(Math.abs(actual - expected) < 1e-3, `${actual}`);

const [t, x] = [scalar(), vector(2)];
const budget = [x.sum().eq(2)];
near(maximize(log(x).sum(), budget).solve().objective, 0);
near(maximize(geoMean(x), budget).solve().objective, 1);
near(minimize(logSumExp(x), budget).solve().objective, 1 + Math.LN2);
near(minimize(exp(t).plus(abs(t.minus(1)).times(5))).solve().objective, Math.E);
near(minimize(huber(t), [t.ge(3)]).solve().objective, 5);

const state: Hermitian = hermitian(2);
const mixed = maximize(entropy(state), [state.trace().eq(1)]).solve();
const trace: number = mixed.value(state.trace());
near(trace, 1);
near(mixed.objective, Math.LN2);
const z = complexVector(2);
near(
  minimize(norm(z), [z.sum().eq(2)])
    .solve()
    .value(z).re[0],
  1,
);

const P = symmetric(2);
const statusFor = (pole: number): string => {
  const A = constant([
    [pole, 1],
    [0, -1],
  ]);
  return minimize(0, [P.succ(0), A.T.times(P).plus(P.times(A)).prec(0)]).solve().status;
};
assert.deepEqual([statusFor(-1), statusFor(1)], ["optimal", "infeasible"]);

const level = parameter(1);
const family: Model = minimize(largestEigenvalue(P), [quadForm([1, 1], P).ge(level)]);
near(family.solve().objective, 0.5);
near(family.update([[level, 4]]).solve().objective, 2);

const [u] = indeterminates(1);
const proof: SumOfSquares = isSumOfSquares(u.power(3).minus(u.times(3)).minus(t), { on: [u, u.negate().plus(2)] });
const bounded = maximize(t, proof.constraints).solve();
const blocks: GramBlock[] = proof.gram(bounded);
near(bounded.objective, -2);
near(proof.minimizer(bounded)?.[0] ?? Number.NaN, 1);
assert.equal(blocks[0].gram.length, blocks[0].basis.length);
const free = freePolynomial([u], 2);
near(
  minimize(0, [free.eq(u.plus(1).power(2))])
    .solve()
    .value(free.coefficient(u)),
  2,
);
