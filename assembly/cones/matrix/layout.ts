// A cone is an array of i32: the number of diagonal entries, the number of blocks, and each block's size.
// A matrix of that shape holds its diagonal entries first, and then each block, full and row-major.
// A spectrum holds the diagonal entries, and then each block's eigenvalues.
import { getInt } from "../../memory";

export function diagonalCount(cone: usize): i32 {
  return getInt(cone, 0);
}

export function blockCount(cone: usize): i32 {
  return getInt(cone, 1);
}

export function blockSize(cone: usize, block: i32): i32 {
  return getInt(cone, 2 + block);
}

/** The number of doubles in a matrix. */
export function coneLength(cone: usize): i32 {
  let length = diagonalCount(cone);
  for (let b = 0; b < blockCount(cone); b++) length += blockSize(cone, b) * blockSize(cone, b);
  return length;
}

/** The number of doubles in a spectrum. */
export function coneOrder(cone: usize): i32 {
  let order = diagonalCount(cone);
  for (let b = 0; b < blockCount(cone); b++) order += blockSize(cone, b);
  return order;
}

export function largestBlock(cone: usize): i32 {
  let largest = 0;
  for (let b = 0; b < blockCount(cone); b++) largest = max(largest, blockSize(cone, b));
  return largest;
}
