// A result that was saved with JSON.stringify should serve as a start. (The manual promises only structuredClone.)
import { solve } from "semidef";

const problem = {
  variables: 1,
  objective: { linear: [1] },
  constraints: [
    {
      kind: "lmi",
      constant: [
        [2, 1],
        [1, 2],
      ],
      coefficients: [
        [
          [-1, 0],
          [0, -1],
        ],
      ],
    },
  ],
};
let seen;
try {
  seen = solve(problem, { start: JSON.parse(JSON.stringify(solve(problem))) }).status;
} catch (error) {
  seen = error.message;
}
const good = seen === "optimal";
console.log(`${good ? "ok" : "FAIL"} ${seen}`);
process.exit(good ? 0 : 1);
