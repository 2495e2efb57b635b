// A program as a plain problem, as it stands.
import type { Multiplier } from "../input/result.js";
import type { Constraint, DenseMatrix, LinearConstraint } from "../input/types.js";
import { hasImaginaryPart } from "./affine.js";
import { Columns, put, type Triplets } from "./columns.js";
import { entropyBound } from "./entropy.js";
import { emitObjective } from "./objective.js";
import {
  type Block,
  type Compiled,
  type Entries,
  type Multipliers,
  newEntries,
  type Program,
  type Row,
} from "./program.js";
import { ONE } from "./terms.js";

/** The constraints are the blocks in order, and then all the rows as one. */
export function compilePrimal(program: Program): Compiled {
  const columns = new Columns();
  const constraints = program.blocks.map((block) => emitBlock(block, columns));
  const sizes = program.blocks.map((block) => block.matrix.rows);
  if (program.rows.length > 0) constraints.push(emitRows(program.rows, columns));
  const problem = { ...emitObjective(program, columns), constraints };
  const placed = (multipliers: Multipliers): Multiplier[] =>
    constraints.map((constraint, k) => {
      if (constraint.kind === "linear") return Float64Array.from(program.rows, (_, i) => multipliers.row(i));
      const entries = multipliers.block(k);
      return "constant" in constraint
        ? fromEntries(entries, sizes[k], (constraint.constant as Triplets).size)
        : entries.re[0];
    });
  return {
    problem,
    place: (point, multipliers) => ({
      x: columns.vector(point, problem.variables),
      multipliers: multipliers ? placed(multipliers) : [],
    }),
    recover: (x, multipliers, one) => ({
      point: columns.point(x, one),
      multipliers: {
        row: (index) => (multipliers[sizes.length] as Float64Array)[index],
        block: (index) => toEntries(multipliers[index], sizes[index]),
      },
    }),
  };
}

function emitBlock({ matrix, curve }: Block, columns: Columns): Constraint {
  if (!curve) return { kind: "lmi", ...columns.matrix(matrix) };
  const { kind, argument } = curve;
  if (kind === "trace-x-log-x") {
    return entropyBound(columns.matrix(argument), hasImaginaryPart(argument) ? 0.5 : 1, columns.matrix(matrix, false));
  }
  const isEmbedded = hasImaginaryPart(matrix) || hasImaginaryPart(argument);
  return { kind, argument: columns.matrix(argument, isEmbedded), ...columns.matrix(matrix, isEmbedded) };
}

function emitRows(list: Row[], columns: Columns): LinearConstraint {
  const rows = { count: list.length, rows: [], columns: [], values: [] };
  const upper = new Float64Array(list.length);
  for (const [i, { terms }] of list.entries()) {
    for (const term of terms) {
      if (term.variable === ONE) upper[i] = -term.weight;
      else put(rows, i, columns.of(term), term.weight);
    }
  }
  return { kind: "linear", rows, lower: upper.map((bound, i) => (list[i].isEquality ? bound : -Infinity)), upper };
}

/** The multiplier W of an embedded block stands for (W₁₁ + W₂₂) + i (W₂₁ − W₁₂), which gives the same inner products. */
function toEntries(multiplier: Multiplier, size: number): Entries {
  const entries = newEntries(size * size);
  if (typeof multiplier === "number") return { ...entries, re: Float64Array.of(multiplier) };
  const { size: stride, data } = multiplier as DenseMatrix;
  if (stride === size) return { ...entries, re: data };
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const [top, bottom] = [i * stride + j, (size + i) * stride + j];
      entries.re[i * size + j] = data[top] + data[bottom + size];
      entries.im[i * size + j] = data[bottom] - data[top + size];
    }
  }
  return entries;
}

/** The inverse of `toEntries`, for a block of `stride` rows. */
function fromEntries({ re, im }: Entries, size: number, stride: number): DenseMatrix {
  if (stride === size) return { size, data: re.slice() };
  const data = new Float64Array(stride * stride);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const [top, bottom] = [i * stride + j, (size + i) * stride + j];
      data[top] = data[bottom + size] = re[i * size + j] / 2;
      data[bottom] = im[i * size + j] / 2;
      data[top + size] = -data[bottom];
    }
  }
  return { size: stride, data };
}
