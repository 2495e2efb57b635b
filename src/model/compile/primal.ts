// A program as a plain problem, as it stands.

import type { Multiplier, ResultMatrix } from "../../input/result.js";
import type { AffineMatrix, Constraint, FactoredMatrix, LinearConstraint } from "../../input/types.js";
import { concatenated, tabulate } from "../../vectors.js";
import { hasImaginaryPart } from "../linear/affine.js";
import { Columns, type Triplets } from "./columns.js";
import { fromEntries, toEntries } from "./embedding.js";
import { addRow, emitObjective, emitTerm } from "./objective.js";
import type { Block, Compiled, Cone, Multipliers, Program, Row } from "./program.js";

/** The cones of one kind, which make one constraint, and where each begins in it. */
interface ConeGroup {
  kind: Cone["kind"];
  members: number[];
  starts: number[];
}

function groupCones({ cones }: Program): ConeGroup[] {
  const kinds = ["second-order", "rotated", "exponential", "power"] as const;
  const groups = kinds.map((kind): ConeGroup => ({ kind, members: [], starts: [0] }));
  for (const [c, { kind, entries }] of cones.entries()) {
    const { members, starts } = groups[kinds.indexOf(kind)];
    starts.push(starts[members.length] + entries.length);
    members.push(c);
  }
  return groups.filter(({ members }) => members.length > 0);
}

/** The constraints are the blocks in order, then all the rows as one, and then the cones, as one for each kind. */
export function compilePrimal(program: Program): Compiled {
  const columns = new Columns();
  const pending = program.blocks.map((block) => emitBlock(block, columns));
  const sizes = program.blocks.map((block) => block.matrix.rows);
  const rows = program.rows.length > 0 ? [emitRows(program.rows, columns)] : [];
  const groups = groupCones(program);
  const cones = groups.map((group) => emitCones(program, group, columns));
  const { variables, objective } = emitObjective(program, columns);
  const blocks = pending.map((block) => (typeof block === "function" ? block(variables) : block));
  const problem = { variables, objective, constraints: [...blocks, ...rows, ...cones] };
  const placed = (multipliers: Multipliers): Multiplier<ResultMatrix>[] => [
    ...blocks.map((block, k) => placeBlock(block, sizes[k], multipliers, k)),
    ...rows.map(() => tabulate(program.rows.length, multipliers.row)),
    ...groups.map(({ members }) => concatenated(members.map((c) => multipliers.cone(c)))),
  ];
  const ofCones = (multipliers: Multiplier<ResultMatrix>[]): Float64Array[] => {
    const byCone = new Array<Float64Array>(program.cones.length);
    for (const [g, { members, starts }] of groups.entries()) {
      const all = multipliers[blocks.length + rows.length + g] as Float64Array;
      for (const [k, c] of members.entries()) byCone[c] = all.slice(starts[k], starts[k + 1]);
    }
    return byCone;
  };
  return {
    problem,
    place: (point, multipliers) => ({
      x: columns.vector(point, problem.variables),
      multipliers: multipliers ? placed(multipliers) : [],
    }),
    recover(x, multipliers, one): ReturnType<Compiled["recover"]> {
      let byCone: Float64Array[] | undefined;
      return {
        point: columns.point(x, one),
        multipliers: {
          row: (index) => (multipliers[sizes.length] as Float64Array)[index],
          cone(index): Float64Array {
            byCone ??= ofCones(multipliers);
            return byCone[index];
          },
          block: (index) => toEntries(multipliers[index], sizes[index]),
          factor(index): FactoredMatrix | undefined {
            const own = multipliers[index];
            return typeof own === "object" && "factor" in own ? own : undefined;
          },
        },
      };
    },
  };
}

/** The multiplier of block k, of that size in the program, as its constraint in the plain problem takes it. */
function placeBlock(block: Constraint, size: number, multipliers: Multipliers, k: number): Multiplier<ResultMatrix> {
  if (block.kind === "spectral-sum") return multipliers.block(k).re[0];
  const blockSize = ((block as AffineMatrix).constant as Triplets).size;
  const factor = multipliers.factor?.(k);
  return factor?.size === blockSize ? factor : fromEntries(multipliers.block(k), size, blockSize);
}

/** A spectral sum has a dense vector, and so waits for the number of variables. */
function emitBlock({ matrix, curve }: Block, columns: Columns): Constraint | ((variables: number) => Constraint) {
  if (!curve) return { kind: "lmi", ...columns.matrix(matrix) };
  const { kind, argument, exponent = 0 } = curve;
  if (kind === "square" || kind === "negative-log" || kind === "matrix-power") {
    const isEmbedded = hasImaginaryPart(matrix) || hasImaginaryPart(argument);
    const data = { argument: columns.matrix(argument, isEmbedded), ...columns.matrix(matrix, isEmbedded) };
    return kind === "matrix-power" ? { kind, exponent, ...data } : { kind, ...data };
  }
  const terms = [emitTerm(curve, 1, columns)];
  const rest = columns.rows([matrix.re.all()]);
  if (rest.value.length === 0) return { kind: "spectral-sum", terms, constant: rest.offset[0] };
  return (variables) => {
    const linear = new Float64Array(variables);
    addRow(linear, rest, 0, 1);
    return { kind: "spectral-sum", terms, linear, constant: rest.offset[0] };
  };
}

function emitRows(list: Row[], columns: Columns): LinearConstraint {
  const { rows, offset } = columns.sparseRows(list.map(({ terms }) => terms));
  const upper = tabulate(list.length, (i) => 0 - offset[i]);
  return {
    kind: "linear",
    rows,
    lower: tabulate(list.length, (i) => (list[i].isEquality ? upper[i] : -Infinity)),
    upper,
  };
}

function emitCones({ cones }: Program, { members, kind }: ConeGroup, columns: Columns): Constraint {
  const data = columns.sparseRows(members.flatMap((c) => cones[c].entries));
  if (kind === "exponential") return { kind, ...data };
  if (kind === "power") return { kind, ...data, exponent: members.map((c) => cones[c].exponent as number) };
  return {
    kind: "second-order",
    ...data,
    sizes: members.map((c) => cones[c].entries.length),
    rotated: kind === "rotated",
  };
}
