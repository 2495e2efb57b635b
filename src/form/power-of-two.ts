/** 2^exponent for an integer exponent, by multiplications: the language does not promise that `**` is exact. */
export function powerOfTwo(exponent: number): number {
  let power = 1;
  for (let bits = Math.abs(exponent), square = 2; bits > 0; bits >>= 1, square *= square) if (bits & 1) power *= square;
  return exponent < 0 ? 1 / power : power;
}

/** A product of four factors must stay finite. */
const LARGEST_FACTOR = 2 ** 250;

export const bounded = (factor: number): number => Math.max(1 / LARGEST_FACTOR, Math.min(LARGEST_FACTOR, factor));
