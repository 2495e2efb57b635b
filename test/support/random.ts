/** A seeded source of random numbers: a Weyl sequence through a 32-bit mixer. */
export function seeded(seed: number) {
  let state = Math.imul(seed + 1, 0x2c1b3c6d);
  const uniform = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  /** From `low` to `high`, both included. */
  const integer = (low: number, high: number) => low + Math.floor(uniform() * (high - low + 1));
  return { uniform, normal, integer };
}

export type Random = ReturnType<typeof seeded>;
