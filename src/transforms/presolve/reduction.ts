import { type ConeBatch, rowsOfCone } from "../../form/cones.js";
import { RowList } from "../../form/entries.js";
import type { AffineRows, Form, Solution } from "../../form/form.js";

/** An equivalent, simpler form. Solutions that pass through may share arrays with their source. */
export interface Reduction {
  form: Form;
  /** From a solution of the simpler form to one of the original. */
  restore(solution: Solution): Solution;
  /** The same for x alone. Absent where x stays as it is. */
  restoreX?(x: Float64Array): Float64Array;
  /** The other way, for a warm start. */
  reduce(solution: Solution): Solution;
}

export function unchanged(form: Form): Required<Reduction> {
  const same = <T>(value: T): T => value;
  return { form, restore: same, restoreX: same, reduce: same };
}

export function chain(original: Form, applied: Reduction[]): Required<Reduction> {
  return {
    form: applied.at(-1)?.form ?? original,
    restore: (solution) => applied.reduceRight((current, step) => step.restore(current), solution),
    restoreX: (x) => applied.reduceRight((current, step) => step.restoreX?.(current) ?? current, x),
    reduce: (solution) => applied.reduce((current, step) => step.reduce(current), solution),
  };
}

export function gather(values: Float64Array, indices: number[]): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let k = 0; k < indices.length; k++) picked[k] = values[indices[k]];
  return picked;
}

/** The inverse of `gather`, with zeros elsewhere. */
export function scatter(values: Float64Array, indices: number[], length: number): Float64Array {
  const spread = new Float64Array(length);
  for (let k = 0; k < indices.length; k++) spread[indices[k]] = values[k];
  return spread;
}

export function indicesWhere(count: number, holds: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let i = 0; i < count; i++) if (holds(i)) indices.push(i);
  return indices;
}

/** A copy of `values`, cut or filled with zeros to `length`. */
export function resize(values: Float64Array, length: number): Float64Array {
  const resized = new Float64Array(length);
  resized.set(values.subarray(0, length));
  return resized;
}

/** `indices` ascends. */
export function selectRows(rows: AffineRows, indices: number[]): AffineRows {
  if (indices.length === rows.count) return rows;
  const list = new RowList();
  for (const i of indices) list.append(rows, i);
  return list.finish();
}

/** `kept` ascends. Also gives the rows that stay. */
export function selectCones(cones: ConeBatch, kept: number[]): { cones: ConeBatch; rows: number[] } {
  const rows = kept.flatMap((cone) => rowsOfCone(cones, cone));
  const first = new Int32Array(kept.length + 1);
  for (const [k, cone] of kept.entries()) first[k + 1] = first[k] + cones.first[cone + 1] - cones.first[cone];
  const parameters = cones.parameters.length > 0 ? gather(cones.parameters, kept) : cones.parameters;
  return {
    cones: { kind: cones.kind, count: kept.length, first, parameters, rows: selectRows(cones.rows, rows) },
    rows,
  };
}
