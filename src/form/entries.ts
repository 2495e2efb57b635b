// Growing lists of matrix entries, from which the flat arrays of a form are cut.
import { requireHeap } from "../heap.js";
import type { AffineRows, Triangle } from "./form.js";

/** Up to here, sorting by insertion beats setting up anything cleverer. */
const SHORT_RUN = 32;
/** Counting costs a pass over all possible keys, which pays while there are at most this many per entry. */
const KEYS_PER_ENTRY = 32;
/** On the heap: two numbers in arrays that grow by copying. */
const BYTES_PER_ROW = 32;

/** The stable order of `keys`, which lie in [0, range), starting from the order `given` or else the natural one. */
export function countingOrder(keys: Int32Array, range: number, given?: Int32Array): Int32Array {
  const next = new Int32Array(range + 1);
  for (let k = 0; k < keys.length; k++) next[keys[k] + 1]++;
  for (let key = 0; key < range; key++) next[key + 1] += next[key];
  const order = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) {
    const index = given ? given[k] : k;
    order[next[keys[index]]++] = index;
  }
  return order;
}

export class EntryList implements Triangle {
  length = 0;
  row: Int32Array = new Int32Array(8);
  column: Int32Array = new Int32Array(8);
  value: Float64Array = new Float64Array(8);

  /** Makes room for `extra` more entries, which may replace the arrays. */
  reserve(extra: number): void {
    if (this.length + extra <= this.value.length) return;
    const capacity = Math.max(this.length + extra, 4 * this.value.length);
    const { row, column, value } = this;
    this.row = new Int32Array(capacity);
    this.column = new Int32Array(capacity);
    this.value = new Float64Array(capacity);
    this.row.set(row);
    this.column.set(column);
    this.value.set(value);
  }

  push(row: number, column: number, value: number): void {
    if (this.length === this.value.length) this.reserve(1);
    this.row[this.length] = row;
    this.column[this.length] = column;
    this.value[this.length++] = value;
  }

  /** Sorts the entries from `from` on by row and then by column. Both lie in [0, range). */
  sort(from: number, range: number): void {
    const count = this.length - from;
    if (count <= SHORT_RUN) {
      this.sortByInsertion(from);
      return;
    }
    const { row, column, value } = this.copy(from);
    const order =
      range > KEYS_PER_ENTRY * count
        ? row.map((_, k) => k).sort((a, b) => row[a] - row[b] || column[a] - column[b])
        : countingOrder(row, range, countingOrder(column, range));
    this.length = from;
    for (let k = 0; k < count; k++) this.push(row[order[k]], column[order[k]], value[order[k]]);
  }

  copy(from = 0): Triangle {
    const { row, column, value, length } = this;
    return { row: row.slice(from, length), column: column.slice(from, length), value: value.slice(from, length) };
  }

  private sortByInsertion(from: number): void {
    const { row, column, value } = this;
    for (let k = from + 1; k < this.length; k++) {
      const i = row[k];
      const j = column[k];
      const entry = value[k];
      let place = k;
      for (; place > from && (row[place - 1] - i || column[place - 1] - j) > 0; place--) {
        row[place] = row[place - 1];
        column[place] = column[place - 1];
        value[place] = value[place - 1];
      }
      row[place] = i;
      column[place] = j;
      value[place] = entry;
    }
  }
}

/** Collects `AffineRows`, one row after another. */
export class RowList {
  private readonly start: number[] = [0];
  private readonly offset: number[] = [];
  private length = 0;
  private column: Int32Array = new Int32Array(8);
  private value: Float64Array = new Float64Array(8);

  /** Adds a term to the row being written. Columns must ascend. */
  term(column: number, value: number): void {
    if (this.length === this.value.length) this.reserve(1);
    this.column[this.length] = column;
    this.value[this.length++] = value;
  }

  /** Adds the terms `from` to `to` − 1 of those lists, times `factor`. */
  terms(columns: Int32Array, values: Float64Array, from: number, to: number, factor = 1): void {
    this.reserve(to - from);
    const { column, value } = this;
    for (let k = from, at = this.length; k < to; k++, at++) {
      column[at] = columns[k];
      value[at] = factor * values[k];
    }
    this.length += to - from;
  }

  /** Ends the row being written, and returns its index. */
  end(offset: number): number {
    requireHeap(BYTES_PER_ROW, "the problem");
    this.start.push(this.length);
    return this.offset.push(offset) - 1;
  }

  /** Adds a row of `rows`, and returns its index here. */
  append(rows: AffineRows, row: number): number {
    this.terms(rows.column, rows.value, rows.start[row], rows.start[row + 1]);
    return this.end(rows.offset[row]);
  }

  appendAll(rows: AffineRows): this {
    this.reserve(rows.start[rows.count]);
    for (let row = 0; row < rows.count; row++) this.append(rows, row);
    return this;
  }

  finish(): AffineRows {
    // A full array is never written again, since the next term replaces it.
    const isFull = this.length === this.value.length;
    return {
      count: this.offset.length,
      start: new Int32Array(this.start),
      column: isFull ? this.column : this.column.slice(0, this.length),
      value: isFull ? this.value : this.value.slice(0, this.length),
      offset: new Float64Array(this.offset),
    };
  }

  /** Makes room for that many more terms. */
  reserve(extra: number): void {
    if (this.length + extra <= this.value.length) return;
    const { column, value } = this;
    this.column = new Int32Array(Math.max(this.length + extra, 4 * value.length));
    this.value = new Float64Array(this.column.length);
    this.column.set(column);
    this.value.set(value);
  }
}
