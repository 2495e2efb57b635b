import { withCholesky } from "../../wasm/definite.js";

/**
 * Where no semidefinite completion exists, a relative shift s leaves an eigenvalue of about −s at the price of a
 * diagonal of 1/s, whose own rounding error is 1e-16/s. The first balances the two; the others serve a known part that
 * is itself not quite semidefinite.
 */
const SHIFTS = [4e-9, 1e-6, 1e-3, 1];
/** Some way above the rounding of a factorisation. */
const DEFINITE = 1e-13;
/** Stands for the unknown diagonal, so that the factorisation goes through and its last rows hold L⁻¹ times the border. */
const HUGE = 1e300;

/** yᵀ(Y + shift)⁻¹y, where Y is the known part, for the column y of each free index. */
function schurDiagonal(
  matrix: Float64Array,
  known: number[],
  free: number[],
  shift: (diagonal: number, largest: number) => number,
): number[] | undefined {
  const order = [...known, ...free];
  const size = order.length;
  const fill = (bordered: Float64Array): void => {
    order.forEach((i, at) => {
      for (let j = 0; j < size; j++) bordered[at * size + j] = matrix[i * size + order[j]];
      const largest = free.reduce((most, j) => Math.max(most, Math.abs(matrix[i * size + j])), matrix[i * size + i]);
      bordered[at * size + at] += at < known.length ? shift(matrix[i * size + i], largest) : HUGE;
    });
  };
  return withCholesky(size, fill, (factor) =>
    free.map((_, k) => {
      const from = (known.length + k) * size;
      return factor.subarray(from, from + known.length).reduce((sum, entry) => sum + entry * entry, 0);
    }),
  );
}

/** Diagonal entries at `free` with which the matrix is positive semidefinite, or as nearly as can be. */
export function neededDiagonal(matrix: Float64Array, known: number[], free: number[]): number[] {
  const size = known.length + free.length;
  // With a known part that is clearly definite, the completion is exact.
  let needed = schurDiagonal(matrix, known, free, (diagonal) => -DEFINITE * diagonal);
  for (const shift of SHIFTS) needed ??= schurDiagonal(matrix, known, free, (_, largest) => shift * largest || 1);
  // A semidefinite matrix of order p is at most p times its diagonal, and dominance covers the entries among the free.
  return free.map((i, k) =>
    free.reduce((sum, j) => (j === i ? sum : sum + Math.abs(matrix[i * size + j])), free.length * (needed?.[k] ?? 0)),
  );
}
