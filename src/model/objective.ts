// The objective of a program, in the plain problem's terms.
import { requireHeap } from "../heap.js";
import type { ExplicitObjective, SpectralTerm } from "../input/types.js";
import { hasImaginaryPart } from "./affine.js";
import { BYTES_PER_ENTRY, type Columns, newTriplets, put, type Triplets } from "./columns.js";
import type { Program } from "./program.js";
import { ONE, runs, type Term } from "./terms.js";

/** offset + Σ values[k] x[columns[k]], with a weight. */
interface WeightedRow {
  weight: number;
  offset: number;
  columns: number[];
  values: number[];
}

/** Must come after the constraints, as it fixes the number of variables. A problem has at least one. */
export function emitObjective(program: Program, columns: Columns): { variables: number; objective: ExplicitObjective } {
  const squares: WeightedRow[] = [];
  const terms: SpectralTerm[] = [];
  for (const { atom, weight } of program.smooth) {
    const { kind, argument } = atom;
    if (kind === "negative-log-det" || kind === "trace-x-log-x") {
      terms.push({
        kind,
        argument: columns.matrix(argument),
        weight: hasImaginaryPart(argument) ? weight / 2 : weight,
      });
    } else for (const entry of runs(argument.re.all(), (term) => term.at)) squares.push(toRow(entry, weight, columns));
  }
  const affine = toRow(program.objective, 1, columns);
  const variables = Math.max(columns.count, 1);
  const linear = new Float64Array(variables);
  addTo(linear, affine, 1);
  let constant = affine.offset;
  for (const row of squares) {
    addTo(linear, row, 2 * row.weight * row.offset);
    constant += row.weight * row.offset ** 2;
  }
  const objective: ExplicitObjective = { linear, constant };
  if (squares.length > 0) objective.quadratic = hessianOfSquares(squares, variables);
  if (terms.length > 0) objective.terms = terms;
  return { variables, objective };
}

function toRow(terms: readonly Term[], weight: number, columns: Columns): WeightedRow {
  const offset = terms[0]?.variable === ONE ? terms[0].weight : 0;
  const variables = terms.filter((term) => term.variable !== ONE);
  return { weight, offset, columns: variables.map((t) => columns.of(t)), values: variables.map((t) => t.weight) };
}

function addTo(sum: Float64Array, { columns, values }: WeightedRow, factor: number): void {
  for (let k = 0; k < columns.length; k++) sum[columns[k]] += factor * values[k];
}

/** The lower triangle of Σ 2 weight row rowᵀ, one row of it at a time. */
function hessianOfSquares(squares: WeightedRow[], size: number): Triplets {
  const longest = squares.reduce((most, row) => Math.max(most, row.columns.length), 0);
  requireHeap((BYTES_PER_ENTRY * longest ** 2) / 2, "the Hessian of the sum of squares");
  const uses = Array.from({ length: size }, (): [WeightedRow, number][] => []);
  for (const row of squares) for (const [k, j] of row.columns.entries()) uses[j].push([row, row.values[k]]);
  const hessian = newTriplets(size);
  const sum = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (const [row, value] of uses[i]) addTo(sum, row, 2 * row.weight * value);
    for (const [row] of uses[i]) {
      for (const j of row.columns) {
        if (j <= i && sum[j] !== 0) put(hessian, i, j, sum[j]);
        sum[j] = 0;
      }
    }
  }
  return hessian;
}
