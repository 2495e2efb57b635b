// Matrices on a product of spaces, whose first factor is the slowest in an index, as in `kron`.
import type { Affine } from "./affine.js";
import { gather, scatter } from "./affine.js";

/** For each index, the part of it that those axes make. */
function sharesOf(sizes: readonly number[], axes: readonly number[]): number[] {
  return sizes.reduce(
    (shares, size, axis) =>
      shares.flatMap((share) =>
        Array.from({ length: size }, (_, digit) => share * size + (axes.includes(axis) ? digit : 0)),
      ),
    [0],
  );
}

/** Reads only the entries that it adds. */
export function traceOut(a: Affine, sizes: readonly number[], axes: readonly number[]): Affine {
  const shares = sharesOf(sizes, axes);
  const traced = shares.filter((share, index) => share === index);
  const kept = shares.flatMap((share, index) => (share === 0 ? [index] : []));
  const size = kept.length;
  const addends = gather(a, size * size, traced.length, (at) => {
    const [entry, shift] = [Math.floor(at / traced.length), traced[at % traced.length]];
    return (kept[Math.floor(entry / size)] + shift) * a.rows + kept[entry % size] + shift;
  });
  return scatter(addends, size, size, (at) => Math.floor(at / traced.length));
}

export function transposeAxes(a: Affine, sizes: readonly number[], axes: readonly number[]): Affine {
  const shares = sharesOf(sizes, axes);
  const size = a.rows;
  return scatter(a, size, size, (at) => at + (shares[at % size] - shares[Math.floor(at / size)]) * (size - 1));
}
