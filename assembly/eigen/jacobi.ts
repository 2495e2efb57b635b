import { at, get, set } from "../memory";
import { rotate } from "./rotation";
import { NEGLIGIBLE, ROUNDOFF } from "./scaling";

/** Convergence is quadratic, and takes well under ten sweeps. */
const MOST_SWEEPS = 40;

/** Cyclic Jacobi on a full, normalised matrix. Rotates the rows of `basis` along. Returns whether it converged. */
export function jacobi(size: i32, a: usize, values: usize, basis: usize): bool {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let rotated = false;
    for (let q = 1; q < size; q++) for (let p = 0; p < q; p++) if (annihilate(size, a, p, q, basis)) rotated = true;
    if (rotated) continue;
    for (let i = 0; i < size; i++) set(values, i, get(a, i * size + i));
    return true;
  }
  return false;
}

/** Rotates entry (p, q) to zero. Returns false if it was negligible already. */
function annihilate(size: i32, a: usize, p: i32, q: i32, basis: usize): bool {
  const first = at(a, p * size);
  const second = at(a, q * size);
  const coupling = get(second, p);
  const top = get(first, p);
  const bottom = get(second, q);
  if (abs(coupling) <= 0.5 * ROUNDOFF * (abs(top) + abs(bottom)) + NEGLIGIBLE) return false;
  const half = 0.5 * (bottom - top);
  const radius = sqrt(half * half + coupling * coupling);
  const adjacent = abs(half) + radius;
  const opposite = half < 0 ? -coupling : coupling;
  const hypotenuse = sqrt(adjacent * adjacent + coupling * coupling);
  const cosine = adjacent / hypotenuse;
  const sine = opposite / hypotenuse;
  const shift = (opposite / adjacent) * coupling;
  rotate(size, cosine, sine, at(basis, p * size), at(basis, q * size));
  for (let i = 0; i < size; i++) {
    if (i === p || i === q) continue;
    const x = get(first, i);
    const y = get(second, i);
    setPair(size, a, p, i, cosine * x - sine * y);
    setPair(size, a, q, i, sine * x + cosine * y);
  }
  set(first, p, top - shift);
  set(second, q, bottom + shift);
  setPair(size, a, p, q, 0);
  return true;
}

function setPair(size: i32, a: usize, i: i32, j: i32, value: f64): void {
  set(a, i * size + j, value);
  set(a, j * size + i, value);
}
