// Complex affine matrices, with no checks of shape. A vector is a column and a scalar is 1 × 1.
import { constantTerm, moved, newVariable, ONE, type Term, Terms, type Variable } from "./terms.js";

export interface Affine {
  readonly rows: number;
  readonly columns: number;
  readonly re: Terms;
  readonly im: Terms;
  readonly anchor?: Anchor | undefined;
}

/** Says that a matrix is weight × X + offset, for a whole symmetric or Hermitian variable X and a constant offset. */
export interface Anchor {
  readonly variable: Variable;
  readonly isHermitian: boolean;
  readonly weight: number;
  readonly offset: Affine;
}

/** Entries that agree this closely, relative to the largest, differ by the rounding of the user's own arithmetic. */
export const ROUNDING = 1e-11;

export const real = (rows: number, columns: number, re: Terms): Affine => ({ rows, columns, re, im: Terms.NONE });
export const zeros = (rows: number, columns: number): Affine => real(rows, columns, Terms.NONE);
export const fromNumber = (value: number): Affine => real(1, 1, Terms.of([constantTerm(0, value)]));
export const entryCount = (a: Affine): number => a.rows * a.columns;
export const isConstant = (a: Affine): boolean => a.re.isConstant && a.im.isConstant;
export const reshape = (a: Affine, rows: number, columns: number): Affine => ({ rows, columns, re: a.re, im: a.im });

export function freeMatrix(rows: number, columns: number): Affine {
  const variable = newVariable(rows * columns);
  const entry = (at: number): Term[] => [{ at, variable, index: at, weight: 1 }];
  return real(rows, columns, Terms.byRule(rows * columns, entry));
}

/** Unknowns are indexed by position: real parts by the lower triangle, imaginary parts by the strict upper one. */
export function selfAdjointMatrix(size: number, isHermitian: boolean): Affine {
  const variable = newVariable(size * size);
  const re = Terms.byRule(size * size, (at) => [{ at, variable, index: Math.max(at, mirror(at, size)), weight: 1 }]);
  const im = Terms.byRule(size * size, (at) => {
    const across = mirror(at, size);
    return at === across ? [] : [{ at, variable, index: Math.min(at, across), weight: at < across ? 1 : -1 }];
  });
  const anchor = { variable, isHermitian, weight: 1, offset: zeros(size, size) };
  return { rows: size, columns: size, re, im: isHermitian ? im : Terms.NONE, anchor };
}

/** The position across the diagonal of a square matrix. */
export const mirror = (at: number, size: number): number => (at % size) * size + Math.floor(at / size);

/** a + factor × b. */
export function add(a: Affine, b: Affine, factor = 1): Affine {
  const re = a.re.plus(b.re, factor);
  const im = a.im.plus(b.im, factor);
  return { rows: a.rows, columns: a.columns, re, im, anchor: anchorOfSum(a, b, factor) };
}

function anchorOfSum(a: Affine, b: Affine, factor: number): Anchor | undefined {
  if (a.anchor && isConstant(b)) return { ...a.anchor, offset: add(a.anchor.offset, b, factor) };
  if (!b.anchor || !isConstant(a) || factor === 0) return undefined;
  return { ...b.anchor, weight: factor * b.anchor.weight, offset: add(a, b.anchor.offset, factor) };
}

export const scale = (a: Affine, factor: number): Affine => add(zeros(a.rows, a.columns), a, factor);

function mapParts(a: Affine, rows: number, columns: number, map: (part: Terms) => Term[]): Affine {
  const apply = (part: Terms): Terms => (part === Terms.NONE ? part : Terms.of(map(part)));
  return { rows, columns, re: apply(a.re), im: apply(a.im) };
}

/** Sends each entry to the position `target(at)` of a new matrix, where entries that meet are added. */
export function scatter(a: Affine, rows: number, columns: number, target: (at: number) => number): Affine {
  return mapParts(a, rows, columns, (part) => part.all().map((term) => moved(term, target(term.at))));
}

/** The matrix whose entry `at` is entry `source(at)` of `a`. */
export function gather(a: Affine, rows: number, columns: number, source: (at: number) => number): Affine {
  return mapParts(a, rows, columns, (part) => {
    const list: Term[] = [];
    for (let at = 0; at < rows * columns; at++) for (const term of part.entry(source(at))) list.push(moved(term, at));
    return list;
  });
}

export function transpose(a: Affine): Affine {
  return scatter(a, a.columns, a.rows, (at) => (at % a.columns) * a.rows + Math.floor(at / a.columns));
}

export function adjoint(a: Affine): Affine {
  const { rows, columns, re, im } = transpose(a);
  return { rows, columns, re, im: im.times(-1) };
}

export const total = (a: Affine): Affine => scatter(a, 1, 1, () => 0);
export const diagonalOf = (a: Affine): Affine => gather(a, a.rows, 1, (i) => i * (a.rows + 1));
export const diagonalMatrix = (v: Affine): Affine => scatter(v, v.rows, v.rows, (i) => i * (v.rows + 1));
export const trace = (a: Affine): Affine => total(diagonalOf(a));
export const repeat = (scalar: Affine, rows: number, columns: number): Affine => gather(scalar, rows, columns, () => 0);
export const timesIdentity = (scalar: Affine, size: number): Affine => diagonalMatrix(repeat(scalar, size, 1));

/** A block matrix, whose blocks must fit together. */
export function assemble(grid: readonly (readonly Affine[])[]): Affine {
  const columns = grid[0].reduce((sum, block) => sum + block.columns, 0);
  const lists = { re: [] as Term[], im: [] as Term[] };
  let top = 0;
  for (const blocks of grid) {
    let left = 0;
    for (const block of blocks) {
      for (const part of ["re", "im"] as const) {
        for (const term of block[part].all()) {
          const row = top + Math.floor(term.at / block.columns);
          lists[part].push(moved(term, row * columns + left + (term.at % block.columns)));
        }
      }
      left += block.columns;
    }
    top += blocks[0].rows;
  }
  return { rows: top, columns, re: Terms.of(lists.re), im: Terms.of(lists.im) };
}

/** [top, corner; cornerᴴ, bottom]. */
export function bordered(top: Affine, corner: Affine, bottom: Affine): Affine {
  return assemble([
    [top, corner],
    [adjoint(corner), bottom],
  ]);
}

export const realPart = (a: Affine): Affine => real(a.rows, a.columns, a.re);
export const imaginaryPart = (a: Affine): Affine => real(a.rows, a.columns, a.im);
export const hasImaginaryPart = (a: Affine): boolean => a.im !== Terms.NONE;

/** [Re, −Im; Im, Re], which has each eigenvalue of a Hermitian matrix twice. */
export const embed = (a: Affine): Affine => bordered(realPart(a), scale(imaginaryPart(a), -1), realPart(a));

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

/** A position where a square matrix differs from its adjoint. */
export function findAsymmetry(matrix: Affine): number | undefined {
  const a = matrix.anchor?.offset ?? matrix;
  const { re, im } = add(a, adjoint(a), -1);
  return firstSignificant([...re.all(), ...im.all()], a.re.all(), a.im.all())?.at;
}
