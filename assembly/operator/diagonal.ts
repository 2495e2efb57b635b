import { blockCount, blockSize, diagonalCount } from "../cones/matrix/layout";
import { add, get, getInt } from "../memory";
import { ENTRY_BYTES, Entry, entriesOf, Operator } from "./layout";

/** out_j += scale · tr(A_j U A_j V) over the blocks, as if the entries of a coefficient did not meet. */
export function addProductDiagonal(operator: Operator, scale: f64, u: usize, v: usize, out: usize): void {
  let offset = diagonalCount(operator.cone);
  for (let block = 0; block < blockCount(operator.cone); block++) {
    const m = blockSize(operator.cone, block);
    for (let k = getInt(operator.firstCoefficient, block); k < getInt(operator.firstCoefficient, block + 1) - 1; k++) {
      let sum: f64 = 0;
      for (let p = entriesOf(operator, k), end = entriesOf(operator, k + 1); p < end; p += ENTRY_BYTES) {
        const entry = changetype<Entry>(p);
        const first = offset + entry.row * (m + 1);
        const second = offset + entry.column * (m + 1);
        const across = offset + entry.row * m + entry.column;
        const products =
          get(u, first) * get(v, second) + get(u, second) * get(v, first) + 2 * get(u, across) * get(v, across);
        sum += entry.weight * entry.weight * products;
      }
      add(out, getInt(operator.variable, k), scale * sum);
    }
    offset += m * m;
  }
}
