// A matrix that is singular for every x can still pass a Cholesky factorisation by rounding, and get a logarithm.
import { blockAt } from "../form/adjoint.js";
import type { AffineBlock, Form } from "../form/form.js";
import { eigenvalues } from "../wasm/eigen.js";

/** An eigenvalue below this share of its terms leaves its logarithm no more than two digits. */
const SINGULAR = 1e-14;

function isClearlyDefinite(argument: AffineBlock, x: Float64Array, magnitudes: Float64Array): boolean {
  const { size } = argument;
  const terms = blockAt({ ...argument, value: argument.value.map(Math.abs) }, magnitudes);
  const roots = new Float64Array(size).map((_, i) => Math.sqrt(terms[i * (size + 1)]));
  const balanced = blockAt(argument, x).map((entry, k) => entry / roots[k % size] / roots[Math.floor(k / size)]);
  return size === 0 || eigenvalues(size, balanced)[0] > SINGULAR;
}

/** Whether the argument of each log det in the objective is positive definite by more than its rounding. */
export function hasClearDeterminants({ objective }: Form, x: Float64Array): boolean {
  const magnitudes = objective.terms.length > 0 ? x.map(Math.abs) : x;
  return objective.terms.every(
    (term) => term.kind !== "negative-log-det" || isClearlyDefinite(term.argument, x, magnitudes),
  );
}
