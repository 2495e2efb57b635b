// The directions along which every feasible point stays feasible, as a form of their own.

import { batchesByRows, blocksAndCones, mapCones } from "../../form/cones.js";
import { RowList } from "../../form/entries.js";
import type { AffineBlock, AffineRows, Form, FunctionMap, TraceMap, TraceTerm } from "../../form/form.js";
import { linearObjective, matricesOf } from "../../form/form.js";
import { symmetricRows } from "../../form/patterns.js";
import { scaled } from "../../vectors.js";

/** sign · Σ d_j A_j. */
function linearPart({ size, variables, start, row, column, value }: AffineBlock, sign = 1): AffineBlock {
  const [from] = start;
  const entries = { row: row.subarray(from), column: column.subarray(from), value: scaled(sign, value.subarray(from)) };
  return { size, variables, start: start.map((k) => k - from), ...entries };
}

/** Whether the part falls as its matrix grows. */
function isDecreasing(part: TraceTerm | FunctionMap): boolean {
  return "exponent" in part ? part.exponent < 1 : part.kind === "negative-log-det";
}

/** Blocks under which a part does not rise along d: DM[d] ⪰ 0 for each matrix M if it is decreasing, else DM[d] = 0. */
function recessionBlocks(part: TraceTerm | FunctionMap | TraceMap): AffineBlock[] {
  if (part.kind === "spectral-sum") return part.terms.flatMap(recessionBlocks);
  const signs = isDecreasing(part) || part.weight === 0 ? [-1] : [-1, 1];
  return matricesOf(part).flatMap((matrix) => signs.map((sign) => linearPart(matrix, sign)));
}

/** cost_j −= trace A_j. */
function subtractTraces(cost: Float64Array, { variables, start, row, column, value }: AffineBlock): void {
  variables.forEach((j, i) => {
    for (let k = start[i]; k < start[i + 1]; k++) if (row[k] === column[k]) cost[j] -= value[k];
  });
}

function homogeneous(rows: AffineRows): AffineRows {
  return { ...rows, offset: new Float64Array(rows.count) };
}

/**
 * A form with no constants, whose feasible points of negative cost are rays of `form`. Undefined where a callback is
 * involved, since no number of its values tells what it does further out.
 */
export function recessionForm(form: Form): Form | undefined {
  const { variables, objective } = form;
  const blocks = form.blocks.map((block) => linearPart(block));
  const [equalities, inequalities] = [form.equalities, form.inequalities].map((rows) => new RowList().appendAll(rows));
  if (objective.quadratic) equalities.appendAll(symmetricRows(variables, objective.quadratic));
  for (const map of form.maps) {
    if (map.kind === "callback" || map.kind === "weighted-sum") return undefined;
    blocks.push(linearPart(map.rest), ...recessionBlocks(map));
  }
  const cost = objective.linear.slice();
  for (const term of objective.terms) {
    if (term.kind === "callback") return undefined;
    blocks.push(...recessionBlocks(term));
    // −log det M and a root fall without bound wherever M grows, unless the linear part rises.
    const isUnboundedBelow = isDecreasing(term) && !("exponent" in term && term.exponent < 0);
    if (isUnboundedBelow && term.weight > 0) subtractTraces(cost, term.argument);
  }
  if (objective.terms.length > 0) {
    for (const [j, value] of objective.linear.entries()) if (value !== 0) inequalities.term(j, value);
    inequalities.end(0);
  }
  const rows = {
    equalities: homogeneous(equalities.finish()),
    inequalities: homogeneous(inequalities.finish()),
    cones: mapCones(form, homogeneous),
  };
  return { variables, objective: linearObjective(cost), ...rows, blocks, maps: [] };
}

/** The same within −1 ≤ d_j ≤ 1, so that it has a best ray. */
export function boxed(form: Form): Form {
  const inequalities = new RowList().appendAll(form.inequalities);
  for (let j = 0; j < form.variables; j++) {
    for (const side of [1, -1]) {
      inequalities.term(j, side);
      inequalities.end(-1);
    }
  }
  return { ...form, inequalities: inequalities.finish() };
}

/** The form and one more row: factor·(Σ traces of the slacks) + offset ≤ 0. */
function withTraceRow(form: Form, factor: number, offset: number): Form {
  const traces = new Float64Array(form.variables);
  for (const block of blocksAndCones(form)) subtractTraces(traces, block);
  for (const [k, j] of form.inequalities.column.entries()) traces[j] -= form.inequalities.value[k];
  for (const batch of batchesByRows(form)) {
    const { start, column, value } = batch.rows;
    for (const [i, unit] of batch.kind.unit(batch).entries())
      for (let k = start[i]; k < start[i + 1]; k++) traces[column[k]] -= unit * value[k];
  }
  const inequalities = new RowList().appendAll(form.inequalities);
  for (const [j, trace] of traces.entries()) if (trace !== 0) inequalities.term(j, factor * trace);
  inequalities.end(offset);
  return { ...form, inequalities: inequalities.finish() };
}

/**
 * The same where the traces of the slacks add up to at least 1. The multiplier of that row is how deep inside their
 * cone the other multipliers can be.
 */
export const normalized = (form: Form): Form => withTraceRow(form, -1, 1);

/** The same where the mean eigenvalue of the slacks is at most 1. */
export function withTraceBound(form: Form): Form {
  const rows = batchesByRows(form).reduce((sum, batch) => sum + batch.rows.count, form.inequalities.count);
  return withTraceRow(form, 1 / blocksAndCones(form).reduce((order, { size }) => order + size, rows), -1);
}
