// What a program asserts of a solution or a result. A tolerance is relative to the optimum, or absolute where that is 0.
import assert from "node:assert/strict";

export function assertStatus({ status, message }, ...allowed) {
  assert.ok(allowed.includes(status), `${status} is not ${allowed.join(" or ")}: ${message}`);
}

export function assertNear(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

export function assertOptimum(solution, optimum, tolerance = 1e-5) {
  assertStatus(solution, "optimal");
  assertNear(solution.objective, optimum, tolerance * (Math.abs(optimum) || 1));
}

/** The optimum is reached, though no status vouches for it yet. */
export function assertReached(solution, optimum, tolerance) {
  assertStatus(solution, "optimal", "inaccurate", "stalled");
  assertNear(solution.objective, optimum, tolerance * Math.abs(optimum));
}
