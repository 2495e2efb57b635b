// The manual says to pass a cut-short result as `start` to go on. Slices of half the iterations that one solve
// takes should then finish within twenty slices. The problem is Lovász's theta of a fixed graph on 40 vertices.
import { solve } from "semidef";

const n = 40;
const all = Array.from({ length: n }, (_, i) => i);
const coefficients = [{ size: n, rows: all, columns: all, values: all.map(() => -1) }];
for (const i of all)
  for (let j = 0; j < i; j++)
    if ((7 * i * i + 3 * j + i * j) % 11 === 0) coefficients.push({ size: n, rows: [i], columns: [j], values: [1] });
const problem = {
  variables: coefficients.length,
  objective: { linear: coefficients.map((_, k) => +(k === 0)) },
  constraints: [{ kind: "lmi", constant: all.map(() => all.map(() => 1)), coefficients }],
};
const whole = solve(problem);
const iterationLimit = Math.floor(whole.iterations / 2);
let result = solve(problem, { iterationLimit });
const first = result.errors.worst;
for (let k = 1; k < 20 && result.status === "iteration-limit"; k++)
  result = solve(problem, { iterationLimit, start: result });
const good = result.status === "optimal";
const seen = `${whole.iterations} iterations in one go; in slices of ${iterationLimit}: ${result.status}, error ${first.toExponential(1)} then ${result.errors.worst.toExponential(1)}`;
console.log(`${good ? "ok" : "FAIL"} ${seen}`);
process.exit(good ? 0 : 1);
