// Predictive control in closed loop: the same model, again and again, from the state that its last answer led to.
import {
  constant,
  type Expression,
  type Model,
  matrix,
  minimize,
  type Operand,
  parameter,
  sumSquares,
} from "semidef/model";
import { dot, range } from "../test/support/matrices.js";
import { seeded } from "../test/support/random.js";
import { printTable } from "./table.js";
import { bestInTurns, optimumOf, type Timed, timed } from "./timing.js";

const [SOLVES, HORIZON] = [1000, 10];
/** Two masses on springs, sampled at 0.2 s, with a force on each. */
const A = [
  [0.961, 0.02, 0.197, 0.001],
  [0.02, 0.961, 0.001, 0.197],
  [-0.393, 0.195, 0.961, 0.02],
  [0.195, -0.393, 0.02, 0.961],
];
const B = [
  [0.02, 0],
  [0, 0.02],
  [0.197, 0.001],
  [0.001, 0.197],
];
/** Large enough to keep the forces at their limits for much of the time. */
const DISTURBANCE = 0.1;

function controller(start: Operand<"vector">): { model: Model; force: Expression<"vector"> } {
  const [x, u] = [matrix(HORIZON + 1, 4), matrix(HORIZON, 2)];
  const [state, force] = [
    (t: number): Expression<"vector"> => x.at(t, range(4)),
    (t: number): Expression<"vector"> => u.at(t, range(2)),
  ];
  const dynamics = range(HORIZON).map((t) =>
    state(t + 1).eq(
      constant(A)
        .times(state(t))
        .plus(constant(B).times(force(t))),
    ),
  );
  const model = minimize(sumSquares(x).plus(sumSquares(u).times(0.1)), [
    state(0).eq(start),
    dynamics,
    u.le(0.5),
    u.ge(-0.5),
  ]);
  return { model, force: force(0) };
}

/** The sum of the optima, and of the Newton steps. */
function closedLoop(controllerAt: (state: number[]) => ReturnType<typeof controller>): { cost: number; steps: number } {
  const random = seeded(5);
  const totals = { cost: 0, steps: 0 };
  for (let state = [1, -1, 0, 0], k = 0; k < SOLVES; k++) {
    const { model, force } = controllerAt(state);
    const solution = model.solve();
    const [now, u] = [state, solution.value(force)];
    totals.cost += optimumOf(solution);
    totals.steps += solution.result.newtonSteps;
    state = A.map((row, i) => dot(row, now) + dot(B[i], u) + DISTURBANCE * random.normal());
  }
  return totals;
}

function updating(): ReturnType<typeof closedLoop> {
  const start = parameter([0, 0, 0, 0]);
  const { model, force } = controller(start);
  return closedLoop((state) => ({ model: model.update([[start, state]]), force }));
}

export function benchParameters(): void {
  const ways = [(): ReturnType<typeof closedLoop> => closedLoop(controller), updating];
  const [fresh, updated] = bestInTurns(ways.map((way) => (): Timed<ReturnType<typeof closedLoop>> => timed(way)));
  if (Math.abs(updated.value.cost / fresh.value.cost - 1) > 1e-4) throw new Error("the two loops differ");
  printTable(
    `Predictive control with 4 states, 2 forces and ${HORIZON} steps ahead, solved ${SOLVES} times`,
    ["way", "seconds", "Newton steps per solve", "share of the time"],
    Object.entries({ "built afresh": fresh, "through update": updated }).map(([name, { seconds, value }]) => [
      name,
      seconds,
      value.steps / SOLVES,
      seconds / fresh.seconds,
    ]),
  );
}
