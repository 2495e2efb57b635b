// Products of affine matrices, of which one must be constant.
import { type Affine, real } from "./affine.js";
import { moved, requireTerms, runs, type Term, Terms } from "./terms.js";

type Accumulating = { -readonly [Key in keyof Term]: Term[Key] };

export function multiply(a: Affine, b: Affine): Affine {
  const of = (left: Terms, right: Terms): Terms => multiplyParts(left, right, a.columns, b.columns);
  const re = of(a.re, b.re).plus(of(a.im, b.im), -1);
  const im = of(a.re, b.im).plus(of(a.im, b.re));
  return { rows: a.rows, columns: b.columns, re, im };
}

/** Where each unknown stands once in its factor, the product has a term for every pair of entries that meet. */
function leastTerms(left: Terms, right: Terms, depth: number, columns: number): number {
  if (!(left.isConstant ? right : left).isVariable) return 0;
  return left.isConstant ? left.all().length * columns : right.all().length * (left.all().length / depth);
}

/** Row by row, with one bucket per entry of the row, so that the terms come out nearly sorted. */
function multiplyParts(left: Terms, right: Terms, depth: number, columns: number): Terms {
  if (left === Terms.NONE || right === Terms.NONE) return Terms.NONE;
  const rightRows: Term[][] = [];
  requireTerms(leastTerms(left, right, depth, columns));
  const product: Term[] = [];
  for (const leftRow of runs(left.all(), (term) => Math.floor(term.at / depth))) {
    const rowStart = Math.floor(leftRow[0].at / depth) * columns;
    const buckets = new Map<number, Accumulating[]>();
    for (const a of leftRow) {
      const k = a.at % depth;
      rightRows[k] ??= right.between(k * columns, (k + 1) * columns);
      for (const b of rightRows[k]) {
        const at = rowStart + b.at - k * columns;
        if (left.isConstant) accumulate(buckets, at, b, a.weight);
        else accumulate(buckets, at, a, b.weight);
      }
    }
    for (const bucket of buckets.values()) for (const term of bucket) product.push(term);
  }
  return Terms.of(product);
}

/** Adding to the last term where it can keeps a product of two constants at one term per entry. */
function accumulate(buckets: Map<number, Accumulating[]>, at: number, term: Term, factor: number): void {
  const bucket = buckets.get(at);
  const last = bucket?.[bucket.length - 1];
  if (last?.variable === term.variable && last.index === term.index) last.weight += term.weight * factor;
  else if (bucket) bucket.push(moved(term, at, factor));
  else buckets.set(at, [moved(term, at, factor)]);
}

/** Re trace(constantᴴ other). Only the entries of `other` that meet a nonzero are read. */
export function innerProduct(constant: Affine, other: Affine): Affine {
  const list: Term[] = [];
  for (const part of ["re", "im"] as const) {
    for (const { at, weight } of constant[part].all()) {
      for (const term of other[part].entry(at)) list.push(moved(term, 0, weight));
    }
  }
  return real(1, 1, Terms.of(list));
}
