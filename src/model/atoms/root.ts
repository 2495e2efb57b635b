// Fixed semidefinite matrices, and their factors.

import { type Part, partsOf } from "../../form/components.js";
import { EntryList } from "../../form/entries.js";
import type { Triangle } from "../../form/form.js";
import { addTo, scaled, sum, tabulate } from "../../vectors.js";
import { isDefinite, isSparse, withSparseCholesky } from "../../wasm/definite.js";
import { asSemidefinite, diagonalOf, radiiOf } from "../../wasm/semidefinite.js";
import type { Affine } from "../linear/affine.js";
import { embed, gather, hasImaginaryPart, isConstant, isInLowerTriangle, mirror, real } from "../linear/affine.js";
import { functionOf, SPECTRAL_NOISE } from "../linear/numeric.js";
import { fixedFunction } from "../linear/parameters.js";
import { constantTerm, requireTerms, type Term, Terms } from "../linear/terms.js";
import { constantOf, type Entries, evaluateConstant, newEntries, type Values } from "../linear/values.js";
import { affineNode, fail, requireSelfAdjoint } from "../node.js";

function lowerTriangle({ rows: size, re }: Affine): Triangle {
  const entries = new EntryList();
  const { values } = re;
  if (values) {
    entries.reserve((size * (size + 1)) / 2);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) if (values[i * size + j] !== 0) entries.push(i, j, values[i * size + j]);
  } else
    for (const { at, weight } of re.all())
      if (isInLowerTriangle(at, size)) entries.push(Math.floor(at / size), at % size, weight);
  return entries.copy();
}

/** The Hermitian matrix of that size whose lower triangle this is, or that of its real embedding. */
function fromLowerTriangle({ row, column, value }: Triangle, size: number): Omit<Values, "isComplex"> {
  const { re, im } = newEntries(size * size);
  for (let k = 0; k < value.length; k++) {
    const at = (row[k] % size) * size + column[k];
    if (row[k] < size) re[mirror(at, size)] = re[at] = value[k];
    else if (column[k] < size) {
      im[at] += value[k] / 2;
      im[mirror(at, size)] -= value[k] / 2;
    }
  }
  return { rows: size, columns: size, re, im };
}

/** The same fixed Hermitian matrix, or the nearest semidefinite one where it misses that by rounding. Otherwise it fails. */
export function semidefinite(call: string, matrix: Affine, causeOf: (eigenvalue: number) => string): Affine {
  const mended = (constant: Affine): Omit<Values, "isComplex"> | undefined => {
    const whole = hasImaginaryPart(constant) ? embed(constant) : constant;
    const given = lowerTriangle(whole);
    const nearest = asSemidefinite(given, whole.rows, (eigenvalue) => fail(call, causeOf(eigenvalue)));
    return nearest === given ? undefined : fromLowerTriangle(nearest, constant.rows);
  };
  if (isConstant(matrix)) {
    const values = mended(matrix);
    return values ? constantOf(values) : matrix;
  }
  return fixedFunction([matrix], (values) => {
    const constant = constantOf(values);
    requireSelfAdjoint(call, affineNode("matrix", values.isComplex ? "complex" : "real", constant));
    return { ...values, ...mended(constant) };
  });
}

/** The rows of an F with FᴴF = P, by Cholesky's method with pivoting. There are as many as the rank. */
function pivotedRows({ re, im, rows: size, isComplex }: Values): Entries[] {
  // The diagonal of the Schur complement.
  const diagonal = tabulate(size, (i) => re[i * (size + 1)]);
  const noise = diagonal.map((value) => SPECTRAL_NOISE * Math.abs(value));
  const rows: Entries[] = [];
  for (;;) {
    const pivot = diagonal.reduce(
      (best, value, i) => (value > noise[i] && (best < 0 || value > diagonal[best]) ? i : best),
      -1,
    );
    if (pivot < 0) return rows;
    const row = { re: re.slice(pivot * size, (pivot + 1) * size), im: im.slice(pivot * size, (pivot + 1) * size) };
    for (const earlier of rows) {
      addTo(row.re, -earlier.re[pivot], earlier.re);
      if (!isComplex) continue;
      addTo(row.re, -earlier.im[pivot], earlier.im);
      addTo(addTo(row.im, -earlier.re[pivot], earlier.im), earlier.im[pivot], earlier.re);
    }
    const root = Math.sqrt(diagonal[pivot]);
    for (let j = 0; j < size; j++) {
      // In a semidefinite matrix |F_kj|² ≤ diagonal[j], so any excess is rounding.
      const length = Math.hypot(row.re[j], row.im[j]);
      const factor = diagonal[j] > 0 ? Math.min(1 / root, Math.sqrt(diagonal[j] + noise[j]) / length) : 0;
      row.re[j] *= factor;
      row.im[j] *= factor;
      diagonal[j] -= row.re[j] ** 2 + row.im[j] ** 2;
    }
    diagonal[pivot] = 0;
    rows.push(row);
  }
}

type Put = (row: number, column: number, value: number) => void;

/** For a diagonally dominant P, such as a Laplacian: xᵀPx = Σ |p_ij| (x_i ± x_j)² + Σ (p_ii − Σ |p_ij|) x_i². */
function putDominantRoot(part: Part, put: Put): boolean {
  const { size, row, column, value } = part;
  const radii = radiiOf(part, size);
  const excess = sum(diagonalOf(part, size), -1, radii);
  if (excess.some((entry, i) => entry < -SPECTRAL_NOISE * radii[i])) return false;
  let rank = 0;
  for (const [i, entry] of excess.entries()) if (entry > SPECTRAL_NOISE * radii[i]) put(rank++, i, Math.sqrt(entry));
  for (let k = 0; k < value.length; k++) {
    if (row[k] === column[k]) continue;
    const root = Math.sqrt(Math.abs(value[k]));
    put(rank, row[k], root);
    put(rank++, column[k], Math.sign(value[k]) * root);
  }
  return true;
}

/** False where P is singular and not diagonally dominant: only pivoting finds its rank, and that fills the factor. */
function putSparseRoot(part: Part, put: Put): boolean {
  if (putDominantRoot(part, put)) return true;
  if (!isDefinite(part, scaled(-SPECTRAL_NOISE, diagonalOf(part, part.size)))) return false;
  withSparseCholesky(part, new Float64Array(part.size), (factor) => factor.forEachOfRoot(put));
  return true;
}

/** An F with FᴴF = P, for a fixed semidefinite P. For a constant, it keeps P's blocks apart, and a sparse one sparse. */
export function rootOf(matrix: Affine): Affine {
  if (!isConstant(matrix))
    return fixedFunction([matrix], (values) => functionOf(values, (value) => Math.sqrt(Math.max(value, 0))));
  const size = matrix.rows;
  const isReal = !hasImaginaryPart(matrix);
  const pattern = lowerTriangle(isReal ? matrix : real(size, size, magnitudesOf(matrix)));
  const lists = { re: [] as Term[], im: [] as Term[] };
  let rank = 0;
  for (const part of partsOf(pattern, size, () => true)) {
    const { members, size: count } = part;
    const first = rank;
    const put = (row: number, column: number, value: number, list = lists.re): void => {
      list.push(constantTerm((first + row) * size + members[column], value));
      rank = Math.max(rank, first + row + 1);
    };
    if (isReal && isSparse(part) && putSparseRoot(part, put)) continue;
    requireTerms(count * count);
    const source = (at: number): number => members[Math.floor(at / count)] * size + members[at % count];
    const own = count === size ? matrix : gather(matrix, count, count, source);
    for (const [row, entries] of pivotedRows(evaluateConstant(own)).entries())
      for (const name of ["re", "im"] as const)
        for (const [j, value] of entries[name].entries()) if (value !== 0) put(row, j, value, lists[name]);
  }
  return { rows: Math.max(rank, 1), columns: size, re: Terms.of(lists.re), im: Terms.of(lists.im) };
}

/** |Re| + |Im| of each entry of a constant. */
const magnitudesOf = ({ re, im }: Affine): Terms =>
  Terms.of([...re.all(), ...im.all()].map(({ at, weight }) => constantTerm(at, Math.abs(weight))));
