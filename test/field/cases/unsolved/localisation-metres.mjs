// Sensor localisation from exact distances in metres, with four anchors, as a feasibility problem.
// Expected: the true positions are feasible, and all data are whole numbers.
import { minimize, symmetric } from "semidef/model";

let seed = 10;
const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));
const eye = (n) => mat(n, n, (i, j) => +(i === j));
const uniform = () => {
  seed = (seed * 16807) % 2147483647;
  return seed / 2147483647;
};
for (let k = 0; k < 3; k++) uniform();

const [n, side] = [10, 1000];
const points = mat(n, 2, () => Math.round(side * uniform()));
const anchors = [
  [0, 0],
  [side, 0],
  [0, side],
  [side, side],
];
const d2 = (a, b) => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
const expected = "optimal";
const Z = symmetric(n + 2);
const constraints = [Z.succeq(0), Z.at([0, 1], [0, 1]).eq(eye(2))];
points.forEach((p, i) => {
  const own = Z.at(i + 2, i + 2);
  for (const j of range(i))
    constraints.push(
      own
        .plus(Z.at(j + 2, j + 2))
        .minus(Z.at(i + 2, j + 2).times(2))
        .eq(d2(p, points[j])),
    );
  for (const a of anchors)
    constraints.push(
      own
        .minus(
          Z.at(i + 2, [0, 1])
            .inner(a)
            .times(2),
        )
        .eq(d2(a, p) - d2(a, [0, 0])),
    );
});
const model = minimize(0, constraints);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === expected;
console.log(`${ok ? "ok" : "FAIL"} got ${got.status}, expected ${expected}`);
process.exit(ok ? 0 : 1);
