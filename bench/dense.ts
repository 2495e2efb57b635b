// Models with dense data, from nested arrays to the optimum, against CVXOPT with its matrices ready.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import {
  constant,
  hermitian,
  identity,
  type Model,
  maximize,
  minimize,
  norm,
  partialTrace,
  quadForm,
  vector,
} from "semidef/model";
import * as m from "../test/support/matrices.js";
import { seeded } from "../test/support/random.js";
import { nativeEnvironment, PYTHONS, THREAD_COUNTS } from "./native.js";
import type { Settings } from "./settings.js";
import { type Cell, printTable } from "./table.js";
import { bestOf, optimumOf, timed } from "./timing.js";

const AGREEING = 1e-5;

/** The same minimisation twice: as a model, and as the arguments of conelp or coneqp. */
interface Instance {
  model(): Model;
  data: Record<string, unknown>;
  dims: { l: number; q: number[]; s: number[] };
  hasSparseG?: boolean;
}

const random = seeded(13);
const normals = (length: number): number[] => m.range(length).map(random.normal);

function leastSquares(rows: number, columns: number): Instance {
  const [a, b] = [m.build(rows, columns, random.normal), normals(rows)];
  const last = m.range(columns + 1).map((j) => +(j === columns));
  return {
    model: () => minimize(norm(constant(a).times(vector(columns)).minus(b))),
    data: { c: last, G: [last.map((entry) => -entry), ...a.map((row) => [...row, 0])], h: [0, ...b] },
    dims: { l: 0, q: [rows + 1], s: [] },
  };
}

function portfolio(assets: number): Instance {
  const returns = m.build(assets, assets, random.normal);
  const risk = m.scale(1 / assets, m.multiply(returns, m.transpose(returns)));
  const costs = m.range(assets).map(() => -random.uniform());
  const [G, h] = [m.scale(-1, m.identity(assets)), costs.map(() => 0)];
  return {
    model(): Model {
      const x = vector(assets);
      return minimize(quadForm(x, risk).plus(x.inner(costs)), [x.ge(0), x.sum().eq(1)]);
    },
    data: { P: m.scale(2, risk), q: costs, G, h, A: [costs.map(() => 1)], b: [1] },
    dims: { l: assets, q: [], s: [] },
    hasSparseG: true,
  };
}

function linearProgram(rows: number, columns: number): Instance {
  const [G, h, c] = [
    m.build(rows, columns, random.normal),
    m.range(rows).map(() => 1 + random.uniform()),
    normals(columns),
  ];
  return {
    model(): Model {
      const x = vector(columns);
      return minimize(x.inner(c), [constant(G).times(x).le(h)]);
    },
    data: { c, G, h },
    dims: { l: rows, q: [], s: [] },
  };
}

const INSTANCES: Record<string, () => Instance> = {
  "least squares by norm, 1,000 × 200": (): Instance => leastSquares(1000, 200),
  "portfolio of 500 assets": (): Instance => portfolio(500),
  "LP, 5,000 × 200": (): Instance => linearProgram(5000, 200),
};

/** With its default KKT solver and with its best. NaN where CVXOPT is missing. */
function cvxoptSeconds({ data, dims, hasSparseG = false }: Instance, optimum: number): number[] {
  const script = fileURLToPath(new URL("cvxopt_peer.py", import.meta.url));
  const python = PYTHONS.find((name) => spawnSync(name, ["-c", "import cvxopt, numpy"]).status === 0);
  if (!python) return [Number.NaN, Number.NaN];
  const input = JSON.stringify({ data, dims, hasSparseG });
  const times = THREAD_COUNTS.map((threads) => {
    const { status, stdout, stderr } = spawnSync(python, [script], {
      input,
      encoding: "utf8",
      env: nativeEnvironment(threads),
    });
    if (status !== 0) throw new Error(`CVXOPT failed: ${stderr}`);
    const { byDefault, best, objective } = JSON.parse(stdout);
    if (Math.abs(objective - optimum) > AGREEING * (1 + Math.abs(optimum)))
      throw new Error(`CVXOPT finds ${objective}, not ${optimum}`);
    return [byDefault, best];
  });
  return [0, 1].map((k) => Math.min(...times.map((pair) => pair[k])));
}

function underPartialTrace(): Model {
  const state = hermitian(256);
  return maximize(state.at(0, 17).real(), [state.succeq(0), partialTrace(state, [16, 16], 1).eq(identity(16))]);
}

export function benchDense({ peers, only }: Settings): void {
  const chosen = Object.entries(INSTANCES).filter(([name]) => only?.test(name) ?? true);
  const rows = chosen.map(([name, make]): Cell[] => {
    const instance = make();
    const { seconds, value } = bestOf(() => timed(() => optimumOf(instance.model().solve())));
    const times = peers ? cvxoptSeconds(instance, value) : [Number.NaN, Number.NaN];
    return [
      name,
      bestOf(() => timed(instance.model)).seconds,
      seconds,
      ...times.flatMap((peer) => [peer, seconds / peer]),
    ];
  });
  printTable(
    "Dense models, in seconds",
    ["model", "compiling", "compiling and solving", "CVXOPT by default", "ratio", "with its best KKT solver", "ratio"],
    rows,
  );
  console.log("CVXOPT's times are of solving alone: the best of 3 runs, on one thread or all cores.");
  const { seconds } = timed(underPartialTrace);
  console.log(
    `A 256 × 256 Hermitian variable under a partial trace compiles in ${seconds.toFixed(3)} s, at the first try.`,
  );
}
