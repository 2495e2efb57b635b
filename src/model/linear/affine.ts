// Complex affine matrices, with no checks of shape. A vector is a column and a scalar is 1 × 1.
import { constantTerm, moved, newVariable, type Piece, type Term, Terms, type Variable } from "./terms.js";

export interface Affine {
  readonly rows: number;
  readonly columns: number;
  readonly re: Terms;
  readonly im: Terms;
  readonly anchor?: Anchor | undefined;
  /** Present on a real matrix variable itself, whose unknowns are its entries. */
  readonly free?: Variable | undefined;
}

/** Says that a matrix is weight × X + offset, for a whole symmetric or Hermitian variable X and a fixed offset. */
export interface Anchor {
  readonly variable: Variable;
  readonly isHermitian: boolean;
  readonly weight: number;
  readonly offset: Affine;
}

export const real = (rows: number, columns: number, re: Terms): Affine => ({ rows, columns, re, im: Terms.NONE });
export const zeros = (rows: number, columns: number): Affine => real(rows, columns, Terms.NONE);
export const fromNumber = (value: number): Affine => real(1, 1, Terms.of([constantTerm(0, value)]));
export const ONE_VALUE: Affine = fromNumber(1);
export const entryCount = (a: Affine): number => a.rows * a.columns;
export const isConstant = (a: Affine): boolean => a.re.isConstant && a.im.isConstant;
export const isFixed = (a: Affine): boolean => a.re.isFixed && a.im.isFixed;
/** Whether any term has one of those bits of `contents`, such as ATOMS. */
export const dependsOn = (a: Affine, contents: number): boolean => ((a.re.contents | a.im.contents) & contents) !== 0;
/** The lists of the real and the imaginary part, of those that have one of those bits. */
export const termsWith = ({ re, im }: Affine, contents: number): (readonly Term[])[] =>
  [re, im].filter((part) => part.contents & contents).map((part) => part.all());
export const reshape = (a: Affine, rows: number, columns: number): Affine => ({ rows, columns, re: a.re, im: a.im });

/** The matrix of a variable's unknowns, row by row from the unknown `first`. */
export function freeMatrix(rows: number, columns: number, variable = newVariable(rows * columns), first = 0): Affine {
  const entry = (at: number): Term[] => [{ at, variable, index: first + at, weight: 1 }];
  return real(rows, columns, Terms.lazily(variable.contents, rows * columns, entry));
}

/** A new real variable of the same shape. */
export const variableLike = ({ rows, columns }: Affine): Affine => freeMatrix(rows, columns);

/** As `freeMatrix`, with the imaginary parts after the real ones, where it is complex. */
export function partsMatrix(rows: number, columns: number, isComplex: boolean, given?: Variable): Affine {
  const variable = given ?? newVariable((isComplex ? 2 : 1) * rows * columns);
  const { re } = freeMatrix(rows, columns, variable);
  return { rows, columns, re, im: isComplex ? freeMatrix(rows, columns, variable, rows * columns).re : Terms.NONE };
}

/** Unknowns are indexed by position: real parts by the lower triangle, imaginary parts by the strict upper one. */
export function selfAdjointMatrix(size: number, isHermitian: boolean, variable = newVariable(size * size)): Affine {
  const re = Terms.lazily(variable.contents, size * size, (at) => [
    { at, variable, index: Math.max(at, mirror(at, size)), weight: 1 },
  ]);
  const im = Terms.lazily(variable.contents, size * size, (at) => {
    const across = mirror(at, size);
    return at === across ? [] : [{ at, variable, index: Math.min(at, across), weight: at < across ? 1 : -1 }];
  });
  const anchor = { variable, isHermitian, weight: 1, offset: zeros(size, size) };
  return { rows: size, columns: size, re, im: isHermitian ? im : Terms.NONE, anchor };
}

/** The position across the diagonal of a square matrix. */
export const mirror = (at: number, size: number): number => (at % size) * size + Math.floor(at / size);

/** Whether a position is on or below the diagonal of a square matrix. */
export const isInLowerTriangle = (at: number, size: number): boolean => at >= mirror(at, size);

/** a + factor × b. */
export function add(a: Affine, b: Affine, factor = 1): Affine {
  const re = a.re.plus(b.re, factor);
  const im = a.im.plus(b.im, factor);
  return { rows: a.rows, columns: a.columns, re, im, anchor: anchorOfSum(a, b, factor) };
}

function anchorOfSum(a: Affine, b: Affine, factor: number): Anchor | undefined {
  if (a.anchor && isFixed(b)) return { ...a.anchor, offset: add(a.anchor.offset, b, factor) };
  if (!b.anchor || !isFixed(a) || factor === 0) return undefined;
  return { ...b.anchor, weight: factor * b.anchor.weight, offset: add(a, b.anchor.offset, factor) };
}

export const scale = (a: Affine, factor: number): Affine => add(zeros(a.rows, a.columns), a, factor);

export function mapParts(a: Affine, rows: number, columns: number, map: (part: Terms) => Term[]): Affine {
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
  const { rows, columns, re, im } = a;
  const across = (at: number): number => (at % columns) * rows + Math.floor(at / columns);
  const { values } = re;
  if (!values || im !== Terms.NONE) return scatter(a, columns, rows, across);
  const transposed = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) transposed[across(at)] = values[at];
  return real(columns, rows, Terms.ofValues(transposed));
}

/** The same with each list of terms replaced. An anchor stays unless `touches` holds for its variable. */
export function mapTerms(
  a: Affine,
  touches: (variable: Variable) => boolean,
  map: (list: readonly Term[]) => Term[],
): Affine {
  if (!a.anchor || touches(a.anchor.variable)) return mapParts(a, a.rows, a.columns, (part) => map(part.all()));
  const { variable, isHermitian, weight, offset } = a.anchor;
  return add(mapTerms(offset, touches, map), selfAdjointMatrix(a.rows, isHermitian, variable), weight);
}

export function adjoint(a: Affine): Affine {
  return conjugate(transpose(a));
}

export const total = (a: Affine): Affine => scatter(a, 1, 1, () => 0);
export const diagonalOf = (a: Affine): Affine => gather(a, a.rows, 1, (i) => i * (a.rows + 1));
export const diagonalMatrix = (v: Affine): Affine => scatter(v, v.rows, v.rows, (i) => i * (v.rows + 1));
export const trace = (a: Affine): Affine => total(diagonalOf(a));
export const entryOf = (a: Affine, at: number): Affine => gather(a, 1, 1, () => at);
export const repeat = (scalar: Affine, rows: number, columns: number): Affine => gather(scalar, rows, columns, () => 0);
export const timesIdentity = (scalar: Affine, size: number): Affine => diagonalMatrix(repeat(scalar, size, 1));

/** A block matrix, whose blocks must fit together. */
export function assemble(grid: readonly (readonly Affine[])[]): Affine {
  const columns = grid[0].reduce((sum, block) => sum + block.columns, 0);
  const pieces = { re: [] as Piece[], im: [] as Piece[] };
  let top = 0;
  for (const blocks of grid) {
    let left = 0;
    for (const block of blocks) {
      for (const part of ["re", "im"] as const)
        pieces[part].push({ terms: block[part], top, left, columns: block.columns });
      left += block.columns;
    }
    top += blocks[0].rows;
  }
  return { rows: top, columns, re: Terms.assembled(columns, pieces.re), im: Terms.assembled(columns, pieces.im) };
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
export const conjugate = (a: Affine): Affine => ({ ...realPart(a), im: a.im.times(-1) });
export const hasImaginaryPart = (a: Affine): boolean => a.im !== Terms.NONE;

/** The real and imaginary parts of all entries, in one real row. */
export function realRow(a: Affine): Affine {
  const row = reshape(a, 1, entryCount(a));
  return hasImaginaryPart(a) ? assemble([[realPart(row), imaginaryPart(row)]]) : row;
}

/** [Re, −Im; Im, Re], which has each eigenvalue of a Hermitian matrix twice. */
export const embed = (a: Affine): Affine => bordered(realPart(a), scale(imaginaryPart(a), -1), realPart(a));
