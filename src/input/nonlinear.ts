// Reads the objective, and the constraints that are not affine.
import type { FormObjective, FunctionMap, TraceMap, TraceTerm, Triangle, WeightedMap } from "../form/form.js";
import { requireMemory } from "../memory.js";
import { asSemidefinite } from "../wasm/semidefinite.js";
import { type Reader, toArgument, toBlock } from "./affine.js";
import { scalarMap } from "./callbacks.js";
import {
  expected,
  type Fields,
  invalid,
  refuseUnknownFields,
  toArray,
  toChoice,
  toFields,
  toFinite,
} from "./fields.js";
import { appendTriangle, toTriangle, toVector } from "./matrices.js";

const EXPLICIT_FIELDS = ["linear", "quadratic", "constant", "terms"];

function toSemidefinite(matrix: Triangle, size: number, path: string): Triangle {
  return asSemidefinite(matrix, size, (eigenvalue) => {
    throw invalid(
      path,
      `not positive semidefinite, so the problem is not convex: it has the eigenvalue ${eigenvalue.toPrecision(3)}`,
    );
  });
}

function toExponent({ exponent }: Fields, path: string, [least, most]: number[]): number {
  const value = toFinite(exponent, `${path}.exponent`);
  if (value >= least && value <= most && value !== 0 && value !== 1) return value;
  const range = most < Infinity ? `from ${least} to ${most}, where a power of a matrix is convex or concave, and ` : "";
  throw expected(`${path}.exponent`, `a number ${range}other than 0 and 1`, value);
}

const TERM_FIELDS = {
  "negative-log-det": [],
  "trace-x-log-x": [],
  "trace-power": ["exponent"],
  "relative-entropy": ["reference"],
};

function toTraceTerm(reader: Reader, term: unknown, path: string): TraceTerm {
  const fields = toFields(term, path);
  const kind = toChoice(fields.kind, `${path}.kind`, Object.keys(TERM_FIELDS) as TraceTerm["kind"][]);
  refuseUnknownFields(fields, path, ["kind", "argument", "weight", ...TERM_FIELDS[kind]]);
  const weight = fields.weight === undefined ? 1 : toFinite(fields.weight, `${path}.weight`);
  if (weight < 0) throw expected(`${path}.weight`, "a non-negative number, so that the objective is convex", weight);
  const argument = toArgument(reader, fields.argument, `${path}.argument`);
  const common = { path, weight, argument };
  if (kind === "trace-power") return { kind, ...common, exponent: toExponent(fields, path, [-Infinity, Infinity]) };
  if (kind !== "relative-entropy") return { kind, ...common };
  if (argument.variables.length === 0) {
    const entries = toSemidefinite(argument, argument.size, `${path}.argument`);
    common.argument = { ...argument, ...entries, start: Int32Array.of(entries.value.length) };
  }
  return { kind, ...common, reference: toArgument(reader, fields.reference, `${path}.reference`, argument.size) };
}

function toTraceTerms(reader: Reader, terms: unknown, path: string): TraceTerm[] {
  return Array.from(toArray(terms, path), (term, t) => toTraceTerm(reader, term, `${path}[${t}]`));
}

function toQuadratic(matrix: unknown, variables: number): Triangle | undefined {
  const { row, column, value } = toTriangle(matrix, "objective.quadratic", variables);
  if (value.length === 0) return undefined;
  return toSemidefinite({ row, column, value }, variables, "objective.quadratic");
}

export function toObjective(reader: Reader, objective: unknown): FormObjective {
  const { variables } = reader;
  const fields = objective === undefined ? {} : toFields(objective, "objective");
  if (ArrayBuffer.isView(fields)) throw expected("objective", "an object such as { linear }", fields);
  if (fields.value !== undefined || fields.gradient !== undefined || fields.hessian !== undefined) {
    const explicit = EXPLICIT_FIELDS.find((name) => fields[name] !== undefined);
    if (explicit) throw invalid("objective", `has both callbacks and "${explicit}"; add that part in the callbacks`);
    const terms = [scalarMap(fields, "objective", variables)];
    return { linear: new Float64Array(variables), constant: 0, quadratic: undefined, terms };
  }
  refuseUnknownFields(fields, "objective", [...EXPLICIT_FIELDS, "value", "gradient", "hessian", "hessianTimes"]);
  const { linear, constant = 0, quadratic, terms = [] } = fields;
  return {
    linear: linear === undefined ? new Float64Array(variables) : toVector(linear, "objective.linear", variables),
    constant: toFinite(constant, "objective.constant"),
    quadratic: quadratic === undefined ? undefined : toQuadratic(quadratic, variables),
    terms: toTraceTerms(reader, terms, "objective.terms"),
  };
}

export function toFunctionMap(reader: Reader, fields: Fields, path: string, kind: FunctionMap["kind"]): FunctionMap {
  const isPower = kind === "matrix-power";
  refuseUnknownFields(fields, path, ["kind", "argument", "constant", "coefficients", ...(isPower ? ["exponent"] : [])]);
  const exponent = isPower ? toExponent(fields, path, [-1, 2]) : kind === "square" ? 2 : 0;
  const argument = toArgument(reader, fields.argument, `${path}.argument`);
  const { constant, coefficients = {} } = fields;
  const rest = toBlock(reader, { constant, coefficients }, path, argument.size);
  return { kind, path, size: argument.size, weight: 1, exponent, argument, rest };
}

export function toTraceMap(reader: Reader, fields: Fields, path: string): TraceMap {
  refuseUnknownFields(fields, path, ["kind", "terms", "linear", "constant"]);
  const terms = toTraceTerms(reader, fields.terms, `${path}.terms`);
  const linear = fields.linear === undefined ? [] : toVector(fields.linear, `${path}.linear`, reader.variables);
  const coefficients = Object.fromEntries(
    Array.from(linear, (value, j) => [j, [[value]]] as const).filter(([j]) => linear[j] !== 0),
  );
  const constant = [[toFinite(fields.constant ?? 0, `${path}.constant`)]];
  return { kind: "spectral-sum", path, size: 1, terms, rest: toBlock(reader, { constant, coefficients }, path) };
}

export function toWeightedMap({ scratch, variables }: Reader, fields: Fields, path: string): WeightedMap {
  refuseUnknownFields(fields, path, ["kind", "constant", "terms"]);
  scratch.length = 0;
  const size = appendTriangle(scratch, fields.constant, `${path}.constant`);
  requireMemory(8 * size * size);
  const present: number[] = [];
  const start = [scratch.length];
  const weights = Array.from(toArray(fields.terms, `${path}.terms`), (given, t) => {
    const termPath = `${path}.terms[${t}]`;
    const term = toFields(given, termPath);
    refuseUnknownFields(term, termPath, ["weight", "matrix"]);
    const from = scratch.length;
    appendTriangle(scratch, term.matrix, `${termPath}.matrix`, size);
    if (scratch.length > from) {
      const { row, column, value } = toSemidefinite(scratch.copy(from), size, `${termPath}.matrix`);
      scratch.length = from;
      for (let k = 0; k < value.length; k++) scratch.push(row[k], column[k], value[k]);
      present.push(t);
      start.push(scratch.length);
    }
    return scalarMap(toFields(term.weight, `${termPath}.weight`), `${termPath}.weight`, variables);
  });
  const matrices = { size, variables: new Int32Array(present), start: new Int32Array(start), ...scratch.copy() };
  return { kind: "weighted-sum", path, size, weights, matrices };
}
