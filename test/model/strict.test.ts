import { proveFeasible, solve } from "semidef";
import {
  block,
  constant,
  hermitian,
  inverse,
  logDet,
  maximize,
  minimize,
  norm,
  scalar,
  square,
  symmetric,
  vector,
} from "semidef/model";
import { describe, expect, it } from "vitest";
import * as m from "../support/matrices.js";
import { seeded } from "../support/random.js";
import { seeds } from "../support/runs.js";
import { largestEigenvalue } from "../support/spectra.js";
import { expectNear, solved } from "./support.js";

/** A turned triangular matrix with those eigenvalues. */
function plant(seed: number, eigenvalues: number[], coupling: number) {
  const random = seeded(seed);
  const size = eigenvalues.length;
  const q = m.randomOrthogonal(random, size);
  const triangle = m.build(size, size, (i, j) => (i === j ? eigenvalues[i] : i < j ? coupling * random.normal() : 0));
  return m.multiply(m.multiply(q, triangle), m.transpose(q));
}

const leastEigenvalue = (a: m.Rows) => -largestEigenvalue(m.scale(-1, a));

function lyapunov(a: m.Rows, isDiscrete: boolean) {
  const A = constant(a);
  const P = symmetric(a.length);
  const change = isDiscrete ? A.T.times(P).times(A).minus(P) : A.T.times(P).plus(P.times(A));
  return { P, change, constraints: [P.succ(0), change.prec(0)] };
}

describe.each([false, true])("a Lyapunov inequality (discrete: %s)", (isDiscrete) => {
  const trial = (seed: number, sign: number) => {
    const random = seeded(~seed);
    const unit = 10 ** (isDiscrete ? -3 * random.uniform() : 12 * random.uniform() - 6);
    const poles = m
      .range(random.integer(2, 7))
      .map((k) => (k === 0 ? sign * 10 ** (-3 * random.uniform()) : -0.2 - random.uniform()));
    const a = m.scale(unit, plant(seed, poles, 0.5));
    return lyapunov(isDiscrete ? m.add(m.identity(a.length), a) : a, isDiscrete);
  };

  it("has a proved point for a stable plant, with or without an objective", () => {
    // Near a singular P, the room that a proof needs for rounding can cost more than the tolerance.
    const all = seeds(40, 1000);
    const inaccurate = [];
    for (const seed of all) {
      const { P, change, constraints } = trial(seed, -1);
      const model = [
        minimize(0, constraints),
        minimize(P.trace(), constraints),
        minimize(P.at(0, 0), [constraints, P.trace().eq(1)]),
      ][seed % 3];
      const { status, message, value, result } = model.solve();
      if (status === "inaccurate" && seed % 3 === 2) inaccurate.push(seed);
      else expect(status, `seed ${seed}: ${message}`).toBe("optimal");
      expect(leastEigenvalue(value(P))).toBeGreaterThan(0);
      expect(largestEigenvalue(m.symmetrize(value(change)))).toBeLessThan(0);
      if (seed % 3 < 2 && !model.isDualized) expect(proveFeasible(model.problem, result.x).proved).toBe(true);
    }
    expect(inaccurate.length).toBeLessThanOrEqual(all.length / 40);
  });

  it("is infeasible for an unstable one", () => {
    for (const seed of seeds(40, 1000)) {
      const { P, constraints } = trial(seed, 1);
      const { status, message } = minimize(seed % 2 ? 0 : P.trace(), constraints).solve();
      expect(status, `seed ${seed}: ${message}`).toBe("infeasible");
    }
  });
});

it("is infeasible for an unstable plant whose Lyapunov operator is nearly singular", () => {
  for (const seed of seeds(4, 100)) {
    const { constraints } = lyapunov(plant(seed, [0.3, 1e-7 - 0.3, -1, -1.5, -2], 0.5), false);
    expect(minimize(0, constraints).solve().status, `seed ${seed}`).toBe("infeasible");
  }
});

it("is infeasible on the edge, where the closed inequalities hold, with the multipliers as the proof", () => {
  const a = [
    [0, 1],
    [-1, 0],
  ];
  const { P, constraints } = lyapunov(a, false);
  const { status, multiplier, objective } = minimize(P.trace(), constraints).solve();
  expect([status, objective]).toEqual(["infeasible", Infinity]);
  const [ofP, ofChange] = constraints.map(multiplier);
  expectNear(m.scale(2, m.symmetrize(m.multiply(a, ofChange))), ofP);
  expect(leastEigenvalue(ofChange)).toBeGreaterThan(0.1);
});

it.each([false, true])("comes near an optimum that is not attained (dualize: %s)", (dualize) => {
  const t = scalar();
  const X = hermitian(3);
  const scalarSolution = solved(minimize(t, [t.succ(1)], { dualize }));
  expect(scalarSolution.value(t)).toBeGreaterThan(1);
  expectNear(scalarSolution.objective, 1);
  const above = X.succ(2);
  const { objective, multiplier, value } = solved(minimize(X.trace(), [above], { dualize }));
  expectNear([objective, multiplier(above).re], [6, m.identity(3)]);
  expect(leastEigenvalue(value(X).re)).toBeGreaterThan(2);
});

it("tells a strict inequality from equalities that leave it no room", () => {
  const t = scalar();
  const X = symmetric(2);
  expect(minimize(0, [t.succ(0), t.le(0)]).solve().status).toBe("infeasible");
  expect(minimize(X.trace(), [X.succ(0), X.at(0, 0).eq(0)]).solve().status).toBe("infeasible");
  expect(minimize(scalar(), [t.succ(0), t.eq(0)]).solve().status).toBe("infeasible");
  expect(maximize(t, [t.succ(0)]).solve().status).toBe("unbounded");
});

it("takes terms, in the objective and in the strict inequality", () => {
  const x = vector(2);
  const X = symmetric(2);
  const ball = solved(maximize(x.sum(), [norm(x).prec(1)]), 1e-7);
  expectNear(ball.objective, Math.SQRT2);
  expect(Math.hypot(...ball.value(x))).toBeLessThan(1);
  const root = solved(maximize(X.trace(), [square(X).prec(4)]), 1e-7);
  expectNear(root.objective, 4, 1e-5);
  expect(largestEigenvalue(root.value(X))).toBeLessThan(2);
  const volume = solved(
    maximize(logDet(X), [
      block([
        [X, 0],
        [0, 0.5],
      ]).prec(1),
    ]),
    1e-7,
  );
  expectNear(volume.objective, 0, 1e-5);
  expect(largestEigenvalue(volume.value(X))).toBeLessThan(1);
  expect(minimize(0, [inverse(X).prec(1), X.preceq(1)]).solve().status).not.toBe("optimal");
});

it("does not read a point of the closed problem as a strict one", () => {
  const t = scalar();
  const model = minimize(t, [t.succ(0), t.eq(0)]);
  const result = solve(model.problem);
  expect([result.status, model.read(result).status]).toEqual(["optimal", "stalled"]);
});

describe("a margin as small as rounding or a tolerance", () => {
  it("is not bought with the tolerance of a closed constraint", () => {
    const [x, y] = [scalar(), scalar()];
    const zeroDiagonal = block([
      [0, x],
      [x, 1],
    ]);
    expect(minimize(0, [x.succ(0), zeroDiagonal.succeq(0)]).solve().status).toBe("infeasible");
    expect(minimize(0, [x.succ(0), y.le(0), square(x).le(y)]).solve().status).toBe("infeasible");
  });

  it.each([
    [1e3, 1e-9],
    [1e9, 1e-4],
  ])("does not make the open interval at %d of width %d empty", (low, width) => {
    const x = scalar();
    const { status, value } = minimize(0, [x.succ(low), x.prec(low + width)]).solve();
    expect(status).toBe("optimal");
    expect([value(x) > low, value(x) < low + width]).toEqual([true, true]);
  });

  it("leaves open an interval that holds seven numbers", () => {
    const x = scalar();
    expect(minimize(0, [x.succ(1e9), x.prec(1e9 + 1e-6)]).solve().status).toBe("stalled");
  });

  it("does not make a stable plant unstable, however near it is to a Jordan block", () => {
    const statuses = seeds(24, 400).map((seed) => {
      const pole = -(10 ** (-1 - (seed % 6)));
      return minimize(0, lyapunov(plant(seed, [pole, pole, -1], 1), false).constraints).solve().status;
    });
    expect(statuses).not.toContain("infeasible");
    expect(statuses.filter((status) => status === "optimal").length).toBeGreaterThanOrEqual(statuses.length / 2);
  });

  it("is not taken from the rounding of AᵀPA − P, for a plant that is sampled fast", () => {
    for (const seed of seeds(12, 300)) {
      const sampled = (pole) =>
        m.add(m.identity(3), m.scale(10 ** -(4 + (seed % 5)), plant(seed, [pole, -1, -2], 0.5)));
      const statusOf = (pole) => minimize(0, lyapunov(sampled(pole), true).constraints).solve().status;
      expect(statusOf(-0.5), `seed ${seed}`).toBe("optimal");
      expect(["infeasible", "stalled"], `seed ${seed}`).toContain(statusOf(0.5));
    }
  });
});
