// Running error bounds for sums of products. With u = 2⁻⁵³, an operation that gives r errs by at most u|r|, and a
// product that underflows by at most 2⁻¹⁰⁷⁴. A coefficient may itself be the rounded mean of a user's two entries.

/** 2u. Bounds are counted in units of u, and the factor 2 covers the rounding of the count itself. */
export const ERROR_UNIT: number = Number.EPSILON;
/** Four times the error of an underflow, in units of u. */
const UNDERFLOW = (8 * Number.MIN_VALUE) / Number.EPSILON;

/** In units of u, the error that adding `term` = coefficient · a · b brings into a sum that is then `sum`. */
export function errorOfTerm(term: number, sum: number, a: number, b = 1): number {
  return 3 * Math.abs(term) + Math.abs(sum) + UNDERFLOW * (1 + Math.abs(a)) * (1 + Math.abs(b));
}

/** A sum with an interval that holds its exact value. After an overflow no comparison with an end of it is true. */
export class BoundedSum {
  private errors = 0;

  constructor(private sum: number) {}

  add(coefficient: number, a: number, b = 1): void {
    const term = coefficient * a * b;
    this.sum += term;
    this.errors += errorOfTerm(term, this.sum, a, b);
  }

  get upper(): number {
    return this.sum + this.radius;
  }

  get lower(): number {
    return this.sum - this.radius;
  }

  /** Doubled again, for the rounding of the two ends. */
  private get radius(): number {
    return Number.isFinite(this.sum) ? 2 * ERROR_UNIT * this.errors : Number.NaN;
  }
}
