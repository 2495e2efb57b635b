// x + y subject to xy ≥ 1 is least at (1, 1). A constant in the objective cannot move the minimiser, so it should
// not loosen the stopping rule.
import { block, minimize, scalar } from "semidef/model";

const [x, y] = [scalar(), scalar()];
const runs = [0, 1e8, 1e10].map((constant) => {
  const solution = minimize(x.plus(y).plus(constant), [
    block([
      [x, 1],
      [1, y],
    ]).succeq(0),
  ]).solve();
  return { constant, status: solution.status, at: solution.value(x) };
});
const good = runs.every(({ status, at }) => status !== "optimal" || Math.abs(at - 1) < 1e-3);
const seen = runs.map(({ constant, status, at }) => `+${constant}: ${status} x = ${at.toPrecision(6)}`).join("; ");
console.log(`${good ? "ok" : "FAIL"} ${seen}`);
process.exit(good ? 0 : 1);
