// SeDuMi's A, b, c and K among the variables of a file, checked against each other.
import { SemidefError } from "../../error.js";
import { requireTerms } from "../../model/linear/terms.js";
import { quote } from "../scanner.js";
import { isOverdeclared } from "../unmentioned.js";
import type { MatMatrix, MatVariable, MatVariables } from "./variables.js";

const SIZES = ["f", "l", "q", "r", "s"] as const;
const MARKS = ["xcomplex", "scomplex", "ycomplex"] as const;
/** YALMIP's fields for cones that SeDuMi does not have. */
const FOREIGN = ["c", "e", "p", "m"];
/** Its fields for bounds on ranks, which it fills with the blocks' sizes where there are none. */
const RANKS = ["rank", "dualrank"];
/** A nonzero of a block mentions two of its rows. */
const MENTIONS_PER_NONZERO = 2;
const NAMES_SHOWN = 8;

/** The sizes leave zeros out. The marks are 0-based indices of scalars, of blocks and of equations. */
type Cones = Record<(typeof SIZES)[number], number[]> & Record<(typeof MARKS)[number], Set<number>>;

type Entries = (visit: (index: number, re: number, im: number) => void) => void;

export interface SedumiData {
  cones: Cones;
  /** The entries of x before the blocks. */
  scalars: number;
  equations: number;
  /** The nonzeros of A, with the equation as the row. */
  A: MatMatrix["forEach"];
  b: Entries;
  c: Entries;
  warnings: string[];
}

export const total = (list: number[]): number => list.reduce((sum, size) => sum + size, 0);

const nameOfMatrix = (variables: MatVariables): string => (variables.has("A") ? "A" : "At");
const costsOf = (variables: MatVariables): MatVariable | undefined => variables.get("c") ?? variables.get("C");

function holdsProblem(variables: MatVariables): boolean {
  const matrix = variables.get(nameOfMatrix(variables));
  if (variables.has("K")) return matrix !== undefined;
  return matrix?.isNumeric === true && variables.has("b") && costsOf(variables) !== undefined;
}

function listOf(names: string[]): string {
  const shown = names.slice(0, NAMES_SHOWN).map(quote);
  return `${shown.join(", ")}${names.length > NAMES_SHOWN ? " and more" : ""}`;
}

const namesOf = (variables: MatVariables): string[] => [...variables.keys()].filter((name) => name !== "");

/** The file's own variables, or the fields of its one struct that holds a problem. */
function findProblem(variables: MatVariables): MatVariables {
  if (holdsProblem(variables)) return variables;
  const inner = [...variables.values()].filter((variable) => variable.isStruct && holdsProblem(variable.fields));
  if (inner.length === 1) return inner[0].fields;
  throw new SemidefError(
    `the file holds ${listOf(namesOf(variables)) || "nothing"}, which is not one SeDuMi problem; save A or At, b, c and K in a file of their own`,
  );
}

/** The nonzeros, which must be whole and positive. */
function countsOf(fields: MatVariables, name: string): number[] {
  const path = `K.${name}`;
  const counts: number[] = [];
  const list = fields.get(name)?.matrix(path);
  // Each stands for a cone or a mark, which takes no less room than a term.
  requireTerms(list ? nonzerosOf(list.forEach) : 0);
  list?.forEach((_row, _column, re, im) => {
    if (!Number.isInteger(re) || re < 0 || im !== 0) throw new SemidefError("must hold whole numbers ≥ 0", { path });
    counts.push(re);
  });
  return counts;
}

function conesOf(fields: MatVariables): Cones {
  const cones = Object.fromEntries([
    ...SIZES.map((name) => [name, countsOf(fields, name)]),
    ...MARKS.map((name) => [name, new Set(countsOf(fields, name).map((index) => index - 1))]),
  ]) as Cones;
  // K.z lists Hermitian blocks, which follow those of K.s.
  for (const size of countsOf(fields, "z")) cones.scomplex.add(cones.s.push(size) - 1);
  return cones;
}

/** With no K, SeDuMi solves a linear program in x ≥ 0. */
function linearCones(variables: MatVariables, warnings: string[]): Cones {
  const name = nameOfMatrix(variables);
  const { rows, columns } = variables.get(name) as MatVariable;
  const costs = costsOf(variables)?.count ?? 0;
  const others = namesOf(variables).filter((own) => ![name, "b", "c", "C", "K"].includes(own));
  if (others.length > 0)
    warnings.push(
      `there is no K, so the problem is Ax = b with x ≥ 0, and the file's ${listOf(others)} have no part in it`,
    );
  return { ...conesOf(new Map()), l: [costs > 1 ? costs : name === "A" ? columns : rows] };
}

function readCones(K: MatVariable): Cones {
  if (!K.isStruct) throw new SemidefError("must be a struct with the fields f, l, q, r, s or z", { path: "K" });
  const foreign = FOREIGN.find((name) => countsOf(K.fields, name).length > 0);
  if (foreign) throw new SemidefError("is not read: only the cones f, l, q, r, s and z are", { path: `K.${foreign}` });
  const cones = conesOf(K.fields);
  if (cones.r.includes(1)) throw new SemidefError("a rotated cone has at least 2 entries", { path: "K.r" });
  const bound = RANKS.find((name) => countsOf(K.fields, name).some((rank, b) => rank < cones.s[b]));
  if (bound)
    throw new SemidefError("bounds a rank, which is not convex; remove it to relax that", { path: `K.${bound}` });
  return cones;
}

/** Whether it is real and diagonal, so that it is plainly its own conjugate transpose. */
function isDiagonal(forEach: MatMatrix["forEach"]): boolean {
  return nonzerosOf((count) => forEach((i, j, _, im) => (i !== j || im !== 0) && count())) === 0;
}

/** As in SeDuMi, the shape tells whether the matrix is A or its conjugate transpose. The name decides for a square one. */
function readEquations(
  variables: MatVariables,
  length: number,
  warnings: string[],
): Pick<SedumiData, "A" | "equations"> {
  const name = nameOfMatrix(variables);
  const { rows, columns, forEach } = (variables.get(name) as MatVariable).matrix(name);
  if (name === "A" && rows === length && columns === length && !isDiagonal(forEach))
    warnings.push(
      "A is square, and is read as named, in Ax = b; SeDuMi takes a square matrix as At, so save it as At for that reading",
    );
  if (columns === length && (rows !== length || name === "A")) return { A: forEach, equations: rows };
  if (rows === length) return { A: (visit) => forEach((j, i, re, im) => visit(i, j, re, -im)), equations: columns };
  if (rows === 0 && columns === 0) return { A: forEach, equations: 0 };
  throw new SemidefError(`is ${rows} × ${columns}, but K describes ${length} entries of x`, { path: name });
}

/** Of any shape, column by column. An empty array or a single 0 stands for zeros. */
function readVector(variable: MatVariable | undefined, path: string, length: number): Entries {
  if (!variable) throw new SemidefError("is missing; save it with the others, as 0 if it is zero", { path });
  const { rows, columns, forEach } = variable.matrix(path);
  const entries: Entries = (visit) => forEach((i, j, re, im) => visit(i + j * rows, re, im));
  const count = rows * columns;
  if (count === length || (count <= 1 && nonzerosOf(entries) === 0)) return entries;
  throw new SemidefError(`has ${count} entries, where ${length} are needed`, { path });
}

function nonzerosOf(forEach: (visit: () => void) => void): number {
  let count = 0;
  forEach(() => count++);
  return count;
}

function checkMarks({ cones, scalars, equations }: SedumiData): void {
  const counts = { xcomplex: scalars, scomplex: cones.s.length, ycomplex: equations };
  for (const name of MARKS)
    for (const index of cones[name])
      if (index >= counts[name])
        throw new SemidefError(`names number ${index + 1} of ${counts[name]}`, { path: `K.${name}` });
}

/** A sparse matrix may claim any size. */
function checkSizes({ cones, scalars, equations, A, b, c }: SedumiData): void {
  const declared = Math.max(scalars + total(cones.s), equations);
  const nonzeros = total([A, b, c].map(nonzerosOf));
  if (isOverdeclared(declared, MENTIONS_PER_NONZERO * nonzeros))
    throw new SemidefError(`the problem declares ${declared} rows or variables, but has only ${nonzeros} nonzeros`);
}

export function readData(all: MatVariables): SedumiData {
  const variables = findProblem(all);
  const warnings: string[] = [];
  const K = variables.get("K");
  const cones = K?.count ? readCones(K) : linearCones(variables, warnings);
  const scalars = total([cones.f, cones.l, cones.q, cones.r].map(total));
  const length = scalars + total(cones.s.map((size) => size ** 2));
  const { A, equations } = readEquations(variables, length, warnings);
  const b = readVector(variables.get("b"), "b", equations);
  const c = readVector(costsOf(variables), "c", length);
  const data = { cones, scalars, equations, A, b, c, warnings };
  checkMarks(data);
  checkSizes(data);
  return data;
}
