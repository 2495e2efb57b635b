// The largest ellipsoid in a tilted box about 1e-5 wide, away from the origin.
// Expected: its half-axes are the half-widths of the box.
import { logDet, maximize, norm, symmetric, vector } from "semidef/model";

const range = (n) => [...Array(n).keys()];
const mat = (r, c, f) => range(r).map((i) => range(c).map((j) => f(i, j)));

const n = 7;
const axes = mat(n, n, (i, j) => +(i === j) - (2 * (i + 1) * (j + 1)) / 140);
const widths = range(n).map((i) => 1e-5 * (i + 1));
const expected = widths.reduce((s, w) => s + Math.log(w), 0);
const [C, centre] = [symmetric(n), vector(n)];
const faces = axes.flatMap((axis, i) =>
  [1, -1]
    .map((sign) => axis.map((x) => sign * x))
    .map((a) =>
      norm(C.times(a))
        .plus(centre.inner(a))
        .le(widths[i] + a.reduce((s, x) => s + x)),
    ),
);
const model = maximize(logDet(C), faces);

const got = model.solve({ timeLimit: 20 });
const ok = got.status === "optimal" && Math.abs(got.objective - expected) <= 0.00001 * (Math.abs(expected) || 1);
console.log(`${ok ? "ok" : "FAIL"} got ${got.status} ${got.objective}, expected optimal ${expected}`);
process.exit(ok ? 0 : 1);
