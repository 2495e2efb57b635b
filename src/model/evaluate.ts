// The values of expressions at a point.
import { eigenSymmetric } from "../linalg/index.js";
import { dot } from "../vectors.js";
import { type Affine, type Anchor, bordered, embed, entryCount, hasImaginaryPart, zeros } from "./affine.js";
import { type Atom, atomsOf, fail, type Node } from "./node.js";
import { type Entries, newEntries, type Point } from "./program.js";
import { mapSpectrum, type Spectrum, sumOver } from "./spectral.js";
import { ONE, type Term, type Variable } from "./terms.js";

/** A solution is feasible only to a tolerance, so an eigenvalue this little below zero counts as zero in an entropy. */
const NEARLY_ZERO = 1e-6;

function valuesAt(point: Point, variable: Variable): Float64Array {
  return point.get(variable) ?? fail("value", "the expression holds a variable that is not in the model");
}

export const termValue = (term: Term, point: Point): number => term.weight * valuesAt(point, term.variable)[term.index];

export function evaluateAffine(a: Affine, point: Point): Entries {
  if (a.anchor) return evaluateAnchor(a.anchor, point);
  const entries = newEntries(entryCount(a));
  for (const part of ["re", "im"] as const) {
    for (const term of a[part].all()) entries[part][term.at] += termValue(term, point);
  }
  return entries;
}

/** Reads a whole variable without listing its terms, which would take longer than a Newton step. */
function evaluateAnchor({ variable, weight, offset }: Anchor, point: Point): Entries {
  const { re, im } = evaluateAffine(offset, point);
  const values = valuesAt(point, variable);
  const size = offset.rows;
  for (let i = 0; i < size; i++) {
    re[i * size + i] += weight * values[i * size + i];
    for (let below = i * size, above = i; below < i * size + i; below++, above += size) {
      re[below] += weight * values[below];
      re[above] += weight * values[below];
      im[above] += weight * values[above];
      im[below] -= weight * values[above];
    }
  }
  return { re, im };
}

export const evaluateConstant = (a: Affine): Entries => evaluateAffine(a, new Map([[ONE, Float64Array.of(1)]]));

export function evaluate(node: Node, point: Point): Entries {
  const entries = evaluateAffine(node.affine, point);
  for (const { atom, weight } of atomsOf(node)) {
    if (node.shape === "scalar") entries.re[0] += weight * scalarValue(atom, point);
    else addMatrixValue(entries, atom, weight, point);
  }
  return entries;
}

function spectrumOf(a: Affine, point: Point): Spectrum {
  const matrix = hasImaginaryPart(a) ? embed(a) : a;
  return eigenSymmetric({ size: matrix.rows, data: evaluateAffine(matrix, point).re });
}

/** trace f(A). */
function traceOf(a: Affine, point: Point, f: (value: number) => number): number {
  const { values } = spectrumOf(a, point);
  return (sumOver(values, f) * a.rows) / values.length;
}

function scalarValue({ kind, argument }: Atom, point: Point): number {
  const { rows, columns } = argument;
  switch (kind) {
    case "nuclear-norm":
      return traceOf(bordered(zeros(rows, rows), argument, zeros(columns, columns)), point, Math.abs) / 2;
    case "largest-eigenvalue":
      return spectrumOf(argument, point).values.reduce((a, b) => Math.max(a, b));
    case "negative-log-det":
      return traceOf(argument, point, (u) => -Math.log(Math.max(u, 0)));
    case "trace-x-log-x":
      return traceOf(argument, point, (u) => (u > 0 ? u * Math.log(u) : u < -NEARLY_ZERO ? Infinity : 0));
    default: {
      const { re } = evaluateAffine(argument, point);
      let largest = 0;
      for (let i = 0; i < rows; i++) {
        const row = re.subarray(i * columns, (i + 1) * columns);
        largest = Math.max(largest, dot(row, row));
      }
      return kind === "row-norm" ? Math.sqrt(largest) : largest;
    }
  }
}

function addMatrixValue(entries: Entries, { kind, argument }: Atom, weight: number, point: Point): void {
  const { size, data } = mapSpectrum(spectrumOf(argument, point), (u) => (kind === "square" ? u * u : -Math.log(u)));
  const { rows } = argument;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < rows; j++) {
      entries.re[i * rows + j] += weight * data[i * size + j];
      if (size > rows) entries.im[i * rows + j] += weight * data[(rows + i) * size + j];
    }
  }
}
