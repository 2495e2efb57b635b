// A kind of cone that the solver does not know: 0 ≤ v₁ ≤ v₂ ≤ … Its arithmetic is that of the differences Dv ≥ 0.

import type { ConeKind } from "../../src/cones/kind.js";
import { NonNegativeCone } from "../../src/cones/non-negative.js";
import { rowsOfCone } from "../../src/form/cones.js";
import { RowList } from "../../src/form/entries.js";
import { range } from "../support/matrices.js";

const conesOf = (batch) => range(batch.count).map((c) => rowsOfCone(batch, c));
const isFirst = (batch, i) => batch.first.includes(i);
const byCones = (batch, values, combine) =>
  Float64Array.from(conesOf(batch), (rows) => rows.map((i) => values[i]).reduce((a, b) => combine(a, b)));

/** Dv, Dᵀy, and the inverse of that. */
const differences = (batch, v) => v.map((entry, i) => entry - (isFirst(batch, i) ? 0 : v[i - 1]));
const adjoint = (batch, y) => y.map((entry, i) => entry - (isFirst(batch, i + 1) ? 0 : y[i + 1]));
function tailSums(batch, y) {
  const sums = y.slice();
  for (let i = y.length - 1; i >= 0; i--) if (!isFirst(batch, i + 1)) sums[i] += sums[i + 1];
  return sums;
}

const cache = new WeakMap();
function differenceRows(batch) {
  if (cache.has(batch)) return cache.get(batch);
  const { start, column, value, offset } = batch.rows;
  const list = new RowList();
  for (const [i, constant] of differences(batch, offset).entries()) {
    const row = [];
    for (let k = start[isFirst(batch, i) ? i : i - 1]; k < start[i + 1]; k++)
      row[column[k]] = (row[column[k]] ?? 0) + (k < start[i] ? -value[k] : value[k]);
    for (const [j, entry] of row.entries()) if (entry) list.term(j, entry);
    list.end(constant);
  }
  return cache.set(batch, list.finish()).get(batch);
}

class RisingCone extends NonNegativeCone {
  constructor(workspace, form, index) {
    super(workspace, { ...form, inequalities: differenceRows(form.cones[index]) });
    Object.assign(this, { index, batch: form.cones[index] });
  }

  read(y, multipliers) {
    multipliers.cones[this.index] = adjoint(this.batch, this.shape.entries(y));
  }

  write({ cones }, y) {
    this.shape.entries(y).set(tailSums(this.batch, cones[this.index]));
  }

  products(a, b) {
    return byCones(this.batch, super.products(a, b), (p, q) => p + q);
  }

  violations(sign, a) {
    return byCones(this.batch, super.violations(sign, a), Math.max);
  }

  start(_, constraint, least) {
    const mismatch = super.violations(-1, constraint).map((violation) => least.mismatch + 2 * violation);
    return { mismatch, multiplier: mismatch.map(() => least.multiplier) };
  }
}

/** The rows of a cone share one unit. */
const share = (combine) => (batch, lines) => {
  for (const [c, common] of byCones(batch, lines, combine).entries())
    lines.fill(common, batch.first[c], batch.first[c + 1]);
};

export const RISING: ConeKind = {
  load: (workspace, form, index) => new RisingCone(workspace, form, index),
  weightedRows: (batch) => [{ rows: differenceRows(batch) }],
  unit: (batch) => Float64Array.from(conesOf(batch).flatMap((rows) => rows.map((_, k) => k + 1))),
  tie: share((first) => first),
  tieLargest: share(Math.max),
  units: (_, factors) => ({ factors }),
  signedRows: () => [],
  fatesOf: () => undefined,
  complete() {},
  exposedFace: () => undefined,
  dualViolation(batch, y) {
    const sizes = tailSums(batch, y.map(Math.abs));
    return Math.max(0, ...tailSums(batch, y).map((sum, i) => sum && -sum / sizes[i]));
  },
  clean(batch, y, threshold) {
    const kept = tailSums(batch, y).map((sum) => (sum < threshold ? 0 : sum));
    return adjoint(batch, kept);
  },
  weighRay(batch, slack, terms, note) {
    for (const [i, step] of differences(batch, slack).entries()) {
      const size = terms[i] + (isFirst(batch, i) ? 0 : terms[i - 1]);
      if (size > 0) note(Math.max(0, -step) / size, size);
    }
  },
  isProvedInside: (_, __, entries) => entries.every(({ lower }, k) => lower > (k > 0 ? entries[k - 1].upper : 0)),
};
