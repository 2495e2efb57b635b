// Tells a difference from the rounding of the user's own arithmetic.
import { largest } from "../../vectors.js";
import type { Affine } from "./affine.js";
import { add, adjoint, dependsOn, hasImaginaryPart } from "./affine.js";
import { expand } from "./images.js";
import { bind } from "./parameters.js";
import { withoutSums } from "./sums.js";
import type { Term } from "./terms.js";
import { ONE, SUMS } from "./terms.js";
import { firstLookup } from "./values.js";

/** Entries that agree this closely, relative to the largest, differ by rounding. */
export const ROUNDING = 1e-11;

/** The first of `terms` that is more than rounding beside `reference`. Constants have a scale of their own. */
export function firstSignificant(terms: readonly Term[], ...reference: (readonly Term[])[]): Term | undefined {
  if (terms.length === 0) return undefined;
  let ofVariables = 0;
  let ofAll = 0;
  for (const term of reference.flat()) {
    ofAll = Math.max(ofAll, Math.abs(term.weight));
    if (term.variable !== ONE) ofVariables = Math.max(ofVariables, Math.abs(term.weight));
  }
  return terms.find((term) => Math.abs(term.weight) > ROUNDING * (term.variable === ONE ? ofAll : ofVariables));
}

function asymmetryOf(values: Float64Array, size: number): [number, number] | undefined {
  const noise = ROUNDING * largest(values);
  for (let i = 0; i < size; i++)
    for (let j = i + 1; j < size; j++) if (Math.abs(values[i * size + j] - values[j * size + i]) > noise) return [i, j];
  return undefined;
}

function skewTerms(a: Affine): Term[] {
  const { re, im } = add(a, adjoint(a), -1);
  return [...re.all(), ...im.all()];
}

/** A row and a column where a square matrix differs from its adjoint, with the parameters at their first values. */
export function findAsymmetry(matrix: Affine): [number, number] | undefined {
  if (matrix.re.values && !hasImaginaryPart(matrix)) return asymmetryOf(matrix.re.values, matrix.rows);
  if (dependsOn(matrix, SUMS) && skewTerms(matrix).length === 0) return undefined;
  const a = expand(bind(withoutSums(matrix.anchor?.offset ?? matrix), firstLookup));
  const at = firstSignificant(skewTerms(a), a.re.all(), a.im.all())?.at;
  return at === undefined ? undefined : [Math.floor(at / a.rows), at % a.rows];
}
