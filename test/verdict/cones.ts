// Problems with second-order cones whose status is known by construction.
import { type Cone, type Part, plant, plantedBlock, plantedRows } from "../problem/planted.js";
import { add, build, dot, type Rows, range, transpose } from "../support/matrices.js";
import type { Random } from "../support/random.js";
import { across, type Planted, sometimes, vector } from "./generators.js";

/** A cone's size and kind, with the element that has given eigenvalues in one random frame. */
function randomFrame(random: Random, size = random.integer(2, 9), rotated = random.uniform() < 0.5) {
  const tail = vector(random, size - 1);
  const length = Math.hypot(...tail);
  const element = (first: number, second: number) => {
    const [t, u, ...rest] = [first + second, ...tail.map((v) => ((first - second) * v) / length)];
    return rotated ? [(t + u) / Math.SQRT2, (t - u) / Math.SQRT2, ...rest] : [t, u, ...rest];
  };
  return { size, rotated, element };
}

const positive = (random: Random) => 0.5 + random.uniform();
const orZero = (random: Random) => (random.uniform() < 0.5 ? 0 : positive(random));

/** The cone with those rows whose entries at x are `value`. */
const through = (rows: Rows, x: number[], value: number[], rotated: boolean): Cone => ({
  kind: "second-order",
  rows,
  offset: value.map((entry, i) => entry - dot(rows[i], x)),
  rotated,
});

/** The slack at x and the multiplier are strictly complementary. */
export function plantedCone(random: Random, x: number[]): Part {
  const { size, rotated, element } = randomFrame(random);
  const [a, b] = [orZero(random), orZero(random)];
  const multiplier = element(a > 0 ? 0 : positive(random), b > 0 ? 0 : positive(random));
  return [through(build(size, x.length, random.normal), x, element(a, b), rotated), Float64Array.from(multiplier)];
}

const companions = (random: Random, x: number[]) => [
  ...range(random.integer(0, 2)).map(() => plantedCone(random, x)),
  ...sometimes(random, () => plantedRows(random, x)),
  ...sometimes(random, () => plantedBlock(random, x, random.integer(2, 4))),
];

function optimal(random: Random): Planted {
  const x = vector(random, random.integer(2, 8));
  const { problem } = plant(x, [plantedCone(random, x), ...companions(random, x)]);
  return { problem, status: "optimal", objective: dot(problem.objective.linear, x) };
}

/**
 * One cone cancels the slopes of all the other constraints. With only two rows it would be two inequalities, of which one
 * may have nothing but rounding errors for coefficients, and a far point meets that.
 */
function infeasible(random: Random): Planted {
  const x = vector(random, random.integer(2, 8));
  const parts = companions(random, x);
  const { size, rotated, element } = randomFrame(random, random.integer(3, 9));
  const y = element(positive(random), orZero(random));
  const withProduct = (product: number) => add([across(vector(random, size), y)], [y], -product / dot(y, y))[0];
  const rows = transpose(plant(x, parts).problem.objective.linear.map(withProduct));
  const cone = through(rows, x, withProduct(10 ** (-3 * random.uniform())), rotated);
  const objective = { linear: vector(random, x.length) };
  const constraints = [cone, ...parts.map(([part]) => part)];
  return { problem: { variables: x.length, objective, constraints }, status: "infeasible" };
}

/** Along the ray a cone's entries stay as they are, or move along its boundary, or into it. */
function unbounded(random: Random): Planted {
  const variables = random.integer(3, 8);
  const [x, ray] = [vector(random, variables), vector(random, variables)];
  const withSlope = (slope: number) => add([across(vector(random, variables), ray)], [ray], slope / dot(ray, ray))[0];
  const constraints = range(random.integer(1, 3)).map(() => {
    const { size, rotated, element } = randomFrame(random);
    const inside = randomFrame(random, size, rotated).element(positive(random), positive(random));
    return through(element(orZero(random), orZero(random)).map(withSlope), x, inside, rotated);
  });
  const objective = { linear: withSlope(-0.1 - random.uniform()) };
  return { problem: { variables, objective, constraints }, status: "unbounded" };
}

export const CONE_KINDS = { optimal, infeasible, unbounded };
