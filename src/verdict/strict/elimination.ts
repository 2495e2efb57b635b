// Sparse Gaussian elimination in whole numbers, with threshold pivoting.

/** Coefficients by unknown, without zeros. */
export type Equation = Map<number, bigint>;

/** A coefficient must convert to a double. That also bounds the cost of an operation. */
const LARGEST_COEFFICIENT = 1n << 500n;
/** Operations on coefficients, beyond a few for each nonzero: some tenths of a second. */
const MOST_WORK = 1e6;
const WORK_PER_NONZERO = 10;
/** A pivot's term is at least this share of the largest in its equation. */
const THRESHOLD = 0.1;

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

function divisorOf(values: Iterable<bigint>): bigint {
  let divisor = 0n;
  for (let value of values) while (value !== 0n) [divisor, value] = [value, divisor % value];
  return magnitude(divisor);
}

export function addTerm(equation: Equation, unknown: number, term: bigint): void {
  const total = (equation.get(unknown) ?? 0n) + term;
  if (total === 0n) equation.delete(unknown);
  else equation.set(unknown, total);
}

/** Removes `pivot` from `equation` by a multiple of `other`. False where a coefficient grows too large. */
function eliminate(equation: Equation, pivot: number, other: Equation): boolean {
  const [own, its] = [equation.get(pivot), other.get(pivot)] as bigint[];
  for (const [unknown, value] of equation) equation.set(unknown, value * its);
  for (const [unknown, value] of other) addTerm(equation, unknown, -own * value);
  return reduce(equation);
}

function reduce(equation: Equation): boolean {
  const divisor = divisorOf(equation.values());
  for (const [unknown, value] of equation) {
    if (magnitude(value / divisor) > LARGEST_COEFFICIENT) return false;
    equation.set(unknown, value / divisor);
  }
  return true;
}

/** Of the unknowns with large terms, the one that stands in the fewest equations. */
function pivotOf(equation: Equation, sizes: number[], counts: Int32Array): number {
  const terms = Array.from(equation, ([unknown, value]) => [unknown, Math.abs(Number(value)) * sizes[unknown]]);
  const most = terms.reduce((largest, [, term]) => Math.max(largest, term), 0);
  const large = terms.filter(([, term]) => term >= THRESHOLD * most).map(([unknown]) => unknown);
  return large.reduce((best, unknown) => (counts[unknown] < counts[best] ? unknown : best));
}

/**
 * An exact solution of the homogeneous equations, rounded, in which all but the pivots keep their guess. `sizes` says by
 * how much each unknown may move, up to Infinity. The equations are taken in order, and used up. Undefined where the work
 * is too great.
 */
export function solveNear(equations: Equation[], guess: number[], sizes: number[]): Float64Array | undefined {
  const counts = new Int32Array(guess.length);
  for (const equation of equations) for (const unknown of equation.keys()) counts[unknown]++;
  let work = counts.reduce((total, count) => total + WORK_PER_NONZERO * count, MOST_WORK);
  const steps: { pivot: number; equation: Equation }[] = [];
  const stepOf = new Float64Array(guess.length).fill(Infinity);
  for (const equation of equations) {
    if (!reduce(equation)) return undefined;
    for (;;) {
      const step = steps[[...equation.keys()].reduce((first, unknown) => Math.min(first, stepOf[unknown]), Infinity)];
      if (!step) break;
      work -= equation.size + step.equation.size;
      if (work < 0 || !eliminate(equation, step.pivot, step.equation)) return undefined;
    }
    if (equation.size === 0) continue;
    const pivot = pivotOf(equation, sizes, counts);
    stepOf[pivot] = steps.push({ pivot, equation }) - 1;
  }
  const values = Float64Array.from(guess);
  for (const { pivot, equation } of steps.reverse()) {
    const divisor = Number(equation.get(pivot));
    values[pivot] = 0;
    let total = 0;
    for (const [unknown, value] of equation) total -= (Number(value) / divisor) * values[unknown];
    values[pivot] = total;
  }
  return values;
}
