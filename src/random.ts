/** Standard normal numbers: Marsaglia's xorshift generator from a seed that is not 0, through the Box-Muller transform. */
export function normalNumbers(seed: number): () => number {
  let state = seed;
  let spare: number | undefined;
  const uniform = (): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  return () => {
    const waiting = spare;
    spare = undefined;
    if (waiting !== undefined) return waiting;
    const radius = Math.sqrt(-2 * Math.log(uniform()));
    const angle = 2 * Math.PI * uniform();
    spare = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  };
}
