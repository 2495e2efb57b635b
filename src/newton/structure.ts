// Where the Newton matrix of a form can be nonzero, for every method.
import type { AffineRows, Form } from "../form/form.js";
import { variablesOfBoth } from "../form/patterns.js";
import type { SparsePattern } from "../wasm/sparse-cholesky.js";

export interface NewtonStructure {
  /** Of [H + EᵀWE, Eᵀ; E, 0], with ascending columns. The rows of H end with their diagonal. */
  pattern: SparsePattern;
  /** For each equality, 1 where it is part of EᵀWE. */
  isAdded: Uint8Array;
  /** How many terms one assembly adds up. */
  terms: number;
}

/** A longer equality would fill EᵀWE, and is left out of it where H can do without. */
const LONGEST_ADDED = 32;
/** The factor of a matrix with more than this share of nonzeros is as good as dense. */
const FULLEST = 0.3;

/** Ascending variables that are all coupled to each other. */
type Clique = Int32Array;

function rowsOf({ count, start, column }: AffineRows): Clique[] {
  return Array.from({ length: count }, (_, i) => column.subarray(start[i], start[i + 1]));
}

/** Undefined where a callback couples everything. */
function cliquesOf({ objective, inequalities, blocks, maps }: Form): Clique[] | undefined {
  const cliques = blocks.map((block) => block.variables).concat(rowsOf(inequalities));
  for (const term of objective.terms) {
    if (term.kind === "callback") return undefined;
    cliques.push(term.argument.variables);
  }
  for (const map of maps) {
    if (map.kind === "callback" || map.kind === "weighted-sum") return undefined;
    cliques.push(variablesOfBoth(map.argument, map.rest));
  }
  return cliques;
}

/** For each variable, the rest of each clique that has it, as ranges of one list of members. */
function tailsOf(variables: number, cliques: Clique[]): Record<"members" | "start" | "from" | "to", Int32Array> {
  const start = new Int32Array(variables + 1);
  for (const clique of cliques) for (let k = 0; k < clique.length; k++) start[clique[k] + 1]++;
  for (let j = 0; j < variables; j++) start[j + 1] += start[j];
  const [members, from, to] = [0, 1, 2].map(() => new Int32Array(start[variables]));
  const next = start.slice();
  let end = 0;
  for (const clique of cliques) {
    const first = end;
    end += clique.length;
    for (let k = 0; k < clique.length; k++) {
      members[first + k] = clique[k];
      from[next[clique[k]]] = first + k + 1;
      to[next[clique[k]]++] = end;
    }
  }
  return { members, start, from, to };
}

/** The union of the cliques, bordered by the equalities. Undefined where it is too full. */
function patternOf({ variables, equalities }: Form, cliques: Clique[]): SparsePattern | undefined {
  const { members, start, from, to } = tailsOf(variables, cliques);
  const size = variables + equalities.count;
  const lastColumn = new Int32Array(variables);
  /** Advances `next[i]` for each entry of row i. */
  const sweep = (next: Int32Array, columns?: Int32Array): boolean => {
    lastColumn.fill(-1);
    for (let j = 0, entries = 0; j < variables; j++) {
      if (columns) columns[next[j]] = j;
      next[j]++;
      for (let tail = start[j]; tail < start[j + 1]; tail++)
        for (let k = from[tail]; k < to[tail]; k++) {
          const i = members[k];
          if (lastColumn[i] === j) continue;
          lastColumn[i] = j;
          if (columns) columns[next[i]] = j;
          next[i]++;
          entries++;
        }
      if (entries > (FULLEST * size * size) / 2) return false;
    }
    return true;
  };
  const rowStart = new Int32Array(size + 1);
  if (!sweep(rowStart.subarray(1))) return undefined;
  for (let j = 0; j < variables; j++) rowStart[j + 1] += rowStart[j];
  for (let i = 1; i <= equalities.count; i++) rowStart[variables + i] = rowStart[variables] + equalities.start[i];
  const columns = new Int32Array(rowStart[size]);
  sweep(rowStart.slice(), columns);
  columns.set(equalities.column.subarray(0, equalities.start[equalities.count]), rowStart[variables]);
  return { size, rowStart, columns, positives: variables };
}

/** Undefined where the matrix is plainly dense, or an assembly adds up more than `mostTerms`. */
export function newtonStructure(form: Form, mostTerms: number): NewtonStructure | undefined {
  const { variables, objective, equalities, blocks } = form;
  const isTooFull = ({ length }: Clique): boolean => length ** 2 > FULLEST * (variables + equalities.count) ** 2;
  const cliques = blocks.some((block) => isTooFull(block.variables)) ? undefined : cliquesOf(form);
  if (!cliques) return undefined;
  const isHeld = new Uint8Array(variables);
  const hold = (clique: Clique): void => {
    for (let k = 0; k < clique.length; k++) isHeld[clique[k]] = 1;
  };
  const { row = [], column = [] } = objective.quadratic ?? {};
  for (let k = 0; k < row.length; k++)
    if (row[k] === column[k]) isHeld[row[k]] = 1;
    else cliques.push(Int32Array.of(column[k], row[k]));
  const rows = rowsOf(equalities);
  for (const clique of cliques.concat(rows.filter(({ length }) => length <= LONGEST_ADDED))) hold(clique);
  const isAdded = Uint8Array.from(
    rows,
    (clique) => +(clique.length <= LONGEST_ADDED || clique.some((j) => !isHeld[j])),
  );
  const all = cliques.concat(rows.filter((_, i) => isAdded[i]));
  const terms = all.reduce((sum, { length }) => sum + (length * (length + 1)) / 2, 0);
  const pattern = terms > mostTerms || all.some(isTooFull) ? undefined : patternOf(form, all);
  return pattern && { pattern, isAdded, terms };
}
