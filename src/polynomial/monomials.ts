// A monomial is the list of its powers.

export type Powers = readonly number[];

export const keyOf = (powers: Powers): string => powers.join();
export const degreeOf = (powers: Powers): number => powers.reduce((total, power) => total + power, 0);
export const monomialProduct = (a: Powers, b: Powers): Powers => a.map((power, i) => power + b[i]);

export function monomialAt(powers: Powers, point: ArrayLike<number>): number {
  return powers.reduce((product, power, i) => product * point[i] ** power, 1);
}

/** The least and the greatest of a degree or a power. */
export type Range = readonly [number, number];

/** All monomials within those ranges, in lexicographic order. Undefined where there are more than `most`. */
export function monomialsWithin(each: Range[], [least, greatest]: Range, most: number): Powers[] | undefined {
  let starts: number[][] = [[]];
  for (const [i, [low, high]] of each.entries()) {
    const [lowLater, highLater] = [0, 1].map((end) => degreeOf(each.slice(i + 1).map((range) => range[end])));
    const choices = starts.map((start): Range => {
      const degree = degreeOf(start);
      return [Math.max(low, least - degree - highLater), Math.min(high, greatest - degree - lowLater)];
    });
    if (degreeOf(choices.map(([from, to]) => Math.max(0, to - from + 1))) > most) return undefined;
    starts = choices.flatMap(([from, to], k) =>
      Array.from({ length: to - from + 1 }, (_, step) => [...starts[k], from + step]),
    );
  }
  return starts;
}
