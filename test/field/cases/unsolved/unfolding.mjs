// Maximum variance unfolding of random points in a cube, keeping the distances to five neighbours.
// Expected: from CSDP.
import { maximize, symmetric } from "semidef/model";

let seed = 50;
const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));
const uniform = () => {
  seed = (seed * 16807) % 2147483647;
  return seed / 2147483647;
};
for (let k = 0; k < 3; k++) uniform();

const n = 50;
const points = mat(n, 3, uniform);
const d2 = (i, j) => points[i].reduce((s, x, t) => s + (x - points[j][t]) ** 2, 0);
const edges = new Set(
  range(n).flatMap((i) =>
    range(n)
      .sort((a, b) => d2(i, a) - d2(i, b))
      .slice(1, 6)
      .map((j) => Math.min(i, j) * n + Math.max(i, j)),
  ),
);
const expected = 10.6345;
const K = symmetric(n);
const kept = [...edges]
  .map((e) => [Math.floor(e / n), e % n])
  .map(([i, j]) => K.at(i, i).plus(K.at(j, j)).minus(K.at(i, j).times(2)).eq(d2(i, j)));
const model = maximize(K.trace(), [K.succeq(0), K.sum().eq(0), ...kept]);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.0001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
