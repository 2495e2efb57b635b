const PROBLEM = "2\n2\n2 -1\n1 2.5\n0 1 1 2 -2\n1 1 1 1 1\n2 1 2 2 10\n1 2 1 1 1\n0 2 1 1 1.5\n";

/** Uses three entries of the package, however the host has loaded them. */
export async function answer({ solve, solveAsync, SemidefError }, { parseSdpa }, { eigenSymmetric }) {
  const problem = parseSdpa(PROBLEM);
  const results = [solve(problem), await solveAsync(problem)];
  const { values } = eigenSymmetric({ size: 2, data: Float64Array.of(2, 1, 1, 2) });
  const refusal = await Promise.resolve("nonsense")
    .then(parseSdpa)
    .catch((error) => error);
  return JSON.stringify({
    statuses: results.map(({ status }) => status),
    objective: results[0].objective,
    eigenvalues: [...values],
    sharesErrorClass: refusal instanceof SemidefError,
  });
}
