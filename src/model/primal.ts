// A program as a plain problem, as it stands.

import type { Multiplier } from "../input/result.js";
import type { Constraint, DenseMatrix, LinearConstraint, SecondOrderConstraint } from "../input/types.js";
import { concatenated } from "../vectors.js";
import { hasImaginaryPart } from "./affine.js";
import { Columns, type Triplets } from "./columns.js";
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

/** The cones of one kind, which make one constraint, and where each begins in it. */
interface ConeGroup {
  isRotated: boolean;
  members: number[];
  starts: number[];
}

function groupCones({ secondOrder }: Program): ConeGroup[] {
  const groups = [false, true].map((isRotated): ConeGroup => ({ isRotated, members: [], starts: [0] }));
  for (const [c, { isRotated, entries }] of secondOrder.entries()) {
    const { members, starts } = groups[+isRotated];
    starts.push(starts[members.push(c) - 1] + entries.length);
  }
  return groups.filter(({ members }) => members.length > 0);
}

/** The constraints are the blocks in order, then all the rows as one, and then the cones, as one for each kind. */
export function compilePrimal(program: Program): Compiled {
  const columns = new Columns();
  const blocks = program.blocks.map((block) => emitBlock(block, columns));
  const sizes = program.blocks.map((block) => block.matrix.rows);
  const rows = program.rows.length > 0 ? [emitRows(program.rows, columns)] : [];
  const groups = groupCones(program);
  const cones = groups.map((group) => emitCones(program, group, columns));
  const problem = { ...emitObjective(program, columns), constraints: [...blocks, ...rows, ...cones] };
  const placed = (multipliers: Multipliers): Multiplier[] => [
    ...blocks.map((block, k) => {
      const entries = multipliers.block(k);
      return "constant" in block ? fromEntries(entries, sizes[k], (block.constant as Triplets).size) : entries.re[0];
    }),
    ...rows.map(() => Float64Array.from(program.rows, (_, i) => multipliers.row(i))),
    ...groups.map(({ members }) => concatenated(members.map((c) => multipliers.secondOrder(c)))),
  ];
  const ofCones = (multipliers: Multiplier[]): Float64Array[] => {
    const shares = new Array<Float64Array>(program.secondOrder.length);
    for (const [g, { members, starts }] of groups.entries()) {
      const all = multipliers[blocks.length + rows.length + g] as Float64Array;
      for (const [k, c] of members.entries()) shares[c] = all.slice(starts[k], starts[k + 1]);
    }
    return shares;
  };
  return {
    problem,
    place: (point, multipliers) => ({
      x: columns.vector(point, problem.variables),
      multipliers: multipliers ? placed(multipliers) : [],
    }),
    recover(x, multipliers, one): ReturnType<Compiled["recover"]> {
      let shares: Float64Array[] | undefined;
      return {
        point: columns.point(x, one),
        multipliers: {
          row: (index) => (multipliers[sizes.length] as Float64Array)[index],
          secondOrder(index): Float64Array {
            shares ??= ofCones(multipliers);
            return shares[index];
          },
          block: (index) => toEntries(multipliers[index], sizes[index]),
        },
      };
    },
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
  const { rows, constants } = columns.rows(list.map(({ terms }) => terms));
  const upper = constants.map((constant) => 0 - constant);
  return { kind: "linear", rows, lower: upper.map((bound, i) => (list[i].isEquality ? bound : -Infinity)), upper };
}

function emitCones(
  { secondOrder }: Program,
  { members, isRotated }: ConeGroup,
  columns: Columns,
): SecondOrderConstraint {
  const { rows, constants } = columns.rows(members.flatMap((c) => secondOrder[c].entries));
  const sizes = members.map((c) => secondOrder[c].entries.length);
  return { kind: "second-order", rows, offset: constants, sizes, rotated: isRotated };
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
